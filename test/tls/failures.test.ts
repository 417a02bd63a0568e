import dns from 'node:dns';
import { createServer } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cancelled } from '../../core/base/problem';
import { connectTo } from '../../core/node/tls';
import { SUITES } from '../../core/tls/names';
import { readTranscript } from '../../core/tls/transcript';
import { listen, NAME, relayed, reportOn, serverFiles, servePlain, serveTls } from '../support/connections';

const ofLength = length => expect.toSatisfy(list => list.length === length);
const { folder, pem } = serverFiles();
const answering = bytes => servePlain(socket => socket.once('data', () => socket.end(bytes, 'latin1')));

test.each([
  ['HTTP/1.1 400 Bad Request\r\n\r\n', 'not-tls', 'plain HTTP'],
  ['220 mail.example ESMTP\r\n', 'not-tls', 'Use STARTTLS for smtp'],
  ['abc\x1b]0;x\x07\xff\r\n', 'not-tls', '"abc<U+001B>]0;x<U+0007><0xFF>"'],
  ['', 'closed', 'If it is PostgreSQL'],
  ['\x16\x03\x03\0\x40\x02', 'closed', 'in the middle'],
  ['\x15\x03\x03\0\x02\x02\x70', 'alert', 'alert 112, unrecognized_name'],
  ['\x15\x03\x03\0\x02\x02\x46', 'no-common-protocol', 'protocol_version'],
  ['\x16\x03\x03\0\x05\x02\0\0\x01\0', 'broken', 'cannot be used'],
])('the answer %j is %s', async (bytes, code, message) => {
  expect(await reportOn(folder, await answering(bytes))).toMatchObject({
    accepted: false,
    failure: { stage: 'handshake', code, message: expect.stringContaining(message) },
  });
});

test('a closed port, and a server with no version or cipher in common', async () => {
  const server = createServer();
  const port = await listen(server);
  await new Promise(resolve => server.close(resolve));
  expect((await reportOn(folder, port)).failure).toMatchObject({ stage: 'connect', code: 'refused' });
  const modern = await serveTls(folder, { minVersion: 'TLSv1.3' });
  expect((await reportOn(folder, modern, { maxVersion: 'TLSv1.2' })).failure.code).toBe('no-common-protocol');
  const forRsa = await serveTls(folder, { maxVersion: 'TLSv1.2', ciphers: 'AES128-SHA' });
  expect((await reportOn(folder, forRsa)).failure).toMatchObject({ code: 'alert', alert: 40 });
});

test('a name that does not exist, or whose resolver is silent, fails at the look-up', async () => {
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation((() => undefined) as never);
  onTestFinished(() => lookup.mockRestore());
  const failureIn = async seconds => (await reportOn(folder, 1, { host: 'localhost', seconds })).failure;
  expect(await failureIn(0.1)).toMatchObject({ stage: 'lookup', code: 'timed-out' });
  const unknown = Object.assign(new Error('unknown'), { code: 'ENOTFOUND' });
  lookup.mockImplementation(((_, __, done) => setImmediate(done, unknown)) as never);
  expect(await failureIn(60)).toMatchObject({ stage: 'lookup', code: 'no-such-name' });
});

test('a server that is silent or drips is given up, and can be cancelled', async () => {
  const dripping = await servePlain(socket => {
    socket.write('\x16\x03\x03\x40\0', 'latin1');
    const timer = setInterval(() => socket.write('\x02'), 10);
    socket.on('close', () => clearInterval(timer));
  });
  const silent = await servePlain(socket => socket.resume());
  for (const port of [dripping, silent])
    expect((await reportOn(folder, port, { seconds: 0.3 })).failure.code).toBe('timed-out');
  const stopper = new AbortController();
  const port = await servePlain(socket => socket.once('data', () => stopper.abort()));
  const attempt = connectTo(
    { host: '127.0.0.1', port, name: NAME, seconds: 3000 },
    { signal: stopper.signal },
  );
  await expect(attempt).rejects.toThrow(Cancelled);
});

test.each(['TLSv1.2', 'TLSv1.3'])(
  'in %s a long chain is listed, and an enormous one is refused',
  async maxVersion => {
    const sending = times =>
      serveTls(folder, { cert: pem('www') + pem('issuing').repeat(times), maxVersion });
    expect(await reportOn(folder, await sending(120))).toMatchObject({
      accepted: true,
      chain: ofLength(121),
    });
    expect((await reportOn(folder, await sending(400))).failure.code).toBe('too-large');
  },
);

test('a handshake that is changed on the way shows its chain, and is not accepted', async () => {
  const port = await relayed(await serveTls(folder, { maxVersion: 'TLSv1.2' }), (piece, client) => {
    // The last byte of the signature, before the record with ServerHelloDone.
    piece[piece.length - 10] ^= 1;
    client.write(piece);
  });
  expect(await reportOn(folder, port)).toMatchObject({
    accepted: false,
    failure: { code: 'broken' },
    chain: ofLength(2),
  });
});

test('a transcript reads alike however its records are cut, and no damage makes it throw', async () => {
  const pieces = [];
  const port = await relayed(
    await serveTls(folder, { maxVersion: 'TLSv1.2', requestCert: true, ca: pem('root') }),
    (piece, client) => {
      pieces.push(piece);
      client.write(piece);
    },
  );
  await reportOn(folder, port);
  const bytes = Buffer.concat(pieces);
  const read = some => readTranscript(some, { handshake: () => undefined });
  const { handshake } = read(bytes);
  expect(handshake).toMatchObject({ certificates: ofLength(2), authorities: ofLength(1) });
  let messages = Buffer.alloc(0);
  for (let at = 0; bytes[at] === 22; at += 5 + bytes.readUInt16BE(at + 3))
    messages = Buffer.concat([messages, bytes.subarray(at + 5, at + 5 + bytes.readUInt16BE(at + 3))]);
  const property = fc.property(
    fc.integer({ min: 1, max: 255 }),
    fc.nat(400),
    fc.nat(255),
    (size, place, byte) => {
      const records = [];
      for (let at = 0; at < messages.length; at += size) {
        const part = messages.subarray(at, at + size);
        records.push(Buffer.of(22, 3, 3, 0, part.length), part);
      }
      expect(read(Buffer.concat(records)).handshake).toEqual(handshake);
      expect(() => read(Buffer.from(bytes).fill(byte, place, place + 1))).not.toThrow();
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("the suites have openssl's names", () => {
  const listed = folder.openssl('ciphers -V ALL:@SECLEVEL=0').matchAll(/0x(..),0x(..) - (\S+)/g);
  expect(
    Object.fromEntries(Array.from(listed, ([, high, low, name]) => [parseInt(high + low, 16), name])),
  ).toMatchObject(SUITES);
});
