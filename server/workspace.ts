import type { Connection, InitializeParams, TextDocuments } from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import type { Files } from '../core/base/host';
import { isWithin } from '../core/base/paths';
import { Refusal } from '../core/base/problem';
import { encodeText } from '../core/base/text';
import { type Analysis, analyse } from '../core/language/analyse';
import { readSettings, type Settings } from '../core/language/settings';
import { likelyDirectories, loadFromLikely } from '../core/language/working-directory';
import { disk } from '../core/node/disk';
import { machine } from '../core/node/machine';

interface Analysed {
  readonly version: number;
  readonly analysis: Promise<Analysis>;
  includes?: ReadonlySet<string>;
}

export function pathOf(uri: string): string {
  return URI.parse(uri).fsPath;
}

/** The open configs, each analysed against the editor's unsaved text and the user's settings. */
export class Workspace {
  private readonly analysed = new Map<string, Analysed>();
  private readonly settings = new Map<string, Promise<Settings>>();
  private readonly folders: readonly string[];
  private readonly trusted: boolean;
  private readonly configurable: boolean;

  constructor(
    private readonly connection: Connection,
    private readonly documents: TextDocuments<TextDocument>,
    { workspaceFolders, initializationOptions, capabilities }: InitializeParams,
  ) {
    this.folders = (workspaceFolders ?? [])
      .filter(({ uri }) => uri.startsWith('file:'))
      .map(({ uri }) => pathOf(uri));
    this.trusted = (initializationOptions as { trusted?: unknown } | null | undefined)?.trusted !== false;
    this.configurable = capabilities.workspace?.configuration === true;
  }

  analysisOf(document: TextDocument): Promise<Analysis> {
    const known = this.analysed.get(document.uri);
    if (known?.version === document.version) return known.analysis;
    const entry: Analysed = {
      version: document.version,
      analysis: this.load(document.uri, document.getText()).then(analysis => {
        entry.includes = analysis.config.includes;
        return analysis;
      }),
    };
    this.analysed.set(document.uri, entry);
    return entry.analysis;
  }

  /** Drops what is known of a file and of the configs that include it, and gives those of them that are open. */
  invalidate(uri: string): TextDocument[] {
    const path = pathOf(uri);
    const stale = this.documents.all().filter(document => {
      const includes = this.analysed.get(document.uri)?.includes ?? [];
      return document.uri === uri || [...includes].some(included => isWithin(included, path));
    });
    for (const key of [uri, ...stale.map(document => document.uri)]) this.analysed.delete(key);
    return stale;
  }

  invalidateAll(): TextDocument[] {
    this.analysed.clear();
    this.settings.clear();
    return this.documents.all();
  }

  private async load(uri: string, text: string): Promise<Analysis> {
    const path = pathOf(uri);
    const { workingDirectory, environment } = await this.settingsFor(uri);
    const folder = this.folders.find(candidate => isWithin(candidate, path)) ?? this.folders[0];
    const surroundings = { files: this.files(), environment: { ...machine().environment, ...environment } };
    return analyse(
      await loadFromLikely({ path, text }, likelyDirectories(path, folder, workingDirectory), surroundings),
    );
  }

  private settingsFor(scopeUri: string): Promise<Settings> {
    const ask = async () =>
      readSettings(
        this.configurable
          ? await this.connection.workspace.getConfiguration({ scopeUri, section: 'pki' })
          : {},
      );
    const settings = this.settings.get(scopeUri) ?? ask();
    this.settings.set(scopeUri, settings);
    return settings;
  }

  private files(): Files {
    const open = (path: string) =>
      this.documents.all().find(({ uri }) => uri.startsWith('file:') && pathOf(uri) === path);
    const permitted = async (path: string) => {
      if (!this.trusted && !(await this.holds(path))) {
        throw new Refusal(
          'This is outside the workspace, so Restricted Mode does not read it. Trust the workspace to have it checked.',
        );
      }
      return path;
    };
    return {
      kind: async path => disk.kind(await permitted(path)),
      list: async path => disk.list(await permitted(path)),
      async read(path, limit) {
        const document = open(await permitted(path));
        return document ? encodeText(document.getText()) : disk.read(path, limit);
      },
    };
  }

  /** A link inside the workspace may lead out of it. */
  private async holds(path: string): Promise<boolean> {
    if (!this.folders.some(folder => isWithin(folder, path))) return false;
    if (!(await disk.kind(path))) return true;
    const [target = path, ...folders] = await Promise.all(
      [path, ...this.folders].map(other => disk.realPath(other)),
    );
    return folders.some(folder => isWithin(folder, target));
  }
}
