import type {
  CancellationToken,
  Connection,
  InitializeParams,
  TextDocumentPositionParams,
  TextDocuments,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { machine } from '#local';
import type { Source } from '../core/base/location';
import { dirname, isWithin, relative, sep } from '../core/base/paths';
import { asRefusal, type Diagnostic, Refusal } from '../core/base/problem';
import { RELEASE_VARIABLE, findRelease } from '../core/base/release';
import { type Config } from '../core/conf/config';
import { type ConfigSource, readSource } from '../core/conf/source';
import { analyse, type Analysis } from '../core/language/analyse';
import { diagnose } from '../core/language/diagnose';
import type { Document } from '../core/language/features/place';
import { configsIn, configsUnder, includersOf, loadIncluders, treeOf } from '../core/language/includers';
import { isOpenSslConfig, mayBePart } from '../core/language/recognise';
import { readSettings, type Settings } from '../core/language/settings';
import { likelyDirectories, loadFromLikely } from '../core/language/working-directory';
import { readWaivers } from '../core/workspace/waivers';
import { unlessCancelled } from './cancellation';
import { identityOf, isStored, pathOf, readThrough, savedFiles, uriOfPath } from './locations';
import type { Options } from './options';
import { type View, viewOf } from './view';
import { includeWatcher } from './watchers';

export interface OpenConfig extends Document {
  readonly diagnostics: () => Promise<Diagnostic[]>;
  /** The workspace's other configs that include a file, and so may share one with this. */
  readonly neighbours: () => Promise<Analysis[]>;
  /** The URI of this file, or of another file of its config. */
  readonly uriOf: (source: Source) => string;
}

interface Analysed {
  readonly version: number;
  /** It is worked out when it is first asked for, from the text of that version. */
  readonly config: () => Promise<OpenConfig>;
  /** The paths that it was made from. */
  inputs?: readonly string[];
}

/** What is known of a file from outside its text. It is kept while only that text changes. */
interface FileFacts {
  readonly includer: string | undefined;
  readonly utf16: boolean;
}

/** A copy, as each look at the real one is a call into the system. */
const INHERITED = { ...machine().environment };

type Load = (source: ConfigSource) => Promise<Config>;
type Reach = 'near' | 'all';
type Request = Pick<TextDocumentPositionParams, 'textDocument'> & Partial<TextDocumentPositionParams>;
type Answer<T> = (config: OpenConfig, offset: number) => T | undefined | Promise<T | undefined>;

/** The open configs, each analysed against the editor's unsaved text and the user's settings. */
export class Workspace {
  private readonly analysed = new Map<string, Analysed>();
  /** Each open file's last analysis, of whatever text. It spares the next one work. */
  private readonly latest = new Map<string, Analysis>();
  private readonly fileFacts = new Map<string, Promise<FileFacts>>();
  private readonly settings = new Map<string, Promise<Settings>>();
  private readonly folders: readonly string[];
  private readonly view: View;
  private readonly configurable: boolean;
  private readonly watch: (paths: Iterable<string>) => void;
  /** The settings of a client that sends them, and cannot be asked. */
  private sentSettings: unknown;

  constructor(
    private readonly connection: Connection,
    private readonly documents: TextDocuments<TextDocument>,
    parameters: InitializeParams,
    private readonly options: Options,
  ) {
    const { workspaceFolders, capabilities } = parameters;
    // A client from before LSP 3.6 names its one folder so.
    const { rootUri } = parameters as { rootUri?: string | null };
    const folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    if (options.vscode) readThrough(connection, folders);
    this.folders = folders.filter(isStored).map(pathOf);
    this.view = viewOf(() => documents.all(), options.trusted ? undefined : this.folders);
    this.configurable = capabilities.workspace?.configuration === true;
    this.watch = includeWatcher(connection, capabilities, this.view.files);
  }

  /** Answers a request about an open file, with null when the file is not open. */
  async about<T>(
    { textDocument, position }: Request,
    token: CancellationToken,
    answer: Answer<T>,
  ): Promise<T | null> {
    const document = this.documents.get(textDocument.uri);
    if (!document) return null;
    const offset = position ? document.offsetAt(position) : 0;
    const { config } = this.entryFor(document);
    await unlessCancelled(token);
    return (await answer(await config(), offset)) ?? null;
  }

  /**
   * The same from each file as it is now: on disk, or unsaved in an editor of any language. It is for an answer that
   * must not rest on an earlier text, such as an edit. The file itself need not be open.
   */
  async afresh<T>(
    { textDocument: { uri }, position }: Request,
    token: CancellationToken,
    answer: Answer<T>,
  ): Promise<T | null> {
    const document = this.documents.get(uri);
    const offset = position && document ? document.offsetAt(position) : 0;
    const typed = document?.getText();
    await unlessCancelled(token);
    const others = this.options.vscode
      ? await this.connection.sendRequest<{ uri: string; text: string }[]>('pki/unsavedTexts')
      : [];
    const view = viewOf(
      () => [
        ...this.documents.all(),
        ...others.map(other => ({ uri: other.uri, getText: () => other.text })),
      ],
      this.options.trusted ? undefined : this.folders,
    );
    const saved =
      typed === undefined && isStored(uri)
        ? await readSource(view.files, pathOf(uri)).catch(asRefusal)
        : undefined;
    const text = saved instanceof Refusal ? undefined : (typed ?? saved?.text);
    if (text === undefined) return null;
    if (saved) this.watch([pathOf(uri)]);
    return (await answer(await this.load(uri, text, view), offset)) ?? null;
  }

  configOf(document: TextDocument): Promise<OpenConfig> {
    return this.entryFor(document).config();
  }

  /** Whether one of OpenSSL's configs includes the file. */
  async isIncluded(uri: string): Promise<boolean> {
    const { load } = await this.loaderFor(uri, this.view);
    const includers = await includersOf(
      pathOf(uri),
      await this.includers(uri, this.view, load, 'all'),
      this.view.files,
    );
    return includers.some(({ trees }) => trees.some(({ source }) => isOpenSslConfig(source.text)));
  }

  private entryFor(document: TextDocument): Analysed {
    const { uri, version } = document;
    const known = this.analysed.get(uri);
    if (known?.version === version) return known;
    const text = document.getText();
    const load = async () => {
      const config = await this.load(uri, text, this.view);
      const { main, includes } = config.analysis.config;
      entry.inputs = [main.source.path, ...includes];
      return config;
    };
    let loading: Promise<OpenConfig> | undefined;
    const entry: Analysed = { version, config: () => (loading ??= load()) };
    this.analysed.set(uri, entry);
    return entry;
  }

  /** After an edit of a file: drops what rests on it, and gives the open files that are thereby stale. */
  edited(document: TextDocument): TextDocument[] {
    const path = pathOf(document.uri);
    const mayInclude = document.getText().includes('.include');
    const holdsEdited = (input: string) =>
      isWithin(input, path) || [path, dirname(path)].map(identityOf).includes(identityOf(input));
    const stale = this.documents.all().filter(({ uri }) => {
      const inputs = this.analysed.get(uri)?.inputs;
      return uri === document.uri || mayInclude || !inputs || inputs.some(holdsEdited);
    });
    for (const { uri } of stale) {
      this.analysed.delete(uri);
      if (uri !== document.uri) this.fileFacts.delete(uri);
    }
    return stale;
  }

  /** After a change to the disk or the settings. */
  invalidateAll(sentSettings?: unknown): TextDocument[] {
    this.sentSettings = sentSettings ?? this.sentSettings;
    for (const cache of [this.analysed, this.latest, this.fileFacts, this.settings]) cache.clear();
    return this.documents.all();
  }

  /** How a file and the configs around it are loaded. */
  private async loaderFor(uri: string, { files }: View) {
    const path = pathOf(uri);
    const { workingDirectory, environment: declared, ignoredRules, release } = await this.settingsFor(uri);
    const folder = this.folders.find(candidate => isWithin(candidate, path)) ?? this.folders[0];
    const directoriesOf = (source: Source) => likelyDirectories(source.path, folder, workingDirectory);
    const surroundings = {
      files,
      environment: Object.keys(declared).length > 0 ? { ...INHERITED, ...declared } : INHERITED,
      declared,
    };
    const load = (source: ConfigSource) => loadFromLikely(source, directoriesOf(source), surroundings);
    const target = release ?? findRelease(surroundings.environment[RELEASE_VARIABLE] ?? '');
    return { load, surroundings, directoriesOf, ignoredRules, target };
  }

  private async load(uri: string, text: string, view: View): Promise<OpenConfig> {
    const path = pathOf(uri);
    const { files } = view;
    const { load, surroundings, directoriesOf, ignoredRules, target } = await this.loaderFor(uri, view);
    const facts = this.fileFacts.get(uri) ?? this.findFileFacts(uri, text, load);
    this.fileFacts.set(uri, facts);
    const { includer, utf16 } = await facts;
    const outer =
      includer === undefined || utf16 ? undefined : await readSource(files, includer).catch(asRefusal);
    const whole = outer && !(outer instanceof Refusal) ? await load(outer) : undefined;
    const found = whole && (await treeOf(whole, path, files));
    const part = found?.source.text === text ? found : undefined;
    const config = whole && part ? whole : await load({ path, text, utf16 });

    this.watch(config.includes);
    const analysis = analyse(config, target, this.latest.get(uri));
    if (this.documents.get(uri)) this.latest.set(uri, analysis);
    const tree = part ?? config.main;
    const whereabouts = { files, directories: directoriesOf(config.main.source) };
    let diagnostics: Promise<Diagnostic[]> | undefined;
    return {
      analysis,
      tree,
      whereabouts,
      surroundings,
      declared: Object.keys(surroundings.declared),
      diagnostics: () =>
        (diagnostics ??= diagnose(analysis, tree.source, whereabouts, ignoredRules).then(all =>
          this.unwaived(uri, all),
        )),
      neighbours: async () => (await this.includers(uri, view, load, 'all')).map(other => analyse(other)),
      uriOf: source =>
        source.path === tree.source.path ? uri : (view.openAt(source.path)?.uri ?? uriOfPath(source.path)),
    };
  }

  private async unwaived(uri: string, diagnostics: Diagnostic[]): Promise<Diagnostic[]> {
    const waivers = await readWaivers((await this.settingsFor(uri)).waivers);
    const folder = this.folders.find(candidate => isWithin(candidate, pathOf(uri)));
    if (folder === undefined) return diagnostics;
    return diagnostics.filter(
      ({ code, location }) => !waivers(relative(folder, location.source.path).replaceAll(sep, '/'))(code),
    );
  }

  private async findFileFacts(uri: string, text: string, load: Load): Promise<FileFacts> {
    const path = pathOf(uri);
    if (!isStored(uri) || (await savedFiles.kind(path).catch(asRefusal)) !== 'file')
      return { includer: undefined, utf16: false };
    const find = async (reach: Reach) =>
      (await includersOf(path, await this.includers(uri, this.view, load, reach), this.view.files))[0];
    // The whole workspace is searched only for a file that makes no sense alone.
    const includer =
      (await find('near')) ?? (isOpenSslConfig(text) || !mayBePart(text) ? undefined : await find('all'));
    // An editor sends text, and does not say how the file is saved.
    const saved = await readSource(savedFiles, path).catch(asRefusal);
    return {
      includer: includer?.main.source.path,
      utf16: !(saved instanceof Refusal) && saved.utf16 === true,
    };
  }

  /** The configs that include anything. Those that are open, beside the file or in a folder above it are near. */
  private async includers(uri: string, { files }: View, load: Load, reach: Reach): Promise<Config[]> {
    const path = pathOf(uri);
    const folder = this.folders.find(candidate => isWithin(candidate, path)) ?? this.folders[0];
    const candidates = [
      ...this.documents.keys().filter(isStored).map(pathOf),
      ...(isStored(uri) ? await configsIn(likelyDirectories(path, folder), files) : []),
      ...(reach === 'all' ? await configsUnder(this.folders, files) : []),
    ];
    return loadIncluders(
      reach === 'all' ? candidates : candidates.filter(other => other !== path),
      files,
      load,
    );
  }

  private settingsFor(scopeUri: string): Promise<Settings> {
    const ask = async () =>
      readSettings(
        this.configurable
          ? await this.connection.workspace.getConfiguration({ scopeUri, section: 'pki' })
          : this.sentSettings,
      );
    const settings = this.settings.get(scopeUri) ?? ask();
    this.settings.set(scopeUri, settings);
    return settings;
  }
}
