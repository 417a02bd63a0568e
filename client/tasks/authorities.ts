import * as vscode from 'vscode';
import { keyHolder, requireHarmless } from '../../core/ca/protection';
import type { Change } from '../../core/ca/transaction';
import {
  discoverAuthorities,
  type KnownAuthority,
  protectedFilesOf,
} from '../../core/tasks/parts/authorities';
import { referenceToRow } from '../../core/tasks/parts/rows';
import { pathOf } from '../locations';
import { machine } from '../machine';
import { authorityCandidates } from './workspace';

export async function workspaceAuthorities(): Promise<KnownAuthority[]> {
  return discoverAuthorities(await authorityCandidates(), machine());
}

const trustedAuthorities = async () => (vscode.workspace.isTrusted ? workspaceAuthorities() : []);

export async function certificateOfRow(database: vscode.Uri, serial: string) {
  return referenceToRow(pathOf(database), serial, await trustedAuthorities(), machine());
}

/** Refuses to write over a private key, or over a file of one of the workspace's CAs, with anything else. */
export async function requireReplaceable(change: Change): Promise<void> {
  const known = await trustedAuthorities();
  await requireHarmless(
    [change],
    [...known.flatMap(protectedFilesOf), keyHolder(change.path)],
    machine().files,
  );
}
