import { once } from 'node:events';
import { renameSync } from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Excerpt } from '../../core/conf/excerpt';
import { ObjectFile } from '../../core/containers/object-file';
import { readOcspResponse } from '../../core/containers/ocsp';
import { network } from '../../core/node/network';
import { startResponder } from '../../core/operations/ocsp/responder';
import { printsTheSame, sameAsOpenSSL } from '../support/compare';
import { listening, ROWS, runBeside, signersFolder } from '../support/responders';

const folder = signersFolder();
const ASK = 'ocsp -issuer ca.crt -cert www.crt -cert gone.crt';
const INDEX = '-index index.txt -CA ca.crt';
const by = name => `-rsigner ${name}.crt -rkey ${name}.key`;
const statuses = text => text.match(/^\S+: (good|revoked|unknown)$/gm);

describe('a request', () => {
  test.each([
    `${ASK} -no_nonce -req_text`,
    `${ASK} -sha256 -serial 0x80 -serial -5 -issuer twin.crt -sha512 -serial 0 -no_nonce -text`,
    `${ASK} -no_nonce -signer ca.crt -signkey ca.key -sign_other root.crt -req_text`,
    `${ASK} -no_nonce -signer edwards.crt -signkey edwards.key -no_certs -req_text -out text`,
  ])("has OpenSSL's bytes: %s", line => sameAsOpenSSL(folder, `${line} -reqout made.der`));

  test('has a nonce of its own, and one that is read keeps its nonce unless asked', async () => {
    const nonceIn = name =>
      /Nonce: \s+(0410\w{32})\n/.exec(folder.openssl(`ocsp -reqin ${name} -req_text`))[1];
    await folder.pki(`${ASK} -reqout a.der`);
    await folder.pki('ocsp -reqin a.der -reqout b.der');
    await folder.pki('ocsp -reqin a.der -nonce -reqout c.der');
    expect(nonceIn('b.der')).toBe(nonceIn('a.der'));
    expect(nonceIn('c.der')).not.toBe(nonceIn('a.der'));
    expect(await printsTheSame(folder, 'ocsp -reqin c.der -text')).toBe(true);
  });

  test.each([
    ['ocsp -cert www.crt', 'Give -issuer before it'],
    [`${ASK} -sha256`, 'Put it before -cert'],
    ['ocsp -reqout a', '-reqout needs a request'],
    [`${ASK} -index index.txt`, 'Give -CA, -rsigner'],
    [`${ASK} ${INDEX} -rsigner ca.crt -rkey twin.key`, 'does not belong'],
    ['ocsp -respin ca.crt', 'holds a certificate'],
    [`${ASK} -CAstore a`, '-CAstore is refused'],
    [`${ASK} ${INDEX} ${by('ca')} -respout index.txt`, "the CA's database"],
    [`${ASK} -url http://127.0.0.1:1`, 'do not use the network'],
  ])('%s is refused', async (line, message) => {
    expect((await folder.engine(line)).refusal.message).toContain(message);
  });
});

describe('a response from the database', () => {
  const serials = `-serial 3 -serial 4 -serial 5 -serial 6 -serial 0x80${'AB'.repeat(18)} -issuer twin.crt -serial 1`;
  folder.openssl(`${ASK} -sha256 ${serials} -reqout many.der`);

  test.each([
    `${by('ca')}`,
    `${by('ca')} -ndays 2 -nmin 5 -rmd sha384 -resp_key_id -rother root.crt`,
    `${by('ca')} -resp_no_certs -badsig`,
    `${by('edwards')} -nmin 1`,
  ])("has OpenSSL's bytes: %s", more =>
    sameAsOpenSSL(folder, `ocsp -reqin many.der ${INDEX} ${more} -respout made.der -resp_text`),
  );

  // OpenSSL's own -rcid loses the serial.
  test('names certificates by -rcid', async () => {
    await folder.pki(`${ASK} ${INDEX} ${by('ca')} -rcid sha256 -respout renamed.der`);
    const text = folder.openssl('ocsp -issuer ca.crt -sha256 -cert gone.crt -no_nonce -respin renamed.der');
    expect(statuses(text)).toEqual(['gone.crt: revoked']);
  });

  test('answers for a row that is marked as expired, and never with good', async () => {
    const other = folder.copy().write({ 'index.txt': ROWS.replace('V', 'E') });
    await other.pki(`${ASK} ${INDEX} ${by('ca')} -respout a.der`);
    expect(statuses(other.openssl(`${ASK} -no_nonce -respin a.der`))[0]).toBe('www.crt: unknown');
  });

  test('warns of a signer that clients refuse', async () => {
    expect((await folder.engine(`${ASK} ${INDEX} ${by('www')}`)).said).toContain('lacks "extendedKeyUsage');
    expect((await folder.engine(`${ASK} ${INDEX} ${by('foreign')}`)).said).toContain('did not issue it');
  });
});

