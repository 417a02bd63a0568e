// Prints, as JSON, what the runtime that starts it does by itself, with none of our arithmetic to fall back on.
// `probe.js ecdsa KEY` signs the file "message".
import { readFileSync, writeFileSync } from 'node:fs';
import { platform } from '#crypto';
import { nativeCurve } from '../../core/crypto/curves';
import { readPrivateKey } from '../../core/crypto/private-key';
import { readElement } from '../../core/der/cursor';

const JOBS = {
  async ecdsa(name) {
    const { publicKey, secrets } = await readPrivateKey(readElement(readFileSync(name)));
    const key = { curve: nativeCurve(publicKey.details.curve), point: publicKey.bits };
    const message = readFileSync('message');
    const signature = await platform.ecdsaSigner(key, secrets[0][1]).sign('sha256', message);
    writeFileSync('signature', signature);
    return [message, message.subarray(1)].map(text => platform.verifyEcdsa(key, 'sha256', text, signature));
  },
  async rsa() {
    const key = await platform.generateRsa(2048, 65537);
    const signer = platform.rsaSigner(key);
    const signature = await signer.sign('sha256', Buffer.from('message'));
    return Buffer.from(signer.signBlock(platform.openRsaBlock(key, signature))).equals(signature);
  },
};

const [job, value] = process.argv.slice(2);
void JOBS[job](value).then(result => console.log(JSON.stringify(result)));
