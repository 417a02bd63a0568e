// The forms in which `pkiw lint` prints its findings.
import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Severity } from '../core/base/problem';
import { encodeText } from '../core/base/text';
import { capitalised, visible } from '../core/base/wording';
import { RULE_GROUPS } from '../core/checks/lint';
import { version } from '../package.json';
import { shownPath } from './command';
import { toJson } from './json';

export interface Reported {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
}

export const asLine = ({ file, line, column, severity, code, message }: Reported) =>
  `${visible(file)}:${String(line)}:${String(column)}: ${severity}: ${message} [${code}]\n`;

/** Code scanning and annotations find a file by its path from the checkout, with "/". */
const fromCheckout = (file: string) =>
  shownPath(file)
    .replaceAll(sep, '/')
    .replace(/^(\.\/)+/, '');

const percent = (character: string) =>
  Array.from(encodeText(character), byte => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');

const GITHUB_LEVELS = { error: 'error', warning: 'warning', info: 'notice', hint: 'notice' };

/** A workflow command of GitHub Actions. */
function asAnnotation({ file, line, column, severity, code, message }: Reported): string {
  const path = visible(fromCheckout(file)).replace(/[%:,]/g, percent);
  const place = `file=${path},line=${String(line)},col=${String(column)},title=${code}`;
  return `::${GITHUB_LEVELS[severity]} ${place}::${message.replace(/[%\r\n]/g, percent)}\n`;
}

const SARIF_LEVELS = { error: 'error', warning: 'warning', info: 'note', hint: 'note' };

function artifactOf(file: string) {
  const path = fromCheckout(file);
  return isAbsolute(path)
    ? { uri: pathToFileURL(path).href }
    : { uri: path.replace(/[^\w./~-]/gu, percent), uriBaseId: '%SRCROOT%' };
}

/** SARIF 2.1.0, 3.11.5 and 3.11.6: a brace would start a placeholder, and `[text](target)` a link. */
const asPlainText = (message: string) => message.replace(/[{}]/g, '$&$&').replaceAll('](', '] (');

function sarifRule(id: string) {
  const rule = Object.values(RULE_GROUPS).find(rules => Object.hasOwn(rules, id))?.[id];
  return {
    id,
    shortDescription: { text: rule?.fault ?? capitalised(id.replaceAll('-', ' ')) },
    ...(rule && { help: { text: `${rule.fault} (${rule.clause}). ${rule.fix}.` } }),
  };
}

function asSarif(findings: readonly Reported[]): string {
  const codes = [...new Set(findings.map(({ code }) => code))].sort();
  const run = {
    tool: { driver: { name: 'pkiw', fullName: 'PKI Workbench', version, rules: codes.map(sarifRule) } },
    originalUriBaseIds: { '%SRCROOT%': { uri: pathToFileURL(process.cwd() + sep).href } },
    columnKind: 'utf16CodeUnits',
    results: findings.map(({ file, line, column, severity, code, message }) => ({
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: SARIF_LEVELS[severity],
      message: { text: asPlainText(message) },
      locations: [
        {
          physicalLocation: {
            artifactLocation: artifactOf(file),
            region: { startLine: line, startColumn: column },
          },
        },
      ],
    })),
  };
  const $schema = 'https://json.schemastore.org/sarif-2.1.0.json';
  return `${toJson({ $schema, version: '2.1.0', runs: [run] })}\n`;
}

export const OUTPUTS = new Map<string, (findings: readonly Reported[]) => string>([
  ['text', findings => findings.map(asLine).join('')],
  ['json', findings => `${toJson(findings)}\n`],
  ['sarif', asSarif],
  ['github', findings => findings.map(asAnnotation).join('')],
]);
