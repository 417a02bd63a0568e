import * as vscode from 'vscode';
import { quote, visible } from '../../core/base/wording';
import type { Place } from '../../core/workspace/catalog';
import type { LookUp } from '../../core/workspace/look-ups';
import type { Origin } from '../../core/workspace/trust';
import type { Surroundings } from '../protocol';
import { trustsSystemRoots } from '../settings';
import type { WorkerThread } from '../worker/thread';

const ORIGINS: Readonly<Record<Origin, string>> = {
  public: 'a public root',
  settings: 'in pki.trustedRoots',
  system: "in this system's store",
  file: 'in this file',
  workspace: '',
};

/** What the index says of one object of a tab. The page names a file only by its number in `places`. */
export async function surroundingsOf(
  thread: WorkerThread,
  own: Place,
  sentFor: string | undefined,
): Promise<{ shown: Surroundings; places: Place[]; lacking: Uint8Array[]; lookUps: LookUp[] }> {
  const keys = await thread.run('indexQuery', own.index);
  const query = await thread.run('statusQuery', [own.index]);
  const { judged, related, emptyRoots, isCutShort, lookUps, hasSystemRoots } = await (
    await import('../workspace-index')
  ).surroundings(query, keys, own, sentFor);
  const { report: trustReport, lacking = [], description, clients } = judged ?? {};
  const places: Place[] = [];
  const pathOf = (file: string) => vscode.workspace.asRelativePath(vscode.Uri.parse(file));
  const linkTo = (place: Place) => ({
    text: place.file === own.file ? ORIGINS.file : visible(pathOf(place.file)),
    place: places.push(place) - 1,
  });
  const chain = (trustReport?.links ?? []).map(({ title, status, origin, place, crl, isRevoked }, depth) => ({
    title: title.slice(0, 200),
    status,
    origin: origin === 'file' || (depth === 0 && origin === 'workspace') ? '' : ORIGINS[origin],
    links: [
      ...(place ? [linkTo(place)] : []),
      ...(crl && isRevoked ? [{ ...linkTo(crl), text: `revoked in ${visible(pathOf(crl.file))}` }] : []),
    ],
  }));
  const notes = [
    ...(trustReport ? emptyRoots : []).map(
      file => `pki.trustedRoots names ${quote(pathOf(file))}, in which no certificate was found.`,
    ),
    ...(trustReport && trustsSystemRoots() && !hasSystemRoots
      ? [
          "pki.trustSystemRoots is on, but this VS Code cannot read the system's roots. Update it, or use pki.trustedRoots.",
        ]
      : []),
    ...(isCutShort
      ? ['The workspace has more PKI files than are indexed. Leave some out with search.exclude.']
      : []),
  ];
  return {
    shown: {
      ...(trustReport && { verdict: trustReport.verdict }),
      ...(judged && { refinement: { status: judged.status, ...(description && { description }) } }),
      lacking: lacking.map(({ title }) => title.slice(0, 200)),
      chain,
      related: related.map(relation => ({ label: relation.label, ...linkTo(relation) })),
      notes,
      clients,
    },
    places,
    lookUps,
    lacking: lacking.map(({ der }) => der),
  };
}
