import type {
  ClientCapabilities,
  Connection,
  ServerCapabilities,
  TextDocuments,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Options } from './options';
import type { Workspace } from './workspace';

/** Registers its handlers, and gives the capabilities that they amount to. */
export type Feature = (server: {
  readonly connection: Connection;
  readonly documents: TextDocuments<TextDocument>;
  readonly workspace: Workspace;
  readonly client: ClientCapabilities;
  readonly options: Options;
}) => ServerCapabilities;
