// What a program would do with each library: node peers.mjs WORK FILE.
import { readFileSync } from 'node:fs';

const [work, path] = process.argv.slice(2);
const bytes = readFileSync(path);
const blocks = () =>
  [...bytes.toString().matchAll(/-\n([^-]+)-----END/g)].map(([, text]) => Buffer.from(text, 'base64'));

const WORK = {
  async 'pkijs-certificates'() {
    const { Certificate } = await import('pkijs');
    return JSON.stringify(blocks().map(der => Certificate.fromBER(der)));
  },
  async 'pkijs-crl'() {
    const [{ fromBER }, { CertificateRevocationList }] = [await import('asn1js'), await import('pkijs')];
    // With its own limits it refuses a CRL of 10,000.
    const { result } = fromBER(bytes, { maxNodes: 1e9, maxContentLength: 1e9 });
    return JSON.stringify(
      new CertificateRevocationList({ schema: result }).revokedCertificates.slice(0, 100),
    );
  },
  async 'lapo-listing'() {
    const { ASN1 } = await import('@lapo/asn1js');
    return ASN1.decode(bytes).toPrettyString();
  },
};

console.log(await WORK[work]());
