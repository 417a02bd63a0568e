import assert from 'node:assert';
import { createHash } from 'node:crypto';
import { asRefusal, Refusal } from '../../core/base/problem';
import { loadConfig } from '../../core/conf/load';
import { sourceOf } from '../../core/conf/source';
import { readPiece } from '../../core/der/lenient';
import { configOf, genconfOf } from '../../core/editing/texts';
import { findEmbedded } from '../../core/inspect/embedded';
import { inKeyForm, keyFormsOf } from '../../core/inspect/key-forms';
import { DatabaseTable } from '../../core/inspect/database-table';
import { analyse } from '../../core/language/analyse';
import { diagnose } from '../../core/language/diagnose';
import { complete } from '../../core/language/features/completion';
import { format } from '../../core/language/features/format';
import { hoverAt } from '../../core/language/features/hover';
import { previewDer } from '../../core/language/features/preview';
import { hintsOf, meaningsOf, outlineOf } from '../../core/language/features/structure';
import { fixesFor } from '../../core/language/fixes';
import { readShell } from '../../core/tasks/engine/shell-syntax';
import { judgeOfFile } from '../../core/workspace/file-status';
import { everythingShown, open } from '../support/inspect';
import { diceFor, mutateBytes, mutateDer, mutateText } from './mutate';
import { NEIGHBOURS } from './neighbours';
import { FILES, hostWith, named, NOW, run, runAll, SURROUNDINGS, texts, UNSEEN } from './seed-host';
import { derOf } from './seeds';

// A target may refuse its input. Anything else that it throws is a fault.

const CA = 'ca -batch -config every-role.cnf';
const COMMANDS = {
  certificate: [
    'x509 -in mutant -text -purpose -email -ocspid -subject_hash -checkhost www.example.com',
    'x509 -in mutant -x509toreq -copy_extensions copy -key leaf.key',
    'verify -CAfile root.crt -untrusted issuer.crt -x509_strict -policy_check -purpose sslserver mutant',
    'verify -CAfile mutant -partial_chain -crl_check -CRLfile rich.crl leaf.crt',
    `${CA} -revoke mutant`,
  ],
  request: ['req -in mutant -text -verify', `${CA} -in mutant`],
  crl: [
    'crl -in mutant -text -CAfile issuer.crt',
    'verify -CAfile root.crt -untrusted issuer.crt -crl_check -extended_crl -use_deltas -CRLfile mutant leaf.crt',
  ],
  'private-key': [
    'pkey -in mutant -passin pass:secret -text',
    'ec -in mutant -passin pass:secret -conv_form hybrid -param_enc explicit',
    'req -new -subj /CN=a -key mutant -passin pass:secret',
  ],
  'public-key': [
    'pkey -pubin -in mutant -text',
    'ec -pubin -in mutant -check -conv_form compressed -param_enc explicit',
  ],
  spkac: ['spkac -in text -verify'],
  pkcs7: ['pkcs7 -in mutant -print_certs -text'],
  pkcs12: ['pkcs12 -in mutant -passin pass:secret -info -noenc'],
};

const TRUST = '-CAfile chain.pem -no-CApath';
const RECIPIENT = '-recip leaf.crt -inkey leaf.key';
const MESSAGE_COMMANDS = [
  ...[
    `-verify ${TRUST}`,
    `-verify ${TRUST} -binary -content message`,
    `-decrypt ${RECIPIENT}`,
    '-decrypt -inkey rsa.key',
    '-decrypt -pwri_password secret',
    '-resign -signer pss.crt -inkey rsa.key',
    '-cmsout -print',
  ].map(options => `cms -inform DER -in mutant ${options}`),
  `ocsp -respin mutant -text ${TRUST} -issuer issuer.crt -cert leaf.crt -no_nonce`,
  'ocsp -reqin mutant -text -index index.txt -CA issuer.crt -rsigner issuer.crt -rkey issuer.key -respout out',
  'ts -query -in mutant -text',
  'ts -reply -in mutant -text',
  'ts -verify -in mutant -queryfile stamp.tsq -CAfile chain.pem',
];

async function view(mutant) {
  const file = await open(mutant, 'secret');
  assert(file.objects.length + file.problems.length > 0, 'It gave neither an object nor a problem.');
  assert.doesNotMatch(
    JSON.stringify([await everythingShown(file, true), file.problems]).replaceAll('\\\\', ''),
    UNSEEN,
  );
  return file;
}

