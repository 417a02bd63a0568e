import * as vscode from 'vscode';
import { basename, dirname, join } from '../../core/base/paths';
import type { Listing } from '../../core/workspace/catalog';
import { count } from '../../core/base/wording';
import type { Digest } from '../../core/inspect/database-digest';
import type { Status } from '../../core/inspect/model';
import { validityStatus } from '../../core/inspect/validity';
import {
  type AuthorityFacts,
  type CrlFacts,
  type FileFacts,
  MOST_CHILDREN,
  type Overview,
} from '../../core/tasks/overview';
import { fileOf } from '../../core/tasks/parts/authorities';
import { endingOf } from '../../core/tasks/parts/ending';
import type { SavedObject } from '../editors/selection';
import { DATABASE } from '../editors/switch';
import { shortPath, uriOf } from '../locations';
import { inert } from '../notifications';
import { iconOf } from '../webview/status-icon';
import { responderAddress } from './responders';

/** Commands from its menu get `uri`, and `section` or `object`. */
export interface Node extends Readonly<Pick<vscode.TreeItem, keyof vscode.TreeItem>> {
  readonly children: readonly Node[];
  readonly uri?: vscode.Uri;
  readonly section?: string;
  readonly object?: SavedObject;
}

const COLOURS = { good: undefined, warning: 'list.warningForeground', bad: 'list.errorForeground' };
const STATES = {
  expiring: ['Expiring', 'watch', 'warning'],
  valid: ['Valid', 'pass', 'good'],
  expired: ['Expired', 'history', 'good'],
  revoked: ['Revoked', 'circle-slash', 'good'],
} as const;

function icon(name: string, level: Status['level'] = 'good'): vscode.ThemeIcon {
  return new vscode.ThemeIcon(
    name,
    COLOURS[level] === undefined ? undefined : new vscode.ThemeColor(COLOURS[level]),
  );
}

function leaf(
  label: string,
  description: string,
  iconPath: vscode.ThemeIcon,
  path: string | undefined,
  contextValue?: string,
): Node {
  const uri = path === undefined ? undefined : uriOf(path);
  return {
    label: inert(label),
    description: inert(description),
    iconPath,
    children: [],
    ...(contextValue && { contextValue }),
    ...(uri && {
      uri,
      tooltip: inert(vscode.workspace.asRelativePath(uri)),
      command: { title: 'Open', command: 'pki.openInViewer', arguments: [uri] },
    }),
  };
}

function group(
  label: string,
  total: number,
  iconPath: vscode.ThemeIcon,
  children: readonly Node[],
  isOpen: boolean,
): Node[] {
  const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
  return total > 0
    ? [
        {
          label,
          description: total.toLocaleString('en-US'),
          iconPath,
          children,
          collapsibleState: isOpen ? Expanded : Collapsed,
        },
      ]
    : [];
}

const textOf = ({ label, detail }: Status) => `${label}: ${detail}`;

function requestsGroup(requests: readonly Listing[]): Node[] {
  const nodes = requests.slice(0, MOST_CHILDREN).map(({ title, file, index }) => ({
    ...leaf(title, shortPath(file), icon('git-pull-request'), file, 'request'),
    object: { savedIndex: index },
  }));
  return group('Pending requests', requests.length, icon('inbox'), nodes, true);
}

function fileNode({ listing: { kind, title, file, index, embedded }, status }: FileFacts): Node {
  // Its menu renews and revokes, which only an X.509 CA does here.
  const menu = kind === 'certificate' ? 'file' : undefined;
  const name = basename(file) + (embedded ? `:${String(embedded.line)}` : '');
  const selection = embedded && new vscode.Range(embedded.line - 1, 0, embedded.line - 1, 0);
  return {
    ...leaf(name, `${textOf(status)} · ${title}`, icon(iconOf(status), status.level), file, menu),
    tooltip: inert(`${shortPath(file)} · ${title} · ${textOf(status)}`),
    object: { savedIndex: index },
    ...(selection && {
      command: { title: 'Open', command: 'vscode.open', arguments: [uriOf(file), { selection }] },
    }),
  };
}

const databaseOf = ({ known }: AuthorityFacts) => fileOf(known, 'database') ?? known.origin;

function tableNode(label: string, facts: AuthorityFacts): Node {
  const uri = uriOf(databaseOf(facts));
  return {
    ...leaf(label, '', icon('table'), undefined),
    command: { title: 'Open', command: 'vscode.openWith', arguments: [uri, DATABASE] },
  };
}

function stateGroups(facts: AuthorityFacts, digest: Digest): Node[] {
  const database = databaseOf(facts);
  const archive = fileOf(facts.known, 'new_certs_dir') ?? dirname(database);
  return (Object.keys(STATES) as (keyof typeof STATES)[]).flatMap(state => {
    const isDisowned = facts.revoked !== undefined && (state === 'valid' || state === 'expiring');
    const [label, name, usual] = STATES[state];
    const level = isDisowned ? 'bad' : usual;
    const { total, rows } = digest[state];
    const nodes = rows.map(({ title, revoked, expires, serial }) => ({
      ...leaf(
        title,
        isDisowned
          ? 'its CA is revoked'
          : revoked || `${state === 'expired' ? 'ended' : 'until'} ${expires.slice(0, 10)}`,
        icon('verified', level),
        join(archive, `${serial.toUpperCase()}.pem`),
        state === 'revoked' ? 'file' : 'issued',
      ),
      object: { database, serial },
    }));
    const children =
      total > rows.length ? [...nodes, tableNode('The others are in the table', facts)] : nodes;
    return isDisowned
      ? group(
          `${state === 'valid' ? 'In date' : label}, under a revoked CA`,
          total,
          icon('circle-slash', level),
          children,
          false,
        )
      : group(label, total, icon(name, level), children, state === 'expiring').map(node =>
          state === 'expiring' ? { ...node, contextValue: 'expiring', uri: uriOf(database) } : node,
        );
  });
}

