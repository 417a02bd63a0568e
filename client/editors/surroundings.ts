import * as vscode from 'vscode';
import { isSamePath } from '../../core/base/paths';
import { firstFew, quote, visible } from '../../core/base/wording';
import type { Status } from '../../core/inspect/model';
import type { Place } from '../../core/workspace/catalog';
import type { LookUp } from '../../core/workspace/look-ups';
import type { OwnPlace } from '../../core/workspace/relations';
import { ROUTES } from '../../core/workspace/servers/names';
import type { Origin, TrustReport } from '../../core/workspace/trust';
import { ownPathOf, shortPath, uriOf } from '../locations';
import type { Surroundings } from '../protocol';
import { inBrowser } from '../reach';
import { trustsSystemRoots } from '../settings';
import type { WorkerThread } from '../worker/thread';

const MOST_USES = 50;

const ORIGINS: Readonly<Record<Origin, string>> = {
  public: 'a public root',
  settings: 'in pki.trustedRoots',
  system: "in this system's store",
  file: 'in this file',
  workspace: '',
};

const ROLES = {
  certificate: 'the certificate',
  key: 'the key',
  chain: 'the chain',
  ca: 'a CA',
  crl: 'a CRL',
};

/** An object of a file, or with `line` a line of a text. */
export type Target = Place & { readonly line?: number };

/** A tick says that a link is trusted. One that is only sound gets none, and the root that nobody trusts is marked as the cause. */
function drawnStatuses({ verdict, links, isRooted }: TrustReport): Status[] {
  return links.map(({ status, origin }, depth) => {
    if (verdict.level === 'good' || status.level !== 'good') return status;
    return isRooted && depth === links.length - 1 && (origin === 'file' || origin === 'workspace')
      ? {
          level: 'warning',
          label: 'In date, but not a trusted root',
          detail: 'To trust it here, name its file in pki.trustedRoots.',
        }
      : { ...status, unconfirmed: true };
  });
}

/** The lines of server configs that name a file. */
async function usesOf(file: string) {
  const path = file ? ownPathOf(vscode.Uri.parse(file)) : undefined;
  return (await import('../workspace-index')).serverUses().filter(use => isSamePath(use.file, path));
}

/** What the index says of one object of a tab. The page names a file only by its number in `places`. */
export async function surroundingsOf(
  thread: WorkerThread,
  own: OwnPlace,
  sentFor: string | undefined,
): Promise<{ shown: Surroundings; places: Target[]; lacking: Uint8Array[]; lookUps: LookUp[] }> {
  const keys = await thread.run('indexQuery', own.index);
  const query = await thread.run('statusQuery', [own.index]);
  const { judged, related, emptyRoots, isCutShort, lookUps, hasSystemRoots } = await (
    await import('../workspace-index')
  ).surroundings(query, keys, own, sentFor);
  const { report: trustReport, lacking = [], description, clients } = judged ?? {};
  const places: Target[] = [];
  const pathOf = (file: string) => vscode.workspace.asRelativePath(vscode.Uri.parse(file));
  const linkTo = (place: Place) => ({
    text: place.file === own.file ? ORIGINS.file : visible(pathOf(place.file)),
    place: places.push(place) - 1,
  });
  const statuses = trustReport ? drawnStatuses(trustReport) : [];
  const chain = (trustReport?.links ?? []).map(({ title, status, origin, place, crl, isRevoked }, depth) => ({
    title: title.slice(0, 200),
    status: statuses[depth] ?? status,
    origin: origin === 'file' || (depth === 0 && origin === 'workspace') ? '' : ORIGINS[origin],
    links: [
      ...(place ? [linkTo(place)] : []),
      ...(crl && isRevoked ? [{ ...linkTo(crl), text: `revoked in ${visible(pathOf(crl.file))}` }] : []),
    ],
  }));
  const uses = await usesOf(own.file);
  const usedBy = uses.slice(0, MOST_USES).map(({ program, role, config, line, names, status, how }) => ({
    text: visible(`${shortPath(config)}:${String(line)}`),
    place: places.push({ file: uriOf(config).toString(), index: 0, line }) - 1,
    label: `${program}, as ${ROLES[role]}${names.length > 0 ? ` for ${firstFew(names, 4)}` : ''}${ROUTES[how] ? ` (found ${ROUTES[how]})` : ''}`,
    ...(status && status.level !== 'good' && status.label !== judged?.status.label && { status }),
  }));
  const notes = [
    ...(trustReport ? emptyRoots : []).map(
      file => `pki.trustedRoots names ${quote(pathOf(file))}, in which no certificate was found.`,
    ),
    ...(trustReport && trustsSystemRoots() && !hasSystemRoots
      ? [
          inBrowser
            ? "pki.trustSystemRoots is on, but a browser cannot read the system's roots, so they were not used. Use pki.trustedRoots."
            : "pki.trustSystemRoots is on, but this VS Code cannot read the system's roots. Update it, or use pki.trustedRoots.",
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
      ...(judged?.message && { message: judged.message }),
      lacking: lacking.map(({ title }) => title.slice(0, 200)),
      chain,
      related: related.map(relation => ({ label: relation.label, ...linkTo(relation) })),
      usedBy,
      moreUses: uses.length - usedBy.length,
      notes,
      clients,
    },
    places,
    lookUps,
    lacking: lacking.map(({ der }) => der),
  };
}
