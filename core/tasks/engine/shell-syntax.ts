import { Refusal } from '../../base/problem';
import { quote } from '../../base/wording';

interface ShellCommand {
  readonly words: string[];
  readonly environment: Record<string, string>;
  input?: string;
  output?: string;
}

const UNSUPPORTED: readonly (readonly [RegExp, string])[] = [
  [/^\|\|/, '"||" is not supported. Run the commands one at a time.'],
  [/^\|/, 'A pipe, "|", is not supported. Write the first output to a file with -out, and read it with -in.'],
  [/^[<>]\(/, 'Process substitution, "<(…)", is not supported. Put that text in a file, or use -addext.'],
  [/^<</, 'A here-document, "<<", is not supported. Put that text in a file.'],
  [
    /^(>>|>&|&>)/,
    'Appending and joining outputs, as with ">>" and "2>&1", are not supported. Use ">" or -out.',
  ],
  [/^(\$\(|`)/, 'Command substitution, "$(…)" or backticks, is not supported. Write the value out.'],
  [/^\$['"]/, 'Quoting with "$\'…\'" is not supported. Use plain quotes.'],
  [
    /^\$[\w{@*#?!$-]|^%[A-Za-z_]\w+%/,
    'A variable, such as "$NAME" or "%NAME%", is not supported. Write its value out.',
  ],
  [/^&/, 'Running in the background, "&", is not supported. Remove it.'],
  [/^[()]/, 'A subshell, "(…)", is not supported. Put quotes around a value that has brackets.'],
  [/^\{[^\s}]*(,|\.\.)[^\s}]*\}/, 'Brace expansion, "{a,b}", is not supported. Write each word out.'],
  [/^[“”‘’]/, 'A curly quote is no quote to a shell. Use " or \'.'],
];
const ONLY_IN_QUOTES = /^(\$[(\w{]|`)/;

function refuseAt(rest: string): void {
  const [, message] = UNSUPPORTED.find(([pattern]) => pattern.test(rest)) ?? [];
  if (message !== undefined) throw new Refusal(message);
}

/** The commands of some lines from a tutorial, as a POSIX shell would split them. What it would expand is refused by name. */
export function readShell(typed: string): ShellCommand[] {
  // Lines are continued with a backslash, or in Windows' shells with a caret or a backtick.
  const text = `${typed
    .replace(/\r\n?/g, '\n')
    .replaceAll('\xa0', ' ')
    .replace(/(\\|(?<= )[\^`])[ \t]*\n(> )?/g, '')
    .replace(/^[ \t]*([$%]|#(?= openssl)) /gm, '')}\n`;
  const commands: ShellCommand[] = [];
  let command: ShellCommand = { words: [], environment: {} };
  let [word, redirection] = [undefined as string | undefined, undefined as 'input' | 'output' | undefined];

  function endWord(): void {
    if (word === undefined) return;
    const [, name, value = ''] = (command.words.length === 0 && /^([A-Za-z_]\w*)=(.*)$/s.exec(word)) || [];
    if (redirection) command[redirection] = word;
    else if (name === undefined) command.words.push(word);
    else command.environment[name] = value;
    [word, redirection] = [undefined, undefined];
  }

  for (let offset = 0; offset < text.length;) {
    const rest = text.slice(offset, offset + 20_000);
    const [token = ''] = /^('[^']*'|"([^"\\]|\\.)*"|\\.|&&|.)/s.exec(rest) ?? [];
    offset += token.length;
    if (token === '#' && word === undefined) {
      offset = text.indexOf('\n', offset);
    } else if (/^([\n;]|&&)$/.test(token)) {
      endWord();
      if (redirection) throw new Refusal('A file\'s name is missing after "<" or ">". Write one.');
      if (command.words.length === 0 && Object.keys(command.environment).length > 0)
        throw new Refusal(
          'Setting a variable on a line of its own is not supported. Put it before "openssl", on the same line.',
        );
      if (command.words.length > 0) commands.push(command);
      command = { words: [], environment: {} };
    } else if (token === ' ' || token === '\t') {
      endWord();
    } else if (token === '"' || token === "'") {
      throw new Refusal(`A quote, ${token}, is not closed. Close it.`);
    } else if (token.startsWith('"')) {
      const inner = token.slice(1, -1);
      for (const { 0: found, index } of inner.matchAll(/\\.|[$`]/gs))
        if (found.length === 1 && ONLY_IN_QUOTES.test(inner.slice(index))) refuseAt(inner.slice(index));
      word = (word ?? '') + inner.replace(/\\([$`"\\])/g, '$1');
    } else if (token.length > 1) {
      // A backslash before a letter is a Windows path's, which no POSIX user would write.
      word =
        (word ?? '') +
        (token.startsWith("'") ? token.slice(1, -1) : /\w/.test(token) ? token : token.slice(1));
    } else {
      refuseAt(rest);
      if (token === '>' && word === '2')
        throw new Refusal('Redirecting errors, "2>", is not supported. Remove it: messages are shown here.');
      if (token === '~' && word === undefined)
        throw new Refusal('"~" for the home folder is not supported. Write the whole path.');
      if (/[*?]/.test(token) && !/[=:]/.test(word ?? ''))
        throw new Refusal(`A pattern of file names, ${quote(token)}, is not supported. Name each file.`);
      if (token === '<' || token === '>') {
        endWord();
        redirection = token === '<' ? 'input' : 'output';
      } else {
        word = (word ?? '') + token;
      }
    }
  }
  return commands;
}