async function useObject(mutant) {
  const { entries } = (await view(mutant)).browser.file;
  const [entry] = entries;
  const judged = await judgeOfFile(entries, 'mutant', SURROUNDINGS, { now: NOW, expiryDays: 30 })(0);
  assert.doesNotMatch(JSON.stringify([judged?.status, judged?.finding]).replaceAll('\\\\', ''), UNSEEN);
  for (const line of ['asn1parse -in mutant -i -dump', ...(COMMANDS[entry?.item.kind] ?? [])])
    await run(line, { mutant, text: Buffer.from(`SPKAC=${mutant.toString('base64')}\n`) });
  if (!entry) return;
  const [, genconf] = await Promise.all(
    [configOf, genconfOf].map(write => (async () => write(entry))().catch(asRefusal)),
  );
  if (genconf instanceof Refusal) return;
  const [made] =
    (await run('asn1parse -genconf text -noout -out made', { text: Buffer.from(genconf) })) ?? [];
  const bytes = Buffer.concat(made?.after ?? []);
  assert(
    made && [entry.der, entry.item.der].some(der => bytes.equals(der.subarray(0, readPiece(der).end))),
    'Its genconf does not give it back.',
  );
}

/** Half of the changes are to the bytes under the base64, which a change to the text seldom leaves readable. */
function mutateEither(bytes, others, dice) {
  const text = bytes.toString('latin1');
  const runs = text.match(/(?<=^|\s)[\w+/]{40,}(?:\n[\w+/]+(?=[=\n]))*=*/g);
  if (!runs || dice.below(2) === 0) return mutateText(bytes, others, dice);
  const run = dice.pick(runs);
  const blob = Buffer.from(run, 'base64');
  blob[dice.below(blob.length)] = dice.pick([0, 1, 0x7f, 0x80, 0xff, dice.below(256)]);
  const digits = blob.toString('base64').split('');
  return Buffer.from(
    text.replace(
      run,
      run.replace(/./g, () => digits.shift() ?? ''),
    ),
    'latin1',
  );
}

async function useKeyText(mutant) {
  const { entries } = (await view(mutant)).browser.file;
  for (const entry of entries)
    for (const form of keyFormsOf(entry)) await inKeyForm(entry, form, entries).catch(asRefusal);
  await findEmbedded(mutant.toString(), NOW);
  await run('pkey -in mutant -passin pass:secret -text', { mutant });
}

async function edit(mutant) {
  const host = hostWith({ mutant });
  const analysis = analyse(await loadConfig(sourceOf('/seeds/mutant', mutant), host));
  const [tree, whereabouts] = [analysis.config.main, { files: host.files, directories: [host.directory] }];
  const document = { analysis, tree, whereabouts, surroundings: host, declared: [] };
  for (const diagnostic of (await diagnose(analysis, tree.source, whereabouts)).slice(0, 3))
    await fixesFor(document, diagnostic);
  const offset = diceFor(mutant).below(tree.source.text.length);
  await complete(document, offset);
  for (const feature of [hoverAt, hintsOf, meaningsOf, outlineOf]) feature(document, offset);
  previewDer(analysis);
  format(tree);
}

