import { Folder } from './folder';
import { hierarchy } from './hierarchy';

const indented = (text, margin) => text.trimEnd().replace(/^/gm, margin);

/**
 * The hierarchy, and a repository that deploys it. `soon` has 4 days left and is only inside other files.
 * `old` is revoked by a CRL in another folder.
 */
export function deployment() {
  const made = hierarchy();
  made.openssl(
    'req -config make.cnf -x509 -key www.key -out soon.crt -subj /CN=soon.example.com -days 4 -CA issuing.crt -CAkey issuing.key -addext subjectAltName=DNS:soon.example.com',
  );
  made.openssl('pkcs12 -export -in soon.crt -inkey www.key -passout pass:secret -out soon.p12');
  const { text } = made;
  const soonChain = text('soon.crt') + text('issuing.crt');
  const folder = new Folder({
    '.gitignore': '*.key\n',
    'ca/root.crt': text('root.crt'),
    'ca/issuing.crt': text('issuing.crt'),
    'ca/issuing.crl': text('issuing.crl'),
    'web/www.pem': text('www.crt') + text('issuing.crt'),
    'web/www.key': text('www.key'),
    'web/old.crt': text('old.crt'),
    'k8s/secret.yaml': `kind: ConfigMap\ndata:\n  chain: ${btoa(soonChain)}\n`,
    'k8s/values.yml': `good: |\n${indented(text('www.crt') + text('issuing.crt'), '  ')}\nsoon: |\n${indented(soonChain, '  ')}\n`,
    'app/settings.json': JSON.stringify({ name: 'app', certificate: soonChain }, undefined, 2),
    'app/package.json': '{}',
    'vpn/client.ovpn': `client\n<cert>\n${soonChain}</cert>\n`,
  });
  return { made, folder };
}
