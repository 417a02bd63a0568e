import { variableIn } from '../base/environment';
import type { Surroundings } from '../base/host';
import { isAbsolute, isSamePath, join, pathFrom } from '../base/paths';
import type { Location, Source, Span } from '../base/location';
import { asRefusal, changeTo, type DiagnosticCode, type Fix, Refusal } from '../base/problem';
import { nearestOf, quote, suggestOneOf } from '../base/wording';
import {
  type Config,
  DEFAULT_SECTION,
  isSecretKey,
  type Inclusion,
  type LoadDiagnostic,
  type Resolved,
  type Section,
  type Setting,
  type VariableUse,
} from './config';
import { Excerpt } from './excerpt';
import { expand, type Scope } from './expand';
import { parseLine } from './parse';
import { type ConfigSource, encodingFaults, MAX_CONFIG_BYTES, readSource } from './source';
import { TemplateWatch, UNRENDERED_TEMPLATE } from './template';
import type { Line, SyntaxFault, SyntaxTree, Value, Word } from './tree';

const MAX_INCLUDES = 1000;
const MAX_EXPANDED_TOTAL = 8 * MAX_CONFIG_BYTES;
const MAX_DIAGNOSTICS = 500;
const DOLLAR_IN_SECRET = 'A "$" here starts a variable that has no value. For a dollar sign, write \\$.';
const PRAGMAS = ['dollarid', 'abspath', 'includedir'];

/** Reads a config as OpenSSL 3.0 does, but goes on after each fault. */
export function loadConfig(source: ConfigSource, surroundings: Surroundings): Promise<Config> {
  return new Loader(source, surroundings).load();
}

interface OpenFile {
  readonly source: ConfigSource;
  readonly lines: Line[];
}

interface OpenSection extends Section {
  readonly settings: Map<string, Setting>;
  header: Location | undefined;
}

class Loader {
  private readonly sections = new Map<string, OpenSection>();
  private readonly diagnostics: LoadDiagnostic[] = [];
  private readonly assignments: Setting[] = [];
  private readonly variableUses: VariableUse[] = [];
  private readonly inclusions: Inclusion[] = [];
  private readonly sectionOf = new Map<Line, string>();
  private readonly trees: SyntaxTree[] = [];
  private readonly includes = new Set<string>();
  private readonly includedAt = new Map<Source, Location>();
  private readonly switches = { dollarid: false, abspath: false };
  private includeDirectory: string | undefined;
  private section = this.open(DEFAULT_SECTION);
  private whole = true;
  private stopped = false;
  private readonly spent = { files: 0, read: 0, expanded: 0 };

  private readonly scope: Scope;
  private file: OpenFile;
  private readonly parents: OpenFile[] = [];
  /** The folder being included. As in OpenSSL, its next file starts whenever any file ends. */
  private folder: { readonly paths: string[]; readonly origin: Location } | undefined;
  private readonly template = new TemplateWatch();
  private inTemplateLine = false;
  private inSecretLine = false;

  constructor(
    source: ConfigSource,
    private readonly surroundings: Surroundings,
  ) {
    this.file = { source, lines: [] };
    this.scope = {
      sections: this.sections,
      uses: this.variableUses,
      declared: surroundings.declared ?? {},
      environment: surroundings.environment,
      fail: (code, span, message) => {
        this.fail(code, this.locate(span), message);
      },
    };
  }

  async load(): Promise<Config> {
    const main = this.file;
    this.begin(main.source);
    while (!this.stopped) {
      const pending = this.readLines();
      if (pending) {
        await pending;
      } else if (!(await this.nextInFolder())) {
        const parent = this.parents.pop();
        if (!parent) break;
        this.file = parent;
      }
    }
    const {
      trees,
      sectionOf,
      sections,
      diagnostics,
      assignments,
      variableUses,
      inclusions,
      includes,
      includedAt,
      whole,
    } = this;
    const variables = new Set(variableUses.flatMap(({ setting }) => setting ?? []));
    return {
      main,
      directory: this.surroundings.directory,
      trees,
      sectionOf,
      sections,
      diagnostics,
      assignments,
      variableUses,
      inclusions,
      variables,
      includes,
      includedAt,
      whole,
    };
  }

  /** Goes on in the open file, to its end or to an include, which is then still to be waited for. */
  private readLines(): Promise<void> | undefined {
    const { source, lines } = this.file;
    let offset = lines.at(-1)?.end ?? 0;
    while (offset < source.text.length && !this.stopped) {
      const line = parseLine(source.text, offset, this.switches.dollarid);
      offset = line.end;
      lines.push(line);
      this.sectionOf.set(line, this.section.name);
      const pending = this.apply(line);
      if (pending) return pending;
    }
    return undefined;
  }

