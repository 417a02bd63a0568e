// Has openssl make the chains of `chains.ts`.
import { sign } from 'node:crypto';
import { childrenOf, encodingOf, readElement } from '../../../core/der/cursor';
import * as der from '../../../core/der/write';
import { opensslOf } from '../../../scripts/hosts/openssl';
import { Folder } from '../../support/folder';

export const HOST = 'www.example.test';

const IDS = { subjectKeyIdentifier: 'hash', authorityKeyIdentifier: 'keyid' };
const CA = { basicConstraints: 'critical,CA:TRUE', keyUsage: 'critical,keyCertSign,cRLSign', ...IDS };
const SERVER = {
  basicConstraints: 'critical,CA:FALSE',
  keyUsage: 'critical,digitalSignature',
  extendedKeyUsage: 'serverAuth',
  subjectAltName: `DNS:${HOST}`,
  ...IDS,
};
const RSA_SERVER = { ...SERVER, keyUsage: 'critical,digitalSignature,keyEncipherment' };

const day = offset => new Date(Date.now() + offset * 86_400_000).toISOString().replace(/[-:T]|\.\d+/g, '');

function keyOptions(kind) {
  const [type, size, more] = kind.split(':');
  if (type === 'DSA') return '-paramfile dsa.pem';
  const option = type === 'EC' ? `ec_paramgen_curve:${size}` : `rsa_keygen_bits:${size}`;
  return `-algorithm ${type}${size ? ` -pkeyopt ${option}` : ''}${more ? ` -pkeyopt ${more.replace('=', ':')}` : ''}`;
}

export class Chains {
  folder = new Folder();
  made = new Map();

  /** 3.5 can be given dates, and can make version 1. */
  openssl(line) {
    const { status, stderr } = this.folder.run(opensslOf('3.5'), line, {
      env: { OPENSSL_CONF: '/dev/null' },
    });
    if (status !== 0) throw new Error(`openssl ${line} failed:\n${stderr}`);
  }

  once(what, make) {
    if (!this.made.has(what)) {
      const name = `f${this.made.size}`;
      this.made.set(what, name);
      make(name);
    }
    return this.made.get(what);
  }

  key(role, kind = 'EC:P-256') {
    return this.once(`${role} ${kind}`, name => {
      if (kind === 'DSA') this.openssl('genpkey -genparam -algorithm DSA -pkeyopt pbits:2048 -out dsa.pem');
      this.openssl(`genpkey ${keyOptions(kind)} -out ${name}`);
    });
  }

  /** Each CA has a name of its own, because the browsers trust all the roots at once and remember what they saw. */
  certificate(role, flaw, issuer) {
    const {
      key: kind,
      subject,
      days = [-2, 90],
      options = '',
      sections = '',
      edit,
      forged,
      ...changes
    } = flaw;
    const key = this.key(role, kind);
    const file = this.once(JSON.stringify([role, flaw, issuer]), name => {
      const extensions = Object.entries({
        ...(role !== 'leaf' ? CA : /^RSA(:|$)/.test(kind) ? RSA_SERVER : SERVER),
        ...changes,
      })
        .filter(([, value]) => value !== null && !options.includes('-x509v1'))
        .map(([extension, value]) => `${extension} = ${value}\n`);
      this.folder.write({ 'x.cnf': `[req]\nx509_extensions = x\n[x]\n${extensions.join('')}${sections}` });
      const usual = role === 'leaf' ? `/O=Test/OU=%/CN=${HOST}` : '/O=Test/CN=%';
      const own =
        subject === 'issuer'
          ? this.made.get(`subject ${issuer.file}`)
          : (subject ?? usual).replace('%', `${role} ${name}`);
      this.made.set(`subject ${name}`, own);
      const signer = issuer ? `-CA ${issuer.file} -CAkey ${issuer.key}` : '';
      this.openssl(
        `req -x509 -config x.cnf -key ${key} -subj '${own}' ${signer} -not_before ${day(days[0])} -not_after ${day(days[1])} ${options} -out ${name}`,
      );
      if (edit || forged) this.signAgain(name, edit, forged ? this.key('forger') : (issuer?.key ?? key));
    });
    return { file, key };
  }

  /** For what openssl will not write. An edit replaces a pattern in the hex of one field of the signed part. */
  signAgain(file, [place, from, to] = [0, '', ''], key) {
    const [body, algorithm] = childrenOf(readElement(this.der(file)));
    const fields = childrenOf(body).map(field => Buffer.from(encodingOf(field)).toString('hex'));
    if (!new RegExp(from).test(fields[place])) throw new Error(`${from} is not in field ${place}.`);
    fields[place] = fields[place].replace(new RegExp(from), to);
    const edited = der.sequenceOf(fields.map(field => Buffer.from(field, 'hex')));
    const signature = der.bitString(sign('sha256', edited, this.folder.text(key)));
    const text = Buffer.from(der.sequence(edited, encodingOf(algorithm), signature)).toString('base64');
    this.folder.write({
      [file]: `-----BEGIN CERTIFICATE-----\n${text.replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`,
    });
  }

  der = file => Buffer.from(this.folder.text(file).replace(/-----.*/g, ''), 'base64');

  /** `levels` are the certificates from the root down, and `send` those that the server sends. `earlier` is another of the CA. */
  make({ levels = 'root ca leaf', send, host = HOST, ...flaws }) {
    const made = {};
    const roles = levels.split(' ');
    for (const [place, role] of roles.entries())
      made[role] = this.certificate(role, flaws[role] ?? {}, made[roles[place - 1]]);
    if (flaws.earlier) made.earlier = this.certificate('ca', { ...flaws.ca, ...flaws.earlier }, made.root);
    const upwards = roles.toReversed();
    const sent = (send?.split(' ') ?? upwards.slice(0, Math.max(1, roles.length - 1))).map(
      role => (made[role] ?? this.certificate(role, flaws[role] ?? {}, undefined)).file,
    );
    return {
      host,
      root: this.folder.at(made[roles[0]].file),
      key: this.folder.text(made.leaf.key),
      cert: sent.map(this.folder.text).join(''),
      isSelfSigned: roles.length === 1,
      between: upwards
        .slice(1, -1)
        .map(role => this.folder.text(made[role].file))
        .join(''),
    };
  }
}
