import { sameBytes } from '../base/bytes';
import { Refusal, type Warning } from '../base/problem';
import { decodeText } from '../base/text';
import { formWayOut } from '../base/ways-out';
import { quote } from '../base/wording';
import { sniff } from '../containers/formats';
import { describeKey, readPublicKey } from '../crypto/public-key';
import { isSameKey } from '../crypto/same-key';
import { readElement } from '../der/cursor';
import type { ChainLink } from '../workspace/trust';
import { parseIpAddress } from '../x509/ip-address';
import type { Form } from './engine/form';
import { at } from './engine/script';
import { outputOf } from './engine/staging';
import type { Task } from './engine/task';
import { informOf, issuersOf, joinPem, outputFrom, pemFile } from './parts/files';
import { likelyKey } from './parts/keys';
import { signingKeyField } from './parts/token';

const PURPOSES = [
  { value: '', label: 'Any' },
  { value: 'sslserver', label: 'TLS server' },
  { value: 'sslclient', label: 'TLS client' },
  { value: 'smimesign', label: 'Signing mail' },
  { value: 'smimeencrypt', label: 'Encrypting mail' },
  { value: 'timestampsign', label: 'Time stamps' },
] as const;

async function doubtsAboutOrder(form: Form, path: string, first: ChainLink): Promise<Warning[]> {
  if ((await form.contents(path))?.items.length === 1) return [];
  const { own: lowest } = await issuersOf(form, path, 'lowest');
  if (!lowest || sameBytes(first.der, lowest.der)) return [];
  const message = `Only the file's first certificate, ${quote(first.title)}, is verified. To put ${quote(lowest.title)} first, use "PKI: Build Chain".`;
  return [{ message }];
}

export const verifyCertificate: Task = {
  verb: 'Verify',
  safe: true,
  async describe(form, script) {
    const path = await form.input('certificate', 'Certificate', ['certificate']);
    form.ready();
    const { own, issuers, isRooted } = await issuersOf(form, path);
    const top = isRooted ? (issuers.at(-1) ?? own) : undefined;
    const isPrivate = form.check(
      'private',
      'Trust a root of my own, in place of the public ones',
      top !== undefined && top.origin !== 'public' && top.origin !== 'system',
    );
    const root =
      isPrivate &&
      (await form.input('root', 'Root', ['certificate'], {
        initial: top?.place?.file,
        only: ({ isCa }) => isCa === true,
      }));
    const { value: purpose } = form.choice('purpose', 'Purpose', PURPOSES);
    const name = form.text('name', 'For the name', {
      optional: true,
      hint: 'A host, an IP address or an e-mail address.',
    });
    // A CRL inside PKCS#7 is of no use to -CRLfile.
    const usable = (await form.context.listings(['crl'])).find(
      ({ file, isInside }) => file === own?.crl?.file && !isInside,
    );
    const crl =
      form.check('revocation', 'Check revocation', usable !== undefined) &&
      (await form.input('crl', 'CRL', ['crl'], { initial: usable?.file }));
    form.ready();

    const ofSystem = !root && top?.origin === 'system' && top;
    const trusted = ofSystem ? await pemFile(form, script, ofSystem) : root;
    const roots = ofSystem
      ? `this system's root ${quote(ofSystem.title)}`
      : root
        ? quote(form.short(root))
        : 'the public roots';
    const between = issuers.slice(0, isRooted ? -1 : undefined);
    const untrusted = [];
    for (const link of between) untrusted.push('-untrusted', at(await pemFile(form, script, link)));
    const check = name !== '' && [
      parseIpAddress(name) ? '-verify_ip' : name.includes('@') ? '-verify_email' : '-verify_hostname',
      name,
    ];
    script.run()`verify ${trusted && ['-trusted', at(trusted)]} ${untrusted} ${purpose !== '' && ['-purpose', purpose]} ${check} ${crl && ['-crl_check', '-CRLfile', at(crl)]} -show_chain ${at(path)}`;
    return {
      warnings: own ? await doubtsAboutOrder(form, path, own) : [],
      answer(staged, said) {
        const ok = staged.results[0]?.outcome.ok === true;
        const detail = `under ${roots}${ok && !crl ? '. Revocation was not checked' : ''}`;
        return {
          status: { level: ok ? 'good' : 'bad', label: ok ? 'Valid' : 'Not valid', detail },
          text: decodeText(outputOf(staged)) + said,
        };
      },
    };
  },
};

export const matchKey: Task = {
  verb: 'Match',
  safe: true,
  async describe(form, script) {
    const { subject, reference } = form.context;
    const found = await form.listed(['certificate', 'request', 'private-key']);
    const given = (reference?.object ?? found.find(({ file }) => file === subject))?.keyId;
    const certificate = await form.input(
      'certificate',
      'Certificate or request',
      ['certificate', 'request'],
      { initial: found.find(({ kind, keyId }) => kind === 'certificate' && keyId === given)?.value },
    );
    const key = await signingKeyField(form, 'key', 'Key', {
      initial: await likelyKey(form, certificate),
      signs: false,
    });
    form.ready();
    const isCertificate = (await form.contents(certificate))?.items.some(
      ({ kind }) => kind === 'certificate',
    );
    script.run()`${isCertificate ? 'x509' : ['req', ...(await informOf(form, certificate))]} -noout -pubkey -in ${at(certificate)}`;
    script.run()`pkey -pubout -in ${at(key)}`;
    return {
      answer(staged) {
        const [one, other] = sniff(outputOf(staged)).items.map(({ der }) => readPublicKey(readElement(der)));
        if (!one || !other) return undefined;
        return isSameKey(one, other)
          ? {
              status: {
                level: 'good',
                label: 'They match',
                detail: `both have the same public key, ${describeKey(one)}`,
              },
            }
          : {
              status: {
                level: 'bad',
                label: 'They do not match',
                detail: `one has ${describeKey(one)}, and the key is another, ${describeKey(other)}`,
              },
            };
      },
    };
  },
};

export const buildChain: Task = {
  verb: 'Save Chain',
  safe: true,
  async describe(form, script) {
    const certificate = await form.input('certificate', 'Certificate', ['certificate', 'pkcs7'], {
      readsAll: true,
    });
    form.ready();
    const { trustReport, own, issuers, isRooted, warnings } = await issuersOf(form, certificate, 'lowest');
    if (!own) throw new Refusal(`This file holds no certificate that can be read. ${formWayOut('look')}`);
    const withRoot = form.check('root', 'Include the root', false, 'A TLS server need not send it.');
    const path = await form.output('output', 'Save as', await outputFrom(form, certificate, '-chain.pem'));
    const links = [own, ...issuers.slice(0, isRooted && !withRoot ? -1 : undefined)];
    await joinPem(form, script, path, links);
    const isBroken = trustReport?.links.some(({ status }) => status.level === 'bad');
    return {
      shows: [],
      opens: path,
      warnings,
      answer: () => ({
        status: {
          level: isBroken ? 'bad' : isRooted ? 'good' : 'warning',
          label: isBroken ? 'Not valid' : isRooted ? 'Complete' : 'Not complete',
          detail: links.map(({ title }) => title).join(' → '),
        },
      }),
    };
  },
};
