import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import type { KnownForm } from '../cli/verbs/model';
import { verbsOf } from '../cli/verbs/table';
import { COMMON_FLAGS, fieldRowsOf, synopsisOf } from '../cli/verbs/usage';
import { RULE_GROUPS } from '../core/checks/lint';
import { OPERATIONS } from '../core/operations';
import { optionRows } from '../core/operations/options';
import { surveyForms } from './survey-forms';

const GENERATED = '<!-- `npm run docs` writes this page from tables in the source. -->';

const escaped = (text: string) => text.replace(/[|*]/g, '\\$&');

async function operations(): Promise<string> {
  const pages = await Promise.all(
    Object.entries(OPERATIONS).map(async ([name, { summary, load }]) => {
      const { options } = await load();
      const rows = optionRows(options).map(
        ([usage, help]) => `| \`${escaped(usage)}\` | ${escaped(help)} |\n`,
      );
      const refused = Object.keys(options).filter(option => options[option]?.refused);
      const note =
        refused.length > 0
          ? `\nNot supported:  ${refused.map(option => `\`-${option}\``).join(', ')}.\n`
          : '';
      return `## pkiw ${name}\n\n${summary}\n\n| Option | Meaning |\n| --- | --- |\n${rows.join('')}${note}`;
    }),
  );
  return `# Options of the OpenSSL commands\n\nLook here to see whether \`pkiw\` has an option that you use with \`openssl\`. \`pkiw COMMAND -help\` prints the same lists. [Command line](cli.md#openssls-commands) has examples, and [OpenSSL compatibility](openssl-compatibility.md) says where the two differ.\n\n${GENERATED}\n\n${pages.join('\n')}`;
}

function verbOptions(forms: Readonly<Record<string, KnownForm>>): string {
  const table = (rows: readonly (readonly [string, string])[]) =>
    `| Option | Meaning |\n| --- | --- |\n${rows.map(([usage, help]) => `| \`${usage}\` | ${escaped(help)} |\n`).join('')}`;
  const pages = verbsOf(forms).map(verb => {
    const own = fieldRowsOf(verb);
    return `## pkiw ${verb.name}\n\n${verb.summary} In the editor, this is **PKI: ${verb.title}**.\n\n\`${synopsisOf(verb)}\`\n\n${own.length > 0 ? table(own) : ''}`;
  });
  const common = Object.entries(COMMON_FLAGS).map(
    ([name, { value = '', help }]) => [`--${name} ${value}`.trim(), help] as const,
  );
  return `# Options of issue, renew and the rest\n\n${GENERATED}\n\nThese commands do in a script what the editor's forms do. [Scripting a CA](verbs.md) has examples. They share these options:\n\n${table(common)}\n${pages.join('\n')}`;
}

function lintRules(): string {
  const groups = Object.entries(RULE_GROUPS).map(([title, rules]) => {
    const entries = Object.entries(rules).map(
      ([id, { severity, clause, fault, fix }]) =>
        `### ${id}\n\n**${severity}**, ${clause}. ${escaped(`${fault}. ${fix}.`)}\n\n`,
    );
    return `## ${title}\n\n${entries.join('')}`;
  });
  return `# Lint rules\n\nEach finding about a certificate, a CSR or a CRL ends in a code, such as \`no-server-auth\`. Look it up here for the clause of the standard and the fix. [Lint](trust.md#lint) says where the rules run, and [Waivers](ci.md#waivers) how to turn one off.\n\n${GENERATED}\n\n${groups.join('')}`;
}

interface Manifest {
  readonly contributes: {
    readonly commands: readonly { command: string; title: string }[];
    readonly configuration: { properties: Record<string, { default: unknown; markdownDescription: string }> };
  };
}

function commandsAndSettings(): string {
  const { commands, configuration } = (JSON.parse(readFileSync('package.json', 'utf8')) as Manifest)
    .contributes;
  return [
    '# Commands and settings\n\n`npm run docs` makes this page from the manifest.\n',
    '## Commands\n\nPress F1 and type "PKI", or a word such as "CSR" or "PFX". The palette lists a command only where it applies: those for\nthe upkeep of a CA appear once the workspace has a CA or a config is open, and those for one certificate or key once the\nworkspace has a PKI file or you have viewed one. A key binding, a task or another extension can run any of them at any time.\n\nEach takes an optional file URI. One that acts on an object also takes, after the URI, the index of that object in the\nfile as the viewer lists it, from 0.\n\n| Id | Title |\n| --- | --- |',
    ...commands.map(({ command, title }) => `| \`${command}\` | PKI: ${title} |`),
    '\n## Settings\n\n| Setting | Default | Meaning |\n| --- | --- | --- |',
    ...Object.entries(configuration.properties).map(
      ([name, setting]) =>
        `| \`${name}\` | \`${JSON.stringify(setting.default)}\` | ${setting.markdownDescription} |`,
    ),
  ].join('\n');
}

/** The pages of docs/ that are made from tables, and the forms' fields for `pkiw`, each with its path. */
export async function referencePages(): Promise<[path: string, text: string][]> {
  const forms = await surveyForms();
  const pages = {
    'cli/verbs/fields.json': JSON.stringify(forms),
    'docs/verb-options.md': verbOptions(forms),
    'docs/operations.md': await operations(),
    'docs/lint-rules.md': lintRules(),
    'docs/commands.md': commandsAndSettings(),
  };
  return Promise.all(
    Object.entries(pages).map(async ([path, text]) => [
      path,
      await format(text, { ...(await resolveConfig(path)), filepath: path }),
    ]),
  );
}
