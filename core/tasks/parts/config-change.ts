import type { Span } from '../../base/location';
import { Refusal } from '../../base/problem';
import { formWayOut } from '../../base/ways-out';
import { quote, visible } from '../../base/wording';
import { Authority } from '../../ca/authority';
import { isSecretKey, type Setting } from '../../conf/config';
import { readSource } from '../../conf/source';
import { quoteValue } from '../../conf/value';
import { profilesOf } from '../../language/find-authorities';
import type { Form } from '../engine/form';
import type { Script } from '../engine/script';
import { EASY_RSA, type KnownAuthority } from './authorities';

/** The scripts of easy-rsa and CA.pl have the names of a CA's files built in, and would not follow a change. */
export function requireOwnConfig({ title, origin, configText }: KnownAuthority): void {
  if (configText !== undefined || origin.endsWith(EASY_RSA))
    throw new Refusal(
      `${quote(title)} belongs to ${configText === undefined ? 'easy-rsa' : 'CA.pl'}, whose script would not follow this change. Give it a folder of its own with "PKI: Adopt CA" first.`,
    );
}

/** Changes to a CA's config that leave all its other lines as they are. */
export class ConfigChange {
  private readonly edits: (Span & { text: string })[] = [];
  private added = '';

  constructor(private readonly known: KnownAuthority) {
    requireOwnConfig(known);
  }

  private get config() {
    return this.known.authority.config;
  }

  /** The sections that this CA issues with, and that set none of `keys`. None if the config has other CAs, which may use them too. */
  profilesLacking(...keys: string[]): string[] {
    const { authority, earlierKeys } = this.known;
    const { sections } = this.config;
    if (Authority.all(this.config).length > 1 + earlierKeys.length) return [];
    const ofReq = ['x509_extensions', 'req_extensions'].map(
      key => sections.get('req')?.settings.get(key)?.value.text,
    );
    const isIssuing = (name: string) =>
      name === authority.get('x509_extensions')?.text || ![...ofReq, 'root_ca', 'v3_req'].includes(name);
    return profilesOf(authority).filter(
      name => isIssuing(name) && !keys.some(key => sections.get(name)?.settings.has(key)),
    );
  }

  /** Whole lines, for the end of the file. */
  append(lines: string): void {
    this.added += `\n${lines}`;
  }

  /** Whole lines, after the last setting of a section. */
  add(section: string, lines: string): void {
    const last = this.config.assignments.findLast(setting => setting.section === section);
    const { source } = this.config.main;
    if (last?.source.path !== source.path || this.config.sectionOf.get(last.line) !== section) {
      this.append(`[${section}]\n${lines}`);
      return;
    }
    const { end } = last.line;
    this.edits.push({ start: end, end, text: source.text[end - 1] === '\n' ? lines : `\n${lines}` });
  }

  set(section: string, key: string, value: string): void {
    const setting = this.config.sections.get(section)?.settings.get(key);
    if (setting?.source.path === this.config.main.source.path) this.replace(setting, value);
    else this.add(section, `${key} = ${quoteValue(value)}\n`);
  }

  /** Wherever a value has `old`. One that has it from a variable follows that. */
  exchange(old: string, text: string): void {
    const { assignments, variableUses } = this.config;
    for (const setting of assignments.filter(({ value }) => value.text.includes(old))) {
      const { source, line } = setting;
      const follows = variableUses.some(
        use =>
          use.source === source &&
          use.variable.start >= line.start &&
          use.variable.end <= line.end &&
          use.setting?.value.text.includes(old),
      );
      if (follows) continue;
      if (source.path !== this.config.main.source.path)
        throw setting.value.refusal(
          `This address must change, but is in an included file. Move the line into ${quote(this.known.origin)}.`,
        );
      this.replace(setting, setting.value.text.split(old).join(text));
    }
  }

  remove(section: string): void {
    const { main, sectionOf } = this.config;
    for (const line of main.lines) {
      const { statement, start, end } = line;
      if ((statement.kind === 'section' ? statement.name.text : sectionOf.get(line)) === section)
        this.edits.push({ start, end, text: '' });
    }
  }

  /** The config as it was is kept as a .old file. */
  async save(form: Form, script: Script): Promise<void> {
    const { path, text: before } = this.config.main.source;
    if ((await readSource(form.context.machine.files, path)).text !== before)
      throw new Refusal(`${quote(form.short(path))} has just changed. ${formWayOut('checkAgain')}`);
    const ended = (lines: string) => (before.includes('\r\n') ? lines.replaceAll('\n', '\r\n') : lines);
    let text = before;
    for (const edit of this.edits.toReversed().sort((a, b) => b.start - a.start))
      text = text.slice(0, edit.start) + ended(edit.text) + text.slice(edit.end);
    text += ended((text.endsWith('\n') ? '' : '\n') + this.added);
    const mayBeLogged =
      !this.config.assignments.some(({ name }) => isSecretKey(name.text)) &&
      !/pin-value/i.test(text) &&
      text.split('\n').every(line => visible(line) === line);
    script.steps.push(
      mayBeLogged
        ? { kind: 'write', path, text, isRecord: true }
        : { kind: 'unsaved', path, text, isRecord: true, what: 'the changed config' },
    );
  }

  private replace({ line: { statement } }: Setting, value: string): void {
    if (statement.kind === 'setting')
      this.edits.push({ start: statement.value.start, end: statement.value.end, text: quoteValue(value) });
  }
}