  private apply(line: Line): Promise<void> | undefined {
    const { statement } = line;
    this.inTemplateLine = this.template.touches(line);
    this.inSecretLine =
      statement.kind === 'setting' && (isSecretKey(statement.key.text) || /pin-value=/i.test(line.text));
    for (const fault of line.faults) this.reportSyntax(fault);
    switch (statement.kind) {
      case 'section':
        this.section = this.open(statement.name.text);
        this.section.header ??= this.locate(statement.name);
        return undefined;
      case 'setting':
        this.set(statement.section?.text ?? this.section.name, statement.key, statement.value, line);
        return undefined;
      case 'pragma':
        this.pragma(statement.name, statement.value);
        return undefined;
      case 'include':
        return this.include(
          this.expand(statement.path, statement.section?.text ?? this.section.name),
          statement.path,
        );
      default:
        return undefined;
    }
  }

  private open(name: string): OpenSection {
    const section = this.sections.get(name) ?? { name, settings: new Map(), header: undefined };
    this.sections.set(name, section);
    return section;
  }

  private set(section: string, key: Word, written: Value, line: Line): void {
    const location = this.locate(key);
    const { value, certain, concealed } = this.expand(written, section);
    const setting = {
      value,
      certain,
      concealed,
      name: new Excerpt(key.text, () => location),
      section,
      source: this.file.source,
      line,
    };
    this.assignments.push(setting);
    const { settings } = this.open(section);
    settings.delete(key.text);
    settings.set(key.text, setting);
  }

  private expand(written: Value, section: string): Resolved {
    const { value, certain, concealed } = expand(written, this.file.source, section, this.scope);
    this.spent.expanded += value.text.length;
    if (this.spent.expanded > MAX_EXPANDED_TOTAL) {
      this.stop(
        this.locate(written),
        'Variables expand this config past the limit of 64 MB. Shorten the values.',
      );
    }
    return { value, certain: certain && !this.inTemplateLine, concealed: concealed || this.inSecretLine };
  }

  private pragma(name: Word, value: Word): void {
    if (name.text === 'includedir') {
      this.includeDirectory = value.text;
    } else if (name.text !== 'dollarid' && name.text !== 'abspath') {
      const message = `OpenSSL ignores the pragma ${quote(name.text)}. ${suggestOneOf(name.text, PRAGMAS)}`;
      this.warn(
        'unknown-pragma',
        this.locate(name),
        message,
        changeTo(this.locate(name), ...nearestOf(name.text, PRAGMAS)),
      );
    } else if (/^(on|true|off|false)$/i.test(value.text)) {
      this.switches[name.text] = /^(on|true)$/i.test(value.text);
    } else {
      const message = `${name.text} cannot be ${quote(value.text)}. Use on, off, true or false.`;
      this.fail('invalid-pragma', this.locate(value), () => message);
    }
  }

  private async include({ value, certain, concealed }: Resolved, written: Value): Promise<void> {
    const { files, directory, environment } = this.surroundings;
    const origin = this.locate(written);
    const prefix = variableIn(environment, 'OPENSSL_CONF_INCLUDE') ?? this.includeDirectory;
    const named = prefix === undefined || isAbsolute(value.text) ? value.text : `${prefix}/${value.text}`;
    if (this.switches.abspath && !isAbsolute(named)) {
      const message = `${quote(written.text)} is a relative path, which abspath:on forbids. Write the whole path.`;
      this.diagnostics.push({
        code: 'include-not-absolute',
        location: origin,
        message,
        fatal: true,
        severity: certain ? 'error' : 'warning',
      });
      return;
    }
    const path = pathFrom(directory, named);
    this.includes.add(path);
    try {
      const kind = named === '' ? undefined : await files.kind(path);
      if (!concealed)
        this.inclusions.push({
          location: origin,
          path,
          relative: !isAbsolute(named),
          found: kind !== undefined,
        });
      if (kind === 'file') {
        const parent = this.file;
        if (await this.enter(path, origin, [...this.parents, parent])) this.parents.push(parent);
      } else if (kind === undefined) {
        const hint = isAbsolute(named)
          ? ''
          : " A relative path starts at the working directory, not at this file's.";
        const cause = /\\[\w.]/.test(written.text)
          ? `A backslash is an escape, so OpenSSL looks for ${concealed ? 'another file' : quote(value.text)}, and goes on without it. Write "/" or two backslashes.`
          : `${quote(written.text)} does not exist, and OpenSSL goes on without it.${hint} Correct the path.`;
        this.skip(origin, cause);
      } else if (kind === 'stream') {
        this.skip(
          origin,
          `${quote(written.text)} is a device or a pipe, which is not read. Include a file or a folder.`,
        );
      } else if (this.folder) {
        this.skip(
          origin,
          'OpenSSL skips a folder that is included from within an included folder. Name its files one by one.',
        );
      } else {
        const names = (await files.list(path)).filter(name => /.\.co?nf$/is.test(name));
        this.folder = { paths: names.map(name => join(path, name)), origin };
        this.parents.push(this.file);
        this.file = { source: { path, text: '' }, lines: [] };
      }
    } catch (error) {
      this.skip(origin, asRefusal(error).message);
    }
  }