export const TARGETS = {
  ber: {
    seeds: named(/\.(crt|csr|crl|der|spkac)$|^(trusted|precert)/).map(derOf),
    mutate: mutateDer,
    use: useObject,
  },
  keys: { seeds: named(/^(?!old).*\.key$|^(public|dh|curve)/).map(derOf), mutate: mutateDer, use: useObject },
  containers: {
    seeds: named(/\.(p12|p7.|or.|ts.)$|^netscape/).map(derOf),
    mutate: mutateDer,
    use: useObject,
  },
  messages: {
    seeds: named(/\.(p7[ms]|or.|ts.)$/).map(derOf),
    mutate: mutateDer,
    use: mutant => runAll(MESSAGE_COMMANDS, { mutant, message: Buffer.from('Hello\r\n') }),
  },
  mail: {
    seeds: named(/\.eml$/),
    mutate: mutateEither,
    async use(mutant) {
      await view(mutant);
      await runAll([`smime -verify -text ${TRUST} -in mutant`, `cms -decrypt ${RECIPIENT} -in mutant`], {
        mutant,
      });
    },
  },
  java: {
    seeds: named(/^store\.j/),
    // Most get a digest that fits, so that their keys are opened too.
    mutate(bytes, others, dice) {
      const mutant = mutateBytes(bytes, others, dice);
      const data = mutant.subarray(0, -20);
      const digest = createHash('sha1')
        .update(Buffer.from('secret', 'utf16le').swap16())
        .update('Mighty Aphrodite')
        .update(data)
        .digest();
      return dice.below(4) === 0 ? mutant : Buffer.concat([data, digest]);
    },
    async use(mutant) {
      await view(mutant);
      await runAll(['x509 -in mutant -text', 'pkey -in mutant -passin pass:secret'], { mutant });
    },
  },
  pem: {
    seeds: [
      ...named(/^(chain\.pem|old\.key|signed\.eml|leaf\.(csr|spkac)|trusted\.pem)$/),
      ...texts(
        JSON.stringify({ pem: FILES['leaf.crt'].toString() }),
        `tls.crt: ${FILES['leaf.crt'].toString('base64')}\n`,
        derOf(FILES['leaf.crt']).toString('hex').replace(/../g, '$& '),
      ),
    ],
    mutate: mutateText,
    async use(mutant) {
      await view(mutant);
      await findEmbedded(mutant.toString(), NOW);
    },
  },
  jwk: { seeds: named(/\.jwks?$/), mutate: mutateText, use: useKeyText },
  ssh: { seeds: named(/^ssh-(?!.*\.ppk)/), mutate: mutateEither, use: useKeyText },
  putty: { seeds: named(/\.ppk$/), mutate: mutateEither, use: useKeyText },
  config: {
    seeds: named(/^(?!attribute).*\.cnf$/),
    mutate: mutateText,
    async use(mutant) {
      await edit(mutant);
      await runAll(
        ['req -batch -x509 -key leaf.key -config mutant', 'ca -batch -config mutant -in rich.csr -gencrl'],
        { mutant },
      );
    },
  },
  genconf: {
    seeds: [
      ...named(/^attribute.*\.cnf$/),
      ...texts(
        `asn1 = SEQUENCE:badge_value\n${FILES['every-role.cnf']}`.replace(
          /\[oids\][^]*(?=\[badge_value)/,
          '',
        ),
      ),
    ],
    mutate: mutateText,
    async use(mutant) {
      await edit(mutant);
      await run('asn1parse -genconf mutant', { mutant });
    },
  },
  names: {
    seeds: texts(
      '/C=DE/O=Müller \\/ Söhne/OU=a+CN=b/emailAddress=a@example.com/2.5.4.5=42',
      'DNS:*.example.com, IP:2001:db8::1, IP:192.0.2.1, email:a@example.com, URI:https://example.com/a',
      'otherName:1.2.3;UTF8:a, RID:1.2.3.4',
    ),
    mutate: mutateText,
    async use(mutant) {
      const text = mutant.toString();
      await run('req -new -key leaf.key -utf8 -text -nameopt RFC2253 -subj', {}, text);
      await run('req -x509 -key leaf.key -subj /CN=a -text -addext', {}, `subjectAltName=${text}`);
      await run(`${CA} -in rich.csr -subj`, {}, text);
    },
  },
  database: {
    seeds: named(/^index\.txt$/),
    mutate: mutateText,
    async use(mutant) {
      const table = new DatabaseTable(mutant, NOW, 30);
      const pages = ['expires', '-', 'subject'].map(order => table.page('', '', order, 0, 100));
      assert.doesNotMatch(JSON.stringify(pages).replaceAll('\\\\', ''), UNSEEN);
      const options = [
        '-in rich.csr',
        '-gencrl',
        '-updatedb',
        '-revoke rich.crt',
        '-status 1234',
        '-check',
        '-rebuild',
      ];
      await runAll(
        options.map(option => `${CA} ${option}`),
        { 'index.txt': mutant },
      );
    },
  },
  shell: {
    seeds: texts(`$ A=b openssl req -subj "/CN=a \\"b\\"" \\\n  -out 'c d' > e && cd f # g\n`),
    mutate: mutateText,
    use: async mutant => readShell(mutant.toString()),
  },
  ...NEIGHBOURS,
};

/** The same bytes for the same name and number. */
export function mutantOf(name, number) {
  const { seeds, mutate } = TARGETS[name];
  const dice = diceFor(`${name} ${number}`);
  let mutant = dice.pick(seeds);
  for (let changes = dice.pick([1, 1, 1, 2, 3, 6]); changes > 0; changes--)
    mutant = mutate(mutant, seeds, dice);
  return mutant;
}

/** Throws at a fault. */
export async function tryOn(name, mutant) {
  await TARGETS[name].use(mutant).catch(asRefusal);
}
