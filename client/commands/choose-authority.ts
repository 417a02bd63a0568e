import { dirname } from 'node:path';
import * as vscode from 'vscode';
import type { Host } from '../../core/base/host';
import { asRefusal, Cancelled, Refusal } from '../../core/base/problem';
import { quote } from '../../core/base/wording';
import { Excerpt } from '../../core/conf/excerpt';
import { readSource } from '../../core/conf/source';
import { ObjectFile } from '../../core/containers/object-file';
import { ownerOf } from '../../core/inspect/objects/certificate';
import { findAuthorities, type FoundAuthority } from '../../core/language/find-authorities';
import { isOpenSslConfig } from '../../core/language/recognise';
import { readSettings } from '../../core/language/settings';
import { likelyDirectories } from '../../core/language/working-directory';
import { machine } from '../../core/node/machine';
import { NOBODY } from '../../core/operations/unattended';
import { inert } from '../notifications';
import { findFiles } from '../workspace-files';

export interface ChosenAuthority extends FoundAuthority {
  /** The name in its certificate, or else its section's. */
  readonly title: string;
  readonly host: Host;
  /** The config that this one's files were found beside, when they are not in its own folder. */
  readonly sharedWith?: string | undefined;
}

const TITLE = 'Sign Certificate Request';

async function authoritiesIn(uri: vscode.Uri): Promise<ChosenAuthority[]> {
  const { workingDirectory, environment } = readSettings(
    vscode.workspace.getConfiguration(undefined, uri).get('pki'),
  );
  const base = { ...machine(), ...NOBODY, environment: { ...machine().environment, ...environment } };
  const source = await readSource(base.files, uri.fsPath).catch(asRefusal);
  if (source instanceof Refusal || !isOpenSslConfig(source.text)) return [];
  const folder = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.workspace.workspaceFolders?.[0];
  const found = await findAuthorities(
    source,
    likelyDirectories(uri.fsPath, folder?.uri.fsPath, workingDirectory),
    base,
  );
  return Promise.all(
    found.map(async authority => {
      const host = { ...base, directory: authority.directory };
      const path = authority.certificatePath;
      const isFile = path !== undefined && (await host.files.kind(path)) === 'file';
      const certificate = isFile
        ? await new ObjectFile(new Excerpt(path), '', host).certificate().catch(asRefusal)
        : undefined;
      return {
        ...authority,
        host,
        title: !certificate || certificate instanceof Refusal ? authority.section : ownerOf(certificate),
      };
    }),
  );
}

/** The workspace's one CA, or else one that the user picks. */
export async function chooseAuthority(): Promise<ChosenAuthority> {
  const found: ChosenAuthority[] = [];
  for (const uri of await findFiles('**/*.{cnf,conf,cfg,config}')) found.push(...(await authoritiesIn(uri)));
  const atHome = ({ configPath, directory }: ChosenAuthority) => dirname(configPath) === directory;
  const ownerOfFiles = ({ certificatePath }: ChosenAuthority) =>
    found.find(other => atHome(other) && other.certificatePath === certificatePath)?.configPath;
  const marked = found.map(authority =>
    atHome(authority) ? authority : { ...authority, sharedWith: ownerOfFiles(authority) },
  );
  return chooseAmong(marked, 'No config in this workspace defines a CA');
}

async function chooseAmong(found: readonly ChosenAuthority[], whyNone: string): Promise<ChosenAuthority> {
  const [only, ...others] = found.length === 1 ? found : found.filter(({ filesPresent }) => filesPresent > 0);
  if (only && others.length === 0) return only;

  const items = found
    .toSorted((a, b) => b.filesPresent - a.filesPresent)
    .map(authority => ({
      label: inert(authority.title),
      description: inert(`${vscode.workspace.asRelativePath(authority.configPath)} [${authority.section}]`),
      ...(authority.filesPresent < 3 && {
        detail: '$(warning) Its database, certificate or key was not found',
      }),
      ...(authority.sharedWith && {
        detail: inert(`Uses the files of ${vscode.workspace.asRelativePath(authority.sharedWith)}`),
      }),
      authority,
    }));
  const browse = { label: '$(folder-opened) Choose a config file…', alwaysShow: true, authority: undefined };
  const placeHolder = found.length > 0 ? 'Which CA should sign?' : whyNone;
  const picked = await vscode.window.showQuickPick([...items, browse], {
    title: TITLE,
    placeHolder,
    matchOnDescription: true,
    ignoreFocusOut: true,
  });
  if (picked?.authority) return picked.authority;
  const [uri] =
    (picked && (await vscode.window.showOpenDialog({ title: TITLE, openLabel: 'Choose Config' }))) ?? [];
  if (!uri) throw new Cancelled();
  return chooseAmong(
    await authoritiesIn(uri),
    `${quote(vscode.workspace.asRelativePath(uri))} has no section with a database and a private_key`,
  );
}
