import { visible } from '../../base/wording';
import { pathWord, type Step } from './script';

export type Shell = 'posix' | 'fish' | 'powershell' | 'cmd';

interface Dialect {
  readonly quote: (word: string) => string;
  readonly comment: string;
  readonly enter: (folder: string) => string;
  readonly set: (name: string, value: string) => string;
  readonly folder: (path: string, secret: boolean) => string;
  readonly write: (path: string, lines: readonly string[]) => string;
  readonly join: (path: string, parts: readonly string[]) => string;
  readonly remove: (path: string) => string;
  /** For a shell that has no `<`. */
  readonly pipeFrom?: (path: string) => string;
}

function unix(quoted: (word: string) => string): Dialect {
  const quote = (word: string) => (/^[\w@+=:,./-]+$/.test(word) ? word : `'${quoted(word)}'`);
  return {
    quote,
    comment: '#',
    enter: folder => `cd ${quote(folder)}`,
    set: (name, value) => `export ${quote(`${name}=${value}`)}`,
    folder: (path, secret) => `mkdir ${secret ? '-m 700 ' : ''}${quote(path)}`,
    write: (path, lines) =>
      `printf ${lines.length > 0 ? `'%s\\n' ${lines.map(quote).join(' \\\n  ')}` : "''"} > ${quote(path)}`,
    join: (path, parts) => `cat ${parts.map(quote).join(' ')} > ${quote(path)}`,
    remove: path => `rm ${quote(path)}`,
  };
}

// PowerShell takes curly quotes for straight ones, and splits a bare "-a.b" or "a,b".
const literal = (word: string) => `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`;

// In cmd a caret is the only escape that holds for every character, so the quotes, which are for the program, get one too.
const carets = (text: string) => text.replace(/[\^&|<>()%!"]/g, '^$&');
const cmdWord = (word: string) =>
  /^[\w@+=:,./-]+$/.test(word)
    ? word
    : carets(
        `"${word.replace(/(\\*)("|$)/g, (_, slashes: string, mark: string) => slashes + slashes + (mark && '\\"'))}"`,
      );
const cmdPath = (path: string) => `"${path.replaceAll('/', '\\').replaceAll('%', '"^%"')}"`;

const DIALECTS: Readonly<Record<Shell, Dialect>> = {
  posix: unix(word => word.replaceAll("'", "'\\''")),
  fish: unix(word => word.replace(/['\\]/g, '\\$&')),
  powershell: {
    quote: word => (/^(-\w+|[a-z/][\w:=./-]*)$/i.test(word) ? word : literal(word)),
    comment: '#',
    enter: folder => `Set-Location -LiteralPath ${literal(folder)}`,
    set: (name, value) => `Set-Item ${literal(`env:${name}`)} ${literal(value)}`,
    folder: path => `New-Item -ItemType Directory ${literal(path)}`,
    write: (path, lines) =>
      `[IO.File]::WriteAllLines([IO.Path]::Combine($PWD, ${literal(path)}), [string[]]@(${lines.map(literal).join(',\n  ')}))`,
    join: (path, parts) =>
      `Get-Content -LiteralPath ${parts.map(literal).join(', ')} | Set-Content -Encoding ascii -LiteralPath ${literal(path)}`,
    remove: path => `Remove-Item -LiteralPath ${literal(path)}`,
    pipeFrom: path => `Get-Content -LiteralPath ${literal(path)} |`,
  },
  cmd: {
    quote: cmdWord,
    comment: 'rem',
    enter: folder => `cd /d ${cmdPath(folder)}`,
    set: (name, value) => `set ${carets(`${name}=${value}`)}`,
    folder: path => `mkdir ${cmdPath(path)}`,
    write: (path, lines) =>
      [`type nul > ${cmdPath(path)}`, ...lines.map(line => `>> ${cmdPath(path)} echo(${carets(line)}`)].join(
        '\n',
      ),
    join: (path, parts) => `copy /b ${parts.map(cmdPath).join(' + ')} ${cmdPath(path)}`,
    remove: path => `del ${cmdPath(path)}`,
  },
};

export const shellWord = (word: string, shell: Shell) => DIALECTS[shell].quote(visible(word));

export function shellNamed(path: string): Shell {
  return /(pwsh|powershell)(\.exe)?$/i.test(path)
    ? 'powershell'
    : /cmd\.exe$/i.test(path)
      ? 'cmd'
      : /fish$/.test(path)
        ? 'fish'
        : 'posix';
}

/** The steps as they would be typed, starting in any folder. A character that cannot be seen is written as its stand-in. */
export function shellText(steps: readonly Step[], root: string, shell: Shell): string {
  const dialect = DIALECTS[shell];
  const { quote } = dialect;
  const lines = [] as string[];
  const variables = new Map<string, string>();
  let current: string | undefined;
  const named = (path: string) => visible(pathWord(path, current ?? root, root));
  for (const step of steps) {
    const directory = step.kind === 'command' ? step.directory : (current ?? root);
    if (directory !== current)
      lines.push(dialect.enter(current === undefined ? visible(directory) : named(directory)));
    current = directory;
    if (step.kind === 'folder') lines.push(dialect.folder(named(step.path), step.secret === true));
    if (step.kind === 'write')
      lines.push(dialect.write(named(step.path), step.text.split('\n').slice(0, -1).map(visible)));
    if (step.kind === 'unsaved')
      lines.push(`${dialect.comment} Save ${visible(step.what)} as ${named(step.path)}`);
    if (step.kind === 'join') lines.push(dialect.join(named(step.path), step.parts.map(named)));
    if (step.kind === 'remove') lines.push(dialect.remove(named(step.path)));
    if (step.kind !== 'command') continue;
    for (const [name, value] of Object.entries(step.environment ?? {})) {
      const isSecret = /pass|secret|pin|pw/i.test(name);
      if (variables.get(name) !== value)
        lines.push(
          isSecret
            ? `${dialect.comment} Set ${name.replace(/\W/g, '?')} first.`
            : dialect.set(visible(name), visible(value)),
        );
      variables.set(name, value);
    }
    if (step.words[0] === 'pkiw') lines.push(`${dialect.comment} OpenSSL has no command for this.`);
    const pipe = step.input && dialect.pipeFrom?.(named(step.input));
    const parts = [
      pipe,
      ...step.words.map(word => quote(visible(word))),
      step.input && !pipe && `< ${quote(named(step.input))}`,
      step.output && `> ${quote(named(step.output))}`,
    ];
    lines.push(parts.filter(Boolean).join(' '));
  }
  return lines.map(line => `${line}\n`).join('');
}
