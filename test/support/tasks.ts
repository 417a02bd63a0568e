import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { configOf } from '../../core/editing/texts';
import { digestOf } from '../../core/inspect/database-digest';
import { openFile } from '../../core/inspect/file';
import { shellText } from '../../core/tasks/engine/shell-text';
import { OVERVIEW_KINDS, overviewOf } from '../../core/tasks/overview';
import { Catalog } from '../../core/workspace/catalog';
import { hierarchyOf } from '../../core/workspace/hierarchy';
import { statusAt } from '../../core/workspace/status';
import { CLI } from './folder';
import { draftOf, PASSPHRASE, sessionIn } from './session';

export { draftOf, PASSPHRASE, sessionIn };

/** Answers the questions that the logged commands would ask at a terminal. */
const ANSWERS = `set -e
openssl() {
  name=$1; shift
  case $name in
    genpkey) set -- -pass env:PASSPHRASE "$@";;
    ca|req|x509) set -- -passin env:PASSPHRASE "$@";;
    pkey|pkcs8|pkcs12) set -- -passin env:PASSPHRASE -passout env:PASSPHRASE "$@";;
  esac
  command openssl "$name" "$@"
}
pkiw() { node '${CLI}' "$@" -passin env:PASSPHRASE; }
`;

/** What openssl prints of each file, less what is random or follows the clock. */
function gistOf(folder, isWanted) {
  const printers = [
    [/BEGIN (TRUSTED )?CERTIFICATE-/, 'storeutl -noout -text -certs'],
    [/REQUEST-/, 'req -noout -text -in'],
    [/CRL-/, 'crl -noout -text -in'],
    // A CRL as DER, by its crlNumber.
    [
      { test: text => text.startsWith('0') && text.includes('\x06\x03U\x1d\x14\x04') },
      'crl -noout -text -inform DER -in',
    ],
    [/PRIVATE KEY-/, 'pkey -noout -text_pub -passin env:PASSPHRASE -in'],
  ];
  const plain = text =>
    text.replace(
      /(\s*([\da-f]{2}:)+(\s*[\da-f]{2}(?![:\w]))?)+|\b(0x)?[\dA-F]{30,}|\d\d:\d\d:\d\d|(?<=\d{6})\d{6}Z/gi,
      '',
    );
  return Object.entries(folder.contents())
    .filter(([name, content]) => content !== '' && !/\.old$/.test(name) && isWanted(name))
    .map(([name, content]) => {
      const [, printer] = printers.find(([pattern]) => pattern.test(content)) ?? [];
      const isRandom = content.startsWith('0') && content.includes('\x02') && /\.(p12|pk8)$/.test(name);
      const text = printer
        ? `${content.match(/BEGIN .*/g)} ${folder.openssl([...printer.split(' '), name], { env: { PASSPHRASE } })}`
        : isRandom
          ? ''
          : content;
      return plain(`${name}: ${text}`);
    })
    .sort();
}

export function replay(folder, commands) {
  const { status, stderr, stdout } = folder.run('sh', ['-c', ANSWERS + commands], {
    env: { PASSPHRASE, OPENSSL_CONF: '/dev/null' },
  });
  expect(status, `${commands}\n${stderr}`).toBe(0);
  return stdout;
}

/** Does a task, runs its logged commands with openssl in a copy of the folder, and expects the same files. */
export async function perform(folder, id, values = {}, options = {}) {
  const [copy, before] = [folder.copy(), folder.contents()];
  const session = await sessionIn(folder, id, options);
  const draft = await draftOf(session, values);
  expect(draft.refusal?.message ?? draft.fields.filter(({ error, missing }) => error ?? missing)).toEqual([]);
  expect(folder.contents()).toEqual(before);
  const { written } = await session.commit(draft);
  const commands = shellText(written.staged.steps, folder.path, 'posix');
  expect(commands).not.toContain(PASSPHRASE);
  const printed = replay(copy, commands.replaceAll(folder.path, copy.path));
  const [ours, theirs] = [folder.contents(), copy.contents()];
  const isChanged = name => ours[name] !== before[name] || theirs[name] !== before[name];
  expect(gistOf(folder, isChanged), commands).toEqual(gistOf(copy, isChanged));
  return { ...written, commands, printed };
}

/** Does a task without the run of its logged commands, for tests that take many steps. */
export async function carryOut(folder, id, values = {}, options = {}) {
  const session = await sessionIn(folder, id, options);
  const draft = await draftOf(session, values);
  expect(draft.refusal?.message ?? draft.fields.filter(({ error, missing }) => error ?? missing)).toEqual([]);
  return (await session.commit(draft)).written;
}

/** For Edit and Reissue, as from the config of a file's first object. */
export async function editing(folder, name, change = text => text) {
  const [entry] = (await openFile(folder.bytes(name), { now: new Date(), passphrases: false })).entries;
  const text = change(await configOf(entry, name));
  return { document: () => ({ path: 'the config', text }) };
}

/** What the side bar says of a folder. */
export async function overviewIn(folder) {
  const { authorities, listings, machine } = (await sessionIn(folder, 'verify')).context;
  const all = await listings([...OVERVIEW_KINDS]);
  const catalog = new Catalog();
  const none = new Catalog();
  for (const file of new Set(all.map(({ file }) => file)))
    await catalog.add(file, readFileSync(file), new Date());
  return overviewOf({
    authorities: await authorities(),
    listings: all,
    files: machine.files,
    statuses: places =>
      Promise.all(
        places.map(async place => {
          const catalogs = {
            workspace: catalog,
            file: catalog.only(place.file),
            public: none,
            settings: none,
          };
          return (await statusAt(place, catalogs, { now: new Date(), expiryDays: 30 }))?.status;
        }),
      ),
    hierarchy: (certificates, places) => hierarchyOf(certificates, places, catalog),
    digest: (path, query) =>
      digestOf(
        readFileSync(path),
        query.crl && readFileSync(query.crl.file),
        { ...query, expiryDays: 30 },
        new Date(),
        machine.files,
      ),
  });
}
