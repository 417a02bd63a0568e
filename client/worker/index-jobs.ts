import { machine, systemCertificates } from '#local';
import { toLatin1 } from '../../core/base/bytes';
import { Refusal } from '../../core/base/problem';
import { encodeText } from '../../core/base/text';
import { promisesObjects } from '../../core/containers/formats/other-programs';
import type { LintSettings } from '../../core/checks/lint/rule';
import { encodingOf, readElement } from '../../core/der/cursor';
import type { ObjectKind } from '../../core/der/kinds';
import { Catalog, type Listing, type Place } from '../../core/workspace/catalog';
import { findingsIn, largestIndexed, unreadFinding } from '../../core/workspace/file-findings';
import { answerQuery, type StatusQuery, type Surroundings } from '../../core/workspace/file-status';
import type { Attempt } from '../../core/tls/model';
import { clientChoices } from '../../core/workspace/connection/client-certificates';
import { hierarchyOf } from '../../core/workspace/hierarchy';
import { lookUpsFor } from '../../core/workspace/look-ups';
import { type IndexQuery, type OwnPlace, relationsOf } from '../../core/workspace/relations';
import { findSigners, type SignerId } from '../../core/workspace/signer-certificates';
import { statusAt, type Judgement, type Refinement, type StatusOptions } from '../../core/workspace/status';
import { rootsAmong } from '../../core/workspace/system-roots';
import { trustReportOf, withOwnIndices } from '../../core/workspace/trust';
import { type Certificate, readCertificate } from '../../core/x509/certificate';
import { readName } from '../../core/x509/name';
import { confine, contentOf, exposureIn } from './index-files';
import type { Input } from './input';

// The jobs of the worker that keeps the workspace's index.

type Named = readonly (readonly [file: string, input: Input])[];

export const workspace = new Catalog();
let publicRoots: Catalog | undefined;
let systemRoots: Catalog | undefined;
/** By their bytes. Verdicts are remembered for each object, so keeping these saves checking every CRL at each change. */
let authorities = new Map<string, Certificate>();

/** Gives those that hold anything, did before, or have something to be said of them. One that cannot be read is dropped. */
async function fill(catalog: Catalog, files: Named): Promise<string[]> {
  const notable = [];
  for (const [file, input] of files) {
    const bytes = contentOf(input, largestIndexed(file), catalog === workspace);
    const isHeld =
      bytes instanceof Uint8Array ? await catalog.add(file, bytes, new Date()) : catalog.remove(file);
    if (isHeld || bytes instanceof Refusal || (bytes && promisesObjects(file))) notable.push(file);
  }
  return notable;
}

async function catalogOf(files: Named): Promise<Catalog> {
  const catalog = new Catalog();
  await fill(catalog, files);
  return catalog;
}

export async function surroundingsWith(roots: Named): Promise<Surroundings> {
  publicRoots ??= await catalogOf([['', { bytes: encodeText(await machine().publicRoots()) }]]);
  return {
    settings: await catalogOf(roots),
    public: publicRoots,
    workspace,
    ...(systemRoots && { system: systemRoots }),
  };
}

const emptyAmong = (roots: Named, settings: Catalog) =>
  roots
    .map(([name]) => name)
    .filter(name => !settings.list(['certificate']).some(({ file }) => file === name));

const briefly = (judged: Judgement | undefined): Refinement | undefined =>
  judged && { status: judged.status, ...(judged.description && { description: judged.description }) };

/** The settings that a status depends on. */
interface Basis extends Omit<StatusOptions, 'now'> {
  readonly roots: Named;
}