  private async nextInFolder(): Promise<boolean> {
    while (this.folder && !this.stopped) {
      const path = this.folder.paths.shift();
      if (path === undefined) this.folder = undefined;
      else if ((await this.surroundings.files.kind(path)) !== 'file') continue;
      else if (await this.enter(path, this.folder.origin, this.parents)) return true;
    }
    return false;
  }

  /** Makes the file at `path` the one being read. */
  private async enter(path: string, origin: Location, includers: readonly OpenFile[]): Promise<boolean> {
    this.includes.add(path);
    if (includers.some(({ source }) => isSamePath(source.path, path))) {
      this.fail('include-cycle', origin, () => `This file ends up including itself. Remove this .include.`);
      return false;
    }
    if (++this.spent.files > MAX_INCLUDES) {
      this.stop(
        origin,
        'More than 1,000 files are included, which is the limit. Look for includes that repeat.',
      );
      return false;
    }
    const source = await readSource(this.surroundings.files, path).catch(asRefusal);
    if (!(source instanceof Refusal)) this.begin(source, origin);
    else if (source.code === 'limit-exceeded') this.stop(origin, source.message);
    else this.skip(origin, source.message);
    return !(source instanceof Refusal);
  }

  private begin(source: ConfigSource, origin?: Location): void {
    if (origin) {
      this.file = { source, lines: [] };
      this.includedAt.set(source, this.includedAt.get(origin.source) ?? origin);
    }
    this.trees.push(this.file);
    this.inTemplateLine = false;
    this.spent.read += source.text.length;
    if (this.spent.read > MAX_CONFIG_BYTES) {
      this.stop(
        origin ?? this.locate({ start: 0, end: 0 }),
        'A config and its includes are read up to 8 MB. Make them smaller.',
      );
      return;
    }
    for (const fault of encodingFaults(source)) this.reportSyntax(fault);
    if (origin && source.text.startsWith('\ufeff')) {
      const message =
        'OpenSSL cannot read an included file that starts with a byte-order mark. Save it as UTF-8 without one.';
      this.fail('file-encoding', this.locate({ start: 0, end: 1 }), () => message);
    }
  }

  private locate({ start, end }: Span): Location {
    return { source: this.file.source, start, end };
  }

  private reportSyntax({ code, message, fatal, ...span }: SyntaxFault): void {
    if (fatal) this.fail(code, this.locate(span), () => message);
    else if (!this.inTemplateLine) this.warn(code, this.locate(span), message);
  }

  /** OpenSSL refuses the file here. That is an error only if it would on any machine. */
  private fail(code: DiagnosticCode, location: Location, explain: () => string): void {
    if (this.diagnostics.length >= MAX_DIAGNOSTICS && this.diagnostics.some(({ fatal }) => fatal)) return;
    // With a section's name in it, it is a variable and no part of a passphrase.
    const qualified = location.source.text.slice(location.start, location.end).includes('::');
    const hidden =
      this.inSecretLine && !qualified && (code === 'undefined-variable' || code === 'unclosed-variable');
    const message = this.inTemplateLine ? UNRENDERED_TEMPLATE : hidden ? DOLLAR_IN_SECRET : explain();
    if (this.inTemplateLine) [code, this.whole] = ['template-placeholder', false];
    // These have one cure however often they recur, so they are said once.
    const outside = code === 'unset-environment-variable' || code === 'template-placeholder';
    if (outside && this.diagnostics.some(earlier => earlier.message === message)) return;
    const severity = outside || (code === 'undefined-variable' && !this.whole) ? 'warning' : 'error';
    this.diagnostics.push({ code, severity, location, message, fatal: true });
  }

  private warn(code: DiagnosticCode, location: Location, message: string, fixes: readonly Fix[] = []): void {
    if (this.diagnostics.length >= MAX_DIAGNOSTICS) return;
    this.diagnostics.push({ code, severity: 'warning', location, message, fixes, fatal: false });
  }

  private skip(origin: Location, message: string): void {
    this.whole = false;
    this.warn('include-not-read', origin, message);
  }

  private stop(location: Location, message: string): void {
    [this.stopped, this.whole] = [true, false];
    this.diagnostics.push({ code: 'limit-exceeded', severity: 'error', location, message, fatal: true });
  }
}
