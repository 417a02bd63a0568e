import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

/** A server on loopback. `asked` lists its requests. */
export async function serveHttp(answer, host = '127.0.0.1') {
  const asked = [];
  const server = createServer(async (request, response) => {
    asked.push({ method: request.method, url: request.url, headers: request.headers });
    answer(request, response, await buffer(request));
  });
  await once(server.listen(0, host), 'listening');
  const close = () => server.close().closeAllConnections();
  return { asked, close, origin: `http://${host}:${server.address().port}` };
}

/** Adds to a `hierarchy` a server's certificate that names the addresses of its issuer, its CRL and its responder. */
export function issuePointing(folder, name, origin) {
  folder.openssl(
    `req -config make.cnf -x509 -key www.key -out ${name} -subj /CN=new.example.com -CA issuing.crt -CAkey issuing.key` +
      ' -addext subjectAltName=DNS:new.example.com -addext extendedKeyUsage=serverAuth' +
      ` -addext authorityInfoAccess=caIssuers;URI:${origin}/issuer,OCSP;URI:${origin}/ocsp` +
      ` -addext crlDistributionPoints=URI:ldap://ca.example.test/,URI:${origin}/crl`,
  );
}

/** What openssl answers as the CA's responder. */
export function ocspAnswer(folder, request, signer = 'issuing') {
  folder.write({ 'asked.tmp': request });
  folder.openssl(
    `ocsp -index index.txt -CA issuing.crt -rsigner ${signer}.crt -rkey ${signer}.key -ndays 1 -reqin asked.tmp -respout answer.tmp`,
  );
  return folder.bytes('answer.tmp');
}
