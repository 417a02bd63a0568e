import { Cancelled, messageOf, Refusal } from '../core/base/problem';
import { quote, suggest, visible } from '../core/base/wording';
import { OPERATIONS } from '../core/operations';
import { version } from '../package.json';
import { readArguments } from './arguments';
import { columns, type Command, type Listing, printProblem } from './command';
import { releaseInput } from './input';
import { standardOutput } from './output';

const OWN: Readonly<Record<string, Listing>> = {
  inspect: { summary: 'Show what a PKI file holds.', load: () => import('./inspect') },
  lint: { summary: 'Check configs and PKI files.', load: () => import('./lint') },
  expiry: { summary: 'List certificates by when they expire.', load: () => import('./expiry') },
  connect: { summary: 'Say what is wrong with a live TLS server.', load: () => import('./connect') },
  s_client: { summary: "Talk to a TLS server, with OpenSSL's options.", load: () => import('./s-client') },
  conf: { summary: 'Print a config with its includes and variables resolved.', load: () => import('./conf') },
  export: {
    summary: 'Print an object as a config or as genconf, or a clean copy of a file.',
    load: () => import('./export'),
  },
  convert: {
    summary: 'Write keys and certificates in another format, or for a program.',
    load: () => import('./convert'),
  },
  list: { summary: "List a CA's certificates.", load: () => import('./list') },
  completion: {
    summary: 'Print the completions for bash, zsh, fish or PowerShell.',
    load: async () => (await import('./completion')).completionOf(await allCommands()),
  },
  lsp: { summary: 'Run the language server, for other editors.', load: () => import('./lsp') },
};

const OPENSSL = Object.entries(OPERATIONS).map(([name, { summary, load }]): [string, Listing] => {
  const run: Command = async words =>
    (await import('./operation')).runOperation(name, summary, await load(), words);
  return [name, { summary, load: () => Promise.resolve({ run }) }];
});

const COMMANDS = { ...OWN, ...Object.fromEntries(OPENSSL) };

/** Those that are made from the forms are loaded only when no other fits. */
const verbs = async () => (await import('./verbs')).VERB_COMMANDS;
const allCommands = async (): Promise<Record<string, Listing>> => ({ ...(await verbs()), ...COMMANDS });

async function usage(): Promise<string> {
  const rowsOf = (listings: Readonly<Record<string, Listing>>) =>
    columns(Object.entries(listings).map(([name, { summary }]) => [name, summary]));
  return `Usage: pkiw COMMAND [OPTION...]

${rowsOf(OWN)}
The editor's forms:
${rowsOf(await verbs())}
OpenSSL's commands:
${rowsOf(Object.fromEntries(OPENSSL))}
"pkiw COMMAND -help" lists a command's options.
`;
}

/** It exports these, and runs no program whose "version" does not start with OpenSSL's name. */
const isEasyRsa = () => ['EASYRSA_OPENSSL', 'EASYRSA_DIGEST'].every(name => name in process.env);

async function main([name, ...words]: readonly string[]): Promise<number> {
  if (name === 'help' && words[0] !== undefined) return main([words[0], '-help']);
  if (name === undefined || /^(-h|-{0,2}help)$/.test(name)) {
    standardOutput().write(await usage());
    return 0;
  }
  if (/^--?version$/.test(name) || (name === 'version' && words.length === 0 && !isEasyRsa())) {
    standardOutput().write(`PKI Workbench ${version}\n`);
    return 0;
  }
  const commands: Record<string, Listing> = Object.hasOwn(COMMANDS, name) ? COMMANDS : await allCommands();
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!command) {
    const longer = (await import('../core/operations/other-commands')).asOperation(name, words);
    if (longer) return main(longer);
    throw new Refusal(
      `${quote(name)} is not a command. ${suggest(name, Object.keys(commands), '"pkiw help" lists them.')}`,
    );
  }
  // OpenSSL's commands seldom need the stream. The others write to it themselves.
  if (!Object.hasOwn(OPERATIONS, name)) standardOutput();
  return (await command.load()).run(words);
}

function report(error: unknown): number {
  if (error instanceof Cancelled) {
    process.stderr.write('pkiw: cancelled. No file was changed.\n');
  } else if (error instanceof Refusal) {
    printProblem('error', error);
    return error.exitStatus ?? 1;
  } else {
    printProblem('error', { message: visible(messageOf(error)) });
  }
  return 1;
}

process.on('uncaughtException', error => process.exit(report(error)));

void Promise.resolve()
  .then(() => main(readArguments()))
  .catch(report)
  .then(status => {
    process.exitCode = status;
    releaseInput();
  });