describe('verifying', () => {
  folder.openssl(`${ASK} -reqout asked.der`);
  folder.openssl('x509 -in root.crt -addtrust OCSPSigning -out marked.pem');
  for (const [name, options] of Object.entries({
    ca: `${by('ca')} -nmin 5`,
    bare: `${by('responder')} -resp_no_certs -resp_key_id`,
    delegate: by('responder'),
    whole: `${by('responder')} -rother ca.crt -rmd sha512`,
    pss: `${by('ca')} -rsigopt rsa_padding_mode:pss`,
    unfit: by('www'),
    foreign: `${by('foreign')} -rother twin.crt`,
    twin: by('twin'),
    spoilt: `${by('responder')} -badsig`,
  }))
    folder.openssl(`ocsp -reqin asked.der ${INDEX} ${options} -respout ${name}.der`);
  const named = '-issuer ca.crt -cert www.crt -cert gone.crt -no_nonce';

  test.each([
    [true, `ca.der ${named}`],
    [true, 'ca.der -reqin asked.der -CAfile root.crt'],
    [true, `pss.der ${named} -text`],
    [true, `delegate.der ${named} -CAfile root.crt`],
    [true, 'whole.der -CAfile root.crt'],
    [true, 'delegate.der -CAfile ca.crt -partial_chain'],
    [true, 'delegate.der -no_cert_verify'],
    [true, 'bare.der -VAfile responder.crt'],
    [true, 'bare.der -verify_other responder.crt -CAfile chain.pem'],
    [true, 'foreign.der -CAfile marked.pem'],
    [true, 'unfit.der -CAfile chain.pem -no_cert_checks'],
    [true, 'spoilt.der -CAfile chain.pem -no_signature_verify'],
    [true, `spoilt.der ${named} -noverify`],
    [false, `delegate.der ${named}`],
    [false, 'delegate.der -CAfile root.crt'],
    [false, 'delegate.der -CAfile chain.pem -no_intern'],
    [false, 'delegate.der -CAfile chain.pem -attime 4000000000'],
    [false, 'delegate.der -CAfile chain.pem -crl_check'],
    [false, 'whole.der -CAfile root.crt -no_chain'],
    [false, 'bare.der -CAfile chain.pem'],
    [false, 'bare.der -verify_other responder.crt'],
    [false, `unfit.der ${named} -CAfile chain.pem`],
    [false, `foreign.der ${named} -CAfile chain.pem`],
    [false, 'foreign.der -CAfile marked.pem -no_explicit'],
    [false, `twin.der ${named} -CAfile chain.pem`],
    [false, 'spoilt.der -CAfile chain.pem'],
    [false, 'ca.der -issuer ca.crt -cert www.crt'],
    [false, 'ca.der -issuer ca.crt -serial 9 -no_nonce'],
  ])('gives %s, as OpenSSL does, for %s', async (isGood, rest) => {
    const theirs = folder.tryOpenssl(`ocsp -respin ${rest}`);
    const ours = await folder.engine(`ocsp -respin ${rest}`);
    expect([theirs.status === 0, ours.ok], ours.said).toEqual([isGood, isGood]);
    expect(ours.stdout).toBe(theirs.stdout);
    const verdict = text =>
      /^(Response verify OK|Response Verify Failure|Nonce Verify error)$/m.exec(text)?.[0];
    expect(verdict(ours.said)).toBe(verdict(theirs.stderr));
  });

  test('prints no status from a response that was changed', async () => {
    const bytes = folder.bytes('ca.der');
    bytes.write('2026', bytes.indexOf('20250101000000Z'));
    folder.write({ 'changed.der': bytes });
    expect(folder.tryOpenssl(`ocsp -respin changed.der ${named}`).status).toBe(1);
    expect(await folder.engine(`ocsp -respin changed.der ${named}`)).toMatchObject({ ok: false, stdout: '' });
  });

  test.each([
    [20, ''],
    [-20, ''],
    [2, '-status_age 60'],
    [7, '-validity_period 0'],
  ])('warns of an answer %d minutes later %s', async (minutes, more) => {
    const now = new Date(Date.now() + minutes * 60_000);
    expect(await folder.pki(`ocsp -respin ca.der ${named} ${more}`, { now })).toContain(
      'www.crt: WARNING: Status times invalid.\ngood\n',
    );
  });

  test('gives a verdict or a refusal for any changed byte, and never another status', () => {
    const whole = folder.bytes('whole.der');
    const changes = fc.tuple(fc.nat(whole.length - 1), fc.integer({ min: 1, max: 255 }));
    const property = fc.asyncProperty(changes, async ([place, bits]) => {
      const input = whole.map((byte, at) => (at === place ? byte ^ bits : byte));
      const { ok, stdout } = await folder.engine(`ocsp -respin - ${named} -CAfile root.crt -text`, { input });
      if (ok) expect(statuses(stdout)).toEqual(['www.crt: good', 'gone.crt: revoked']);
    });
    return fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("reports a responder's error", async () => {
    folder.write({ 'later.der': Buffer.from('30030a0103', 'hex') });
    const line = 'ocsp -respin later.der -ignore_err -resp_text';
    expect(await folder.engine(line)).toMatchObject({ ok: false, stdout: folder.tryOpenssl(line).stdout });
  });
});

test.each([
  [`${ASK} -reqout idle.der -CAfile root.crt`, '-CAfile does nothing with no response'],
  [`${ASK} ${INDEX} ${by('ca')} -partial_chain`, '-partial_chain does nothing with -index'],
  [`${ASK} ${INDEX} ${by('ca')} -timeout 5`, '-timeout does nothing when the request is given'],
  [`${ASK} ${INDEX} ${by('ca')} -multi 2`, '-multi does nothing'],
  ['ocsp -respin idle.ors -noverify -CAfile root.crt', '-CAfile does nothing with -noverify'],
  ['ocsp -respin idle.ors -noverify -status_age 5', '-status_age does nothing without -cert'],
])('an idle option is named: %s', async (line, warning) => {
  folder.openssl(`${ASK} ${INDEX} ${by('ca')} -respout idle.ors`);
  expect((await folder.engine(line)).said).toContain(warning);
});

describe('the responder', () => {
  const start = (place, requests, more = '') =>
    listening(place, `ocsp ${INDEX} ${by('responder')} -port 0 -nrequest ${requests} ${more}`);
  const answered = async response => readOcspResponse(new Uint8Array(await response.arrayBuffer()));
  const ours = async (line, environment = {}) => {
    const plan = await folder.plan(line, { ...folder.host({ environment }), network });
    const { ok, output } = await plan.commit();
    return ok && statuses(Buffer.from(output).toString());
  };

  test('gives openssl good, revoked and unknown, follows the database, and logs', async () => {
    const place = folder.copy();
    const { url, place: address, ended, said } = await start(place, 5, '-text -out log -respout last.der');
    expect(address).toMatch(/^127\.0\.0\.1:/);
    const ask = () => runBeside(place, `${ASK} -serial 9 -CAfile root.crt -url ${url}`);
    const first = await ask();
    expect(first.stderr).toBe('Response verify OK\n');
    expect(statuses(first.stdout)).toEqual(['www.crt: good', 'gone.crt: revoked', '9: unknown']);

    place.write({ 'index.new': ROWS.replace('V\t400101000000Z\t', 'R\t400101000000Z\t250101000000Z') });
    renameSync(place.at('index.new'), place.at('index.txt'));
    expect(statuses((await ask()).stdout)[0]).toBe('www.crt: revoked');
    place.write({ 'index.txt': `${ROWS}damaged\n` });
    expect((await ask()).stdout).toBe('Responder Error: trylater (3)\n');
    renameSync(place.at('index.txt'), place.at('index.old'));
    expect((await ask()).stdout).toBe('Responder Error: trylater (3)\n');
    expect(said).toEqual([
      expect.stringContaining('1 field, not 6'),
      expect.stringContaining('does not exist'),
    ]);
    place.write({ 'index.txt': ROWS });
    expect(statuses((await ask()).stdout)[0]).toBe('www.crt: good');

    expect((await ended).status).toBe(0);
    expect(place.text('log').match(/^OCSP Request Data/gm)).toHaveLength(5);
    expect(place.text('log').endsWith(place.openssl('ocsp -respin last.der -noverify -resp_text'))).toBe(
      true,
    );
    await expect(fetch(url)).rejects.toThrow();
  });

  test('is started and stopped from code, and its port is then free', async () => {
    const host = { ...folder.host(), network };
    const file = name => new ObjectFile(new Excerpt(name), name, host);
    const certificate = await file('ca.crt').certificate();
    const signer = (await file('ca.key').privateKey()).signer({ random: host.random });
    let port = 0;
    for (const round of ['first', 'second']) {
      const settings = {
        database: folder.at('index.txt'),
        authorities: [certificate],
        certificate,
        signer,
        port,
      };
      const responder = await startResponder(settings, host);
      ({ port } = responder);
      const { stdout } = await runBeside(folder, `${ASK} -url http://127.0.0.1:${port}`);
      expect(statuses(stdout), round).toEqual(['www.crt: good', 'gone.crt: revoked']);
      await Promise.all([responder.stop(), responder.stopped]);
    }
  });

  test('takes a GET, and goes on after requests that are malformed, large or slow', async () => {
    const { url, ended } = await start(folder, 4, '-timeout 1');
    const slow = ['', 'POST / HT', 'POST / HTTP/1.0\r\nContent-Length: 9\r\n\r\nabc'].map(sent => {
      const socket = net.connect(Number(new URL(url).port), '127.0.0.1').resume();
      socket.write(sent);
      return once(socket, 'close');
    });
    const post = body => fetch(url, { method: 'POST', body, duplex: 'half' });
    expect((await answered(await post('junk'))).status).toBe(1);
    expect((await post(Buffer.alloc(70_000))).status).toBe(413);
    expect((await post(new Blob([Buffer.alloc(70_000)]).stream())).status).toBe(413);
    expect((await fetch(url, { method: 'PUT' })).status).toBe(405);
    expect((await answered(await fetch(`${url}%zz`))).status).toBe(1);
    await Promise.all(slow);
    const encoded = folder.bytes('asked.der').toString('base64');
    for (const path of [encodeURIComponent(encoded), `My/ocsp/${encoded}`])
      expect((await answered(await fetch(url + path))).basic.answers[1].status).toBe('revoked');
    await ended;
  });

  test('answers a request however it is cut up or framed, and refuses bad framing', async () => {
    const { url, ended } = await start(folder, 7);
    const body = folder.bytes('asked.der').toString('latin1');
    const length = `Content-Length: ${body.length}\r\n`;
    const post = `POST / HTTP/1.0\r\n${length}`;
    async function send(...pieces) {
      const socket = net.connect({ port: Number(new URL(url).port), host: '127.0.0.1', noDelay: true });
      const reply = text(socket.setEncoding('latin1'));
      for (const piece of pieces) await setTimeout(20, socket.write(piece, 'latin1'));
      const answers = (await reply).split('HTTP/1.1 ').slice(1);
      return answers.map(answer =>
        answer.startsWith('200')
          ? readOcspResponse(Buffer.from(answer.slice(answer.indexOf('\r\n\r\n') + 4), 'latin1')).basic
              .answers[1].status
          : answer.slice(0, 3),
      );
    }
    expect(await send(`${post}${length}\r\n${body}`)).toEqual(['400']);
    expect(await send('POST / HTTP/1.0\r\nContent-Length: -1\r\n\r\n')).toEqual(['400']);
    expect(await send('POST / HTTP/1.0\r\nContent-Length: 70000\r\n\r\n')).toEqual(['413']);
    expect(await send(`${post}\r\n${body}\r\n`)).toEqual(['revoked']);
    expect(await send(`${post}\r\n`, body.slice(0, 9), body.slice(9))).toEqual(['revoked']);
    expect(await send('PO', `${post.slice(2)}\r\n${body}`)).toEqual(['revoked']);
    expect(await send(`GET /${btoa(body)} HTTP/1.1\r\nConnection: Close\r\n\r\n`)).toEqual(['revoked']);
    const last = 'POST / HTTP/1.1\r\nConnection: close\r\n';
    const chunks = `Transfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`;
    const twice = await send(`POST / HTTP/1.1\r\n${length}\r\n${body}${last}${length}\r\n${body}`);
    expect(twice).toEqual(['revoked', 'revoked']);
    expect(await send(last + chunks)).toEqual(['revoked']);
    await ended;
  });

  test('is asked directly or through a proxy, and refuses a port that is taken', async () => {
    const { url, place, ended } = await start(folder, 3);
    const { port } = new URL(url);
    await expect(start(folder, 1, `-port ${port}`)).rejects.toThrow('another program has that port');
    await expect(start(folder, 1, '-out responder.key')).rejects.toThrow('private key');
    const seen = [];
    const proxy = http.createServer((request, response) => {
      seen.push(`${request.url} ${request.headers.host}`);
      request.pipe(http.request(url, { method: 'POST' }, answer => answer.pipe(response)));
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const http_proxy = `127.0.0.1:${proxy.address().port}`;
    const expected = ['www.crt: good', 'gone.crt: revoked'];
    const line = `${ASK} -CAfile root.crt`;
    expect(await ours(`${line} -host 127.0.0.1 -port ${port}`)).toEqual(expected);
    expect(await ours(`${line} -url ${url}`, { http_proxy, NO_PROXY: 'a, 127.0.0.1' })).toEqual(expected);
    expect(await ours(`${line} -host ${place} -path a -header Host=b`, { http_proxy })).toEqual(expected);
    expect(seen).toEqual([`${url}a b`]);
    proxy.close();
    await ended;
  });
});
