// Records in fixtures/released/ what a release does. Its argument is that release's built checkout.
import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { crashesOf } from './crashes';
import { flagsOf, pkiwOf, publicNames } from './names';
import { linesFor, outcomeOf } from './runs';

const WORKSPACE = 'fixtures/released/workspace';

const [, , checkout] = process.argv;
if (checkout === undefined)
  throw new Error('Name the folder of a release, in which `npm run build` has run.');

const save = (name: string, lines: readonly string[]) =>
  writeFileSync(`fixtures/released/${name}`, `${lines.join('\n')}\n`);

const names = publicNames(checkout);
save('names.txt', names);

const commands = names.flatMap(name => /^pkiw (.*)/.exec(name)?.[1] ?? []);
const flags = commands.flatMap(command => flagsOf(checkout, command));
save('flags.txt', flags);

const { validFrom } = new X509Certificate(readFileSync(`${WORKSPACE}/www.example.com.crt`));
const pkiw = pkiwOf(checkout, WORKSPACE);
save(
  'runs.txt',
  linesFor(flags, Date.parse(validFrom) / 1000 + 1).map(line => {
    const { status, stdout } = pkiw(line);
    return `${outcomeOf(status === 0, stdout)} ${line}`;
  }),
);

save('crashes.json', [JSON.stringify(crashesOf(checkout, WORKSPACE), undefined, 2)]);
