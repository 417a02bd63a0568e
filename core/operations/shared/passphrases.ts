import { variableIn } from '../../base/environment';
import { type Host, MEGABYTE } from '../../base/host';
import { pathFrom } from '../../base/paths';
import { Refusal } from '../../base/problem';
import { decodeText } from '../../base/text';
import { quote } from '../../base/wording';
import type { ProtectedFile } from '../../ca/protection';
import type { Excerpt } from '../../conf/excerpt';

/** Reads a source. No message repeats it: it may be the passphrase itself. `line` counts from 0. */
export async function readPassphrase(source: string, line: number, host: Host): Promise<string> {
  const [, kind, detail = ''] = /^(pass|env|file|fd):(.*)$/s.exec(source) ?? [];
  if (kind === 'pass') return detail;
  if (kind === 'env') {
    const value = variableIn(host.environment, detail);
    if (value === undefined)
      throw new Refusal(`The environment variable ${quote(detail)} is not set. Set it to the passphrase.`);
    // The runtime has put this in place of bytes that are not UTF-8.
    if (value.includes('\ufffd'))
      throw new Refusal(
        `The environment variable ${quote(detail)} is not UTF-8. Give the passphrase with file:PATH.`,
      );
    return value;
  }
  let lines: (string | undefined)[];
  if (source === 'stdin' || source === 'fd:0') {
    lines = new Array<string | undefined>(line + 1).fill(await host.ask('', { hidden: true }));
  } else if (kind === undefined) {
    throw new Refusal(
      '-passin and -passout take pass:TEXT, env:NAME, file:PATH, fd:NUMBER or stdin. Use one of them.',
    );
  } else {
    const bytes = await host.files.read(
      pathFrom(host.directory, kind === 'fd' ? `/dev/fd/${detail}` : detail),
      MEGABYTE,
    );
    if (!bytes) throw new Refusal(`The passphrase's file, ${quote(detail)}, does not exist. Check the path.`);
    lines = decodeText(bytes).match(/[^\n]*\n|[^\n]+/g) ?? [];
  }
  const found = lines[line];
  if (found === undefined)
    throw new Refusal(
      `The passphrase's source has no line ${String(line + 1)}. Where one source serves twice, it needs a line for each use.`,
    );
  return found.replace(/\n$/, '');
}

/** A key is lost with its passphrase. */
export function passphraseFiles(
  sources: readonly (Excerpt | undefined)[],
  { directory }: Host,
): ProtectedFile[] {
  return sources.flatMap(source =>
    source?.text.startsWith('file:')
      ? [
          {
            path: pathFrom(directory, source.text.slice('file:'.length)),
            what: 'holds a passphrase that is in use',
          },
        ]
      : [],
  );
}

/** Answers with fixed passphrases where there are any, and otherwise asks as before. */
export function withPassphrases(host: Host, old: string | undefined, fresh: string | undefined): Host {
  return {
    ...host,
    ...(old !== undefined && { hasPassphrase: true }),
    passphrase(question) {
      if (old === undefined) return host.passphrase(question);
      if (question.failures > 0) throw new Refusal('The passphrase is wrong. Check it and try again.');
      return Promise.resolve(old);
    },
    newPassphrase: (what, minLength) =>
      fresh === undefined ? host.newPassphrase(what, minLength) : Promise.resolve(fresh),
  };
}

export async function withPassphraseSources(
  host: Host,
  { passin, passout }: { passin?: Excerpt | undefined; passout?: Excerpt | undefined },
): Promise<Host> {
  const old = passin && (await readPassphrase(passin.text, 0, host));
  return withPassphrases(
    host,
    old,
    passout && (await readPassphrase(passout.text, passin?.text === passout.text ? 1 : 0, host)),
  );
}
