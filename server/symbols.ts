import { DocumentHighlightKind, LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import type { Location } from '../core/base/location';
import { attempt, Refusal } from '../core/base/problem';
import {
  checkRenameable,
  type Named,
  type Occurrence,
  occurrenceAt,
  occurrencesLike,
  occurrencesOf,
  rename,
  sharedWith,
} from '../core/language/features/symbols';
import { workspaceEdit } from './edits';
import type { Feature } from './feature';
import { identityOf } from './locations';
import { rangeOf } from './ranges';
import type { OpenConfig } from './workspace';

/** Two configs may reach one file by two paths. */
function placeKeys(): (location: Location) => string {
  const identities = new Map<string, string>();
  return ({ source: { path }, start }) => {
    const identity = identities.get(path) ?? identityOf(path);
    identities.set(path, identity);
    return `${String(start)} ${identity}`;
  };
}

/** Answers about what is at the cursor, in every config that shares it. */
function everywhere<T>(answer: (config: OpenConfig, all: Named[], target: Occurrence) => T) {
  return async (config: OpenConfig, offset: number) => {
    const target = occurrenceAt(config, offset);
    if (!target) return undefined;
    const all = sharedWith({ analysis: config.analysis, target }, await config.neighbours(), placeKeys());
    const result = attempt(() => answer(config, all, target));
    if (result instanceof Refusal) throw new ResponseError(LSPErrorCodes.RequestFailed, result.message);
    return result;
  };
}

function inConfig(config: OpenConfig, offset: number): Occurrence[] | undefined {
  const target = occurrenceAt(config, offset);
  return target && occurrencesLike(config.analysis, target);
}

const placeOf = ({ uriOf }: OpenConfig, { location }: Occurrence) => ({
  uri: uriOf(location.source),
  range: rangeOf(location),
});

/** Definition, references, highlights and rename, of sections and variables. */
export const symbols: Feature = server => {
  const { connection, workspace, client } = server;
  connection.onDefinition((request, token) =>
    workspace.about(request, token, (config, offset) =>
      inConfig(config, offset)
        ?.filter(({ defines }) => defines)
        .map(found => placeOf(config, found)),
    ),
  );
  connection.onDocumentHighlight((request, token) =>
    workspace.about(request, token, (config, offset) =>
      inConfig(config, offset)
        ?.filter(({ location }) => location.source.path === config.tree.source.path)
        .map(({ location, defines }) => ({
          range: rangeOf(location),
          kind: defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    ),
  );
  connection.onReferences((request, token) =>
    workspace.afresh(
      request,
      token,
      everywhere((config, all) =>
        occurrencesOf(all, placeKeys())
          .filter(({ defines }) => !defines || request.context.includeDeclaration)
          .map(found => placeOf(config, found)),
      ),
    ),
  );
  connection.onPrepareRename((request, token) =>
    workspace.afresh(
      request,
      token,
      everywhere((_, all, target) => {
        checkRenameable(all);
        return { range: rangeOf(target.location), placeholder: target.name };
      }),
    ),
  );
  connection.onRenameRequest((request, token) =>
    workspace.afresh(
      request,
      token,
      everywhere((config, all) => workspaceEdit(rename(all, request.newName, placeKeys()), config, server)),
    ),
  );
  return {
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
  };
};