export const INDEX_JOBS = {
  confine,
  index: (files: Named) => fill(workspace, files),
  async trustSystemRoots(isWanted: boolean) {
    const pem = isWanted ? await systemCertificates() : undefined;
    systemRoots = pem === undefined ? undefined : rootsAmong(pem);
  },
  affected: () => workspace.takeAffected(),
  /** `folder` is the path of their workspace folder. */
  async findings(files: Named, settings: LintSettings, roots: Named, folder?: string) {
    const surroundings = await surroundingsWith(roots);
    const isExposed = exposureIn(folder);
    return Promise.all(
      files.map(async ([file, input]) => {
        const bytes = contentOf(input, largestIndexed(file), true);
        if (!bytes) return [];
        if (bytes instanceof Refusal) return [unreadFinding(file, bytes, false)];
        const findings = await findingsIn(file, bytes, {
          settings,
          now: new Date(),
          surroundings: () => Promise.resolve(surroundings),
          passphrases: false,
          isExposed: () => isExposed(file),
        });
        return findings ?? [];
      }),
    );
  },
  /** Of objects of a tab or a text, which may differ from its file. */
  async statuses(query: StatusQuery, file: string, { roots, ...options }: Basis) {
    const surroundings = await surroundingsWith(roots);
    return (await answerQuery(query, file, surroundings, { ...options, now: new Date() })).map(briefly);
  },
  findSigners: (ids: readonly SignerId[]) => findSigners(ids, [workspace]),
  /** Of certificates and CRLs that are indexed. */
  async statusesAt(places: readonly Place[], { roots, ...options }: Basis) {
    const surroundings = await surroundingsWith(roots);
    const statuses = [];
    for (const place of places) {
      const catalogs = { ...surroundings, file: workspace.only(place.file) };
      statuses.push((await statusAt(place, catalogs, { ...options, now: new Date() }))?.status);
    }
    return statuses;
  },
  /** All that is known of the one object that `query` asks about. */
  async surroundings(query: StatusQuery, keys: IndexQuery, own: OwnPlace, { roots, ...options }: Basis) {
    const surroundings = await surroundingsWith(roots);
    const [judged] = await answerQuery(query, own.file, surroundings, {
      ...options,
      now: new Date(),
      withClients: true,
    });
    return {
      judged,
      lookUps: judged?.report ? lookUpsFor(judged.report) : [],
      hasSystemRoots: systemRoots !== undefined,
      related: relationsOf(keys, own, workspace),
      emptyRoots: emptyAmong(roots, surroundings.settings),
    };
  },
  /** False if none of them held anything. */
  async connectionReport(attempt: Attempt, { roots, expiryDays }: Basis) {
    // The page puts a link in the place of a file's name.
    const options = { now: new Date(), expiryDays, pathOf: String, rootsFrom: 'pki.trustedRoots' };
    const { judgeConnection } = await import('../../core/workspace/connection/judge');
    return judgeConnection(attempt, await surroundingsWith(roots), options);
  },
  clientChoices: async (names: readonly Uint8Array[], roots: Named) =>
    clientChoices(names, await surroundingsWith(roots), new Date()),
  forget: (files: readonly string[]) => files.filter(file => workspace.remove(file)).length > 0,
  /** What is inside YAML and the like is nothing that a command could take or replace. */
  listings: (kinds: readonly ObjectKind[], withEmbedded = false): Listing[] =>
    workspace.list(kinds).filter(({ embedded }) => withEmbedded || !embedded),
  /** The certificates whose subject is a name, given and answered as DER. */
  withSubject: (name: Uint8Array) =>
    workspace
      .withSubject(readName(readElement(name)))
      .map(({ certificate }) => Uint8Array.from(encodingOf(certificate.element))),
  hierarchy(certificates: readonly (Uint8Array | undefined)[], places: readonly Place[]) {
    const before = authorities;
    authorities = new Map();
    const read = (der: Uint8Array) => {
      const key = toLatin1(der);
      const certificate = before.get(key) ?? readCertificate(der);
      authorities.set(key, certificate);
      return certificate;
    };
    return hierarchyOf(
      certificates.map(der => der && read(der)),
      places,
      workspace,
    );
  },
  async trustReport(query: IndexQuery, own: Place, roots: Named) {
    const { certificates: bytes } = query;
    if (!bytes) return undefined;
    const catalogs = { ...(await surroundingsWith(roots)), file: await catalogOf([[own.file, { bytes }]]) };
    const trustReport = await trustReportOf(readCertificate(bytes), catalogs, new Date());
    return withOwnIndices(trustReport, query.indices);
  },
};
