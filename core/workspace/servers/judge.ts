import type { Location, Source } from '../../base/location';
import { groupBy } from '../../base/group';
import type { Entry } from '../../inspect/entry';
import type { Status } from '../../inspect/model';
import { worstOf } from '../../inspect/worst';
import type { Surroundings } from '../file-status';
import type { StatusOptions } from '../status';
import type { Endpoint, Identity, Named, Program } from './endpoint';
import { type Fault, formFault, type Opened } from './faults';
import { type FixContext, fixesFor } from './fixes';
import { entriesOf } from './held';
import { hostFault, hostOf } from './hosts';
import { isKeyOf, judgeKey, keyIn, missingKey } from './keys';
import type { Role } from './model';
import { type Report, statusOf } from './report';
import { judgeServed, type Presented, type Served } from './served';
import { once } from './tree';
import { type Summary, summaryOf } from './trusted';

/** Which of its lines hold is settled only when such a template is filled in. */
const TEMPLATE_LOGIC = /\{%-?\s*(if|for)\b|<%-?\s*(if|unless)\b|\{\{-?\s*(if|range|with)\b/;

/** The index tells of these at a certificate that is inline. */
const OWN_CODES: readonly string[] = [
  'expired',
  'expiring',
  'not-yet-valid',
  'revoked',
  'crl-overdue',
  'issuer-not-found',
];

/** Of one endpoint's names with its certificates. */
const MOST_COMPARISONS = 100_000;

/** What all endpoints of one check share. */
export interface JudgeContext {
  readonly opened: ReadonlyMap<Named, Opened>;
  readonly surroundings: Surroundings;
  readonly options: StatusOptions;
  readonly report: Report;
  readonly known: { served: Map<string, Promise<Served>>; summaries: Map<string, Promise<Summary>> };
}

/** An identity whose certificate's file was found. */
interface Pair {
  readonly identity: Identity;
  readonly file: Opened;
  readonly served: Served | undefined;
  /** The gravest show in its lens. */
  readonly faults: Fault[];
}

/** What fails today comes before what will. */
const byUrgency = (a: Fault, b: Fault) => Number(a.code === 'expiring') - Number(b.code === 'expiring');

const numbers = new WeakMap<object, number>();
let lastNumber = 0;

function numberOf(thing: object): number {
  if (!numbers.has(thing)) numbers.set(thing, ++lastNumber);
  return numbers.get(thing) ?? 0;
}

const templates = new WeakMap<Source, boolean>();

function isInTemplate({ source }: Location): boolean {
  if (!templates.has(source)) templates.set(source, TEMPLATE_LOGIC.test(source.text));
  return templates.get(source) === true;
}

/** Judges one endpoint, and adds what it finds to the report. */
export class EndpointJudge {
  private readonly isIdle: boolean;
  private readonly hosts: { readonly word: Location; readonly host: string }[];

  constructor(
    private readonly endpoint: Endpoint,
    private readonly program: Program,
    private readonly context: JudgeContext,
    private readonly fixing: FixContext | undefined,
  ) {
    const { identities, names = [], isIdle = false } = endpoint;
    this.isIdle =
      isIdle || [...identities.map(({ certificate }) => certificate.word), ...names].some(isInTemplate);
    this.hosts = names.flatMap(word => {
      const host = hostOf(word.text);
      return host === undefined ? [] : { word, host };
    });
  }

  async run(): Promise<void> {
    const { identities, cas = [], crls = [], listensBare } = this.endpoint;
    if (listensBare && !isInTemplate(listensBare))
      this.context.report.addDiagnostic({
        severity: 'error',
        code: 'certificate-missing',
        message: `This is the default server of an address with TLS, and it has no certificate, so ${this.program.name} will not start. Give it a certificate and its key.`,
        location: listensBare,
      });
    const pairs: Pair[] = [];
    for (const identity of identities) {
      const pair = await this.pairOf(identity);
      await this.checkKey(identity, pair);
      if (pair) pairs.push(pair);
    }
    // A certificate that was not read may be the one that has the name.
    if (pairs.length === identities.length) await this.checkHosts(pairs);
    for (const pair of pairs) this.showPair(pair);
    for (const named of identities.flatMap(({ chain = [] }) => chain))
      await this.checkTrusted(named, 'chain');
    for (const named of cas) await this.checkTrusted(named, 'ca');
    for (const named of crls) await this.checkTrusted(named, 'crl');
  }

  private open(named: Identity['key']): Opened | undefined {
    return typeof named === 'object' ? this.context.opened.get(named) : undefined;
  }

  private async tell(fault: Fault, file: Opened, pair?: Pair, at: Location = file.named.word): Promise<void> {
    // Which key and which names go with an idle certificate is not settled.
    if (!this.isIdle || !/^(key|name)-/.test(fault.code)) pair?.faults.push(fault);
    if (this.isIdle) return;
    const isOwn = file.how === 'inline' && OWN_CODES.includes(fault.code);
    const place = isOwn ? pair?.identity.mention : at;
    const presented = pair?.served && {
      file: pair.file,
      served: pair.served,
      hasChainFile: Boolean(pair.identity.chain?.length),
    };
    const fixes = async () => (this.fixing ? fixesFor(fault, file, presented, this.fixing) : []);
    if (place) await this.context.report.addFault(place, fault, pair ? [file, pair.file] : [file], fixes);
  }

  private presentedBy({ chain = [] }: Identity, own: readonly [Entry, ...Entry[]]): Presented {
    const { side, cas = [], hasHiddenChain = false } = this.endpoint;
    const { chainReplaces, chainsFromCas } = this.program;
    const certificatesIn = (files: readonly Named[]) =>
      files.flatMap(named => entriesOf(this.open(named)?.held, 'certificate'));
    const [leaf, ...rest] = own;
    const above = [...(chainReplaces && chain.length > 0 ? [] : rest), ...certificatesIn(chain)];
    const usesCas = above.length === 0 && (chainsFromCas === true || side === 'either');
    const isHidden = [...chain, ...(usesCas ? cas : [])].some(named => certificatesIn([named]).length === 0);
    return {
      side,
      sent: [leaf, ...above],
      spare: usesCas ? certificatesIn(cas) : [],
      hasHiddenChain: isHidden || (hasHiddenChain && above.length === 0),
    };
  }

  private async pairOf(identity: Identity): Promise<Pair | undefined> {
    const file = this.open(identity.certificate);
    if (!file) return undefined;
    const { known, surroundings, options } = this.context;
    const form = identity.isPkcs12 ? undefined : formFault(file, 'certificate', this.program);
    const [leaf, ...rest] = identity.isPkcs12 || form ? [] : entriesOf(file.held, 'certificate');
    const presented = leaf && this.presentedBy(identity, [leaf, ...rest]);
    const served =
      presented &&
      (await once(
        known.served,
        [
          presented.side,
          presented.hasHiddenChain,
          ...presented.sent.map(numberOf),
          '',
          ...presented.spare.map(numberOf),
        ].join(),
        () => judgeServed(presented, surroundings, options),
      ));
    const pair = { identity, file, served, faults: [] };
    for (const fault of form ? [form] : (served?.faults.toSorted(byUrgency) ?? []))
      await this.tell(fault, file, pair);
    return pair;
  }

  private async checkKey({ key, certificate, isPkcs12 }: Identity, pair: Pair | undefined): Promise<void> {
    const { endpoint, program } = this;
    const served = pair?.served;
    if (pair && served && (key === 'none' || (key === undefined && !keyIn(pair.file)))) {
      await this.tell(missingKey(pair.file, program, key === 'none'), pair.file, pair);
      return;
    }
    const others = program.sortsKeys ? endpoint.identities.map(other => this.open(other.key)) : [];
    const file = (served && others.find(other => isKeyOf(other, served))) ?? this.open(key ?? certificate);
    if (!file || isPkcs12 || (key === undefined && !served)) return;
    const { status, fault } = judgeKey(file, served, endpoint, program);
    // With the CA first, the key is right and the order is wrong.
    const isEcho =
      fault?.code === 'key-mismatch' &&
      served?.faults.some(({ label, severity }) => label === 'Out of order' && severity === 'error');
    const isOpen =
      fault?.code === 'key-mismatch' && (this.isIdle || others.some(other => !keyIn(other)?.publicKey));
    if (fault && !isEcho && !isOpen) await this.tell(fault, file, pair);
    if (key === undefined) return;
    const worst = fault && fault.code !== 'key-mismatch' && statusOf(fault, status.detail);
    this.show(file.named.word, file, 'key', keyIn(file)?.heading.title, worst || (isOpen ? {} : { status }));
  }

  private async checkHosts(pairs: readonly Pair[]): Promise<void> {
    const read = pairs.flatMap(({ served }) => served ?? []);
    if (
      read.length < pairs.length ||
      read.some(({ faults }) => faults[0]?.code === 'chain-order' && faults[0].severity === 'error')
    )
      return;
    // OpenSSL keeps one certificate for each kind of key, and a later one takes the place of an earlier.
    const offered = this.program.picksByName
      ? read
      : [...groupBy(read, ({ certificate }) => certificate.publicKey.algorithm.oid).values()].flatMap(group =>
          group.slice(-1),
        );
    for (const { word, host } of this.hosts.slice(0, MOST_COMPARISONS / offered.length)) {
      const found = hostFault(host, offered, this.endpoint, this.program);
      const pair = pairs.find(({ served }) => served === found?.lacking[0]);
      if (found && pair) await this.tell(found.fault, pair.file, pair, word);
    }
  }

  private showPair({ identity, file, served, faults }: Pair): void {
    const worst = worstOf<{ status: Status }>([
      ...faults
        .toSorted(byUrgency)
        .map(fault =>
          statusOf(
            fault,
            served
              ? served.dates.replace(/^(?=.* ago$)/, fault.code === 'expired' ? '' : 'expired ')
              : 'see Problems',
          ),
        ),
      served && { status: served.status },
    ]);
    const title = served?.title ?? file.held.entries[0]?.heading.title;
    const facts = { status: worst?.status, end: served && Number(served.certificate.notAfter.date) };
    for (const at of [file.named.word, identity.mention])
      if (at) this.show(at, file, 'certificate', title, facts);
  }

  private async checkTrusted(named: Named, role: Role): Promise<void> {
    const file = this.open(named);
    if (!file) return;
    const { known, surroundings, options } = this.context;
    const kind = role === 'crl' ? 'crl' : 'certificate';
    const form = formFault(file, kind, this.program);
    const summary = await once(known.summaries, `${kind} ${String(numberOf(file.held))}`, () =>
      summaryOf(file.held, kind, surroundings, options),
    );
    // What is wrong with a chain is told at the certificate that it is for.
    const faults = form ? [form] : role === 'chain' ? [] : summary.faults;
    for (const fault of faults) await this.tell(fault, file);
    const { status, end, title } = summary;
    const worst = worstOf<{ status: Status }>([
      status?.level === 'bad' && { status },
      ...faults.map(fault => statusOf(fault, status?.detail ?? 'see Problems')),
      status && { status },
    ]);
    this.show(named.word, file, role, title, { ...worst, end });
  }

  private show(
    at: Location,
    file: Opened,
    role: Role,
    title: string | undefined,
    facts: Parameters<Report['addUse']>[3],
  ): void {
    if (file.how === 'inline' && file.held.isBlank) return;
    const names = role === 'certificate' || role === 'key' ? this.hosts.map(({ host }) => host) : [];
    const shown = title?.length ? title : 'Not read';
    this.context.report.addUse(at, file, { program: this.program.name, role, title: shown, names }, facts);
  }
}