function damageNodes({ known }: AuthorityFacts, { damage: { total, first } }: Digest): Node[] {
  if (total === 0) return [];
  const values = [uriOf(known.origin), known.authority.section.name];
  return [
    {
      ...leaf(
        count(total, 'damaged row'),
        'nothing can be signed until it is repaired',
        icon('error', 'bad'),
        undefined,
      ),
      tooltip: inert(first),
      command: { title: 'Check and Repair', command: 'pki.checkCa', arguments: values },
    },
  ];
}

function crlNode({ crl, crlStatus, digest }: CrlFacts, label = 'CRL'): Node {
  const behind = typeof digest === 'string' ? 0 : (digest.unpublished ?? 0);
  const changes = count(behind, 'change');
  const usual = crlStatus ? textOf(crlStatus) : 'none found';
  const late = crl ? `Behind the database: it lacks ${changes}` : `none found, and ${changes} to publish`;
  const mark = icon('list-unordered', behind > 0 ? 'bad' : crlStatus?.level);
  return leaf(label, behind > 0 ? late : usual, mark, crl?.file, 'crl');
}

/** A row that starts a form on its CA. */
function stepNode(
  { known }: AuthorityFacts,
  { level, label, detail }: Status,
  name: string,
  command: string,
): Node {
  return {
    ...leaf(label, detail, icon(name, level), undefined),
    tooltip: inert(`${label}: ${detail}`),
    command: {
      title: label,
      command,
      arguments: [uriOf(known.origin), known.authority.section.name],
    },
  };
}

/** What the CA needs next: the answer to its request, or more time. */
function lifeNodes(facts: AuthorityFacts): Node[] {
  const { known } = facts;
  if (known.request !== undefined) {
    const label = known.certificate ? 'Request for its next key' : 'Certificate request';
    const reply = { level: 'warning', label: 'Import the reply…', detail: 'from its parent' } as const;
    return [
      leaf(label, 'for its parent to sign', icon('git-pull-request'), known.request, 'request'),
      stepNode(facts, reply, 'inbox', 'pki.importReply'),
    ];
  }
  const ending = endingOf(facts, new Date());
  return ending ? [stepNode(facts, ending, 'warning', 'pki.renewCa')] : [];
}

function authorityNode(facts: AuthorityFacts, expiryDays: number): Node {
  const { known, folder, digest, requests, below } = facts;
  const { title, certificate, origin, authority } = known;
  const path = fileOf(known, 'certificate');
  const status =
    facts.status ??
    (certificate &&
      validityStatus(certificate.notBefore.date, certificate.notAfter.date, new Date(), expiryDays));
  const isWaiting = !certificate && known.request !== undefined;
  const state = status
    ? textOf(status)
    : isWaiting
      ? 'Waiting for its certificate'
      : 'its certificate is missing';
  const isDamaged = typeof digest === 'string' || digest.damage.total > 0;
  const { command, ...own } = leaf(
    title,
    folder === undefined ? state : `${shortPath(folder)} · ${state}`,
    icon('shield', isDamaged ? 'bad' : (status?.level ?? (isWaiting ? 'warning' : 'bad'))),
    path,
    isWaiting ? 'waiting' : 'authority',
  );
  const config = { uri: uriOf(origin), section: authority.section.name };
  const head = { ...own, ...config, collapsibleState: vscode.TreeItemCollapsibleState.Expanded };
  const address = responderAddress(known);
  if (isWaiting) return { ...head, children: lifeNodes(facts) };
  return {
    ...head,
    children: [
      ...lifeNodes(facts),
      ...(address === undefined
        ? []
        : [{ ...leaf('OCSP responder', address, icon('broadcast'), undefined, 'responder'), ...config }]),
      ...below.map(other => authorityNode(other, expiryDays)),
      ...requestsGroup(requests),
      ...(typeof digest === 'string'
        ? [{ ...leaf(digest, '', icon('error', 'bad'), undefined), tooltip: inert(digest) }]
        : [...damageNodes(facts, digest), ...stateGroups(facts, digest)]),
      { ...crlNode(facts), ...config },
      ...facts.earlier
        .filter(key => Number(key.known.certificate?.notAfter.date) > Date.now())
        .map(key => ({ ...crlNode(key, 'CRL of an earlier key'), ...config })),
      tableNode('Database', facts),
      ...(command ? [leaf('CA certificate', '', icon('verified', status?.level), path, 'file')] : []),
    ],
  };
}

export function nodesOf({ authorities, requests, files, totalFiles }: Overview, expiryDays: number): Node[] {
  const nodes = files.map(fileNode);
  return [
    ...authorities.map(facts => authorityNode(facts, expiryDays)),
    ...requestsGroup(requests),
    ...group('Files by expiry', totalFiles, icon('files'), nodes, true),
  ];
}
