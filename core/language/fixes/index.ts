import type { Location } from '../../base/location';
import type { Diagnostic, DiagnosticCode, Fix } from '../../base/problem';
import { findAll } from '../diagnose';
import { placesOf } from '../edits';
import type { Document } from '../features/place';
import { type Candidate, settingAt } from './candidate';
import { candidatesFor } from './candidates';
import { copyWith, editsBetween, placeAfter } from './trial';

/** These judge what a line says, and so come up only once it can be read. A fix uncovers them, and does not bring them. */
const ADVICE: readonly DiagnosticCode[] = [
  'missing-alt-name',
  'ca-key-usage',
  'leaf-constraints',
  'missing-file',
  'relative-include',
  'copy-all-extensions',
  'garbled-name',
  'prompt-labels',
  'weak-key',
  'security-level',
];
/** As warnings too, these mean that OpenSSL may refuse the file, or loses a line. */
const GRAVE: readonly DiagnosticCode[] = [
  'invalid-value',
  'unknown-oid',
  'unknown-extension',
  'missing-section',
  'missing-key',
  'undefined-variable',
  'duplicate-key',
];
const MOST_FAULTS_ON_A_LINE = 8;
/** From this many faults of a kind on, mending one may only bring the next into view. */
const MANY = 20;

/** A config with all its faults. */
interface Checked {
  readonly document: Document;
  readonly faults: readonly Diagnostic[];
}

const check = async (document: Document): Promise<Checked> => ({
  document,
  faults: await findAll(document.analysis, document.whereabouts),
});
const checked = new WeakMap<Document, Promise<Checked>>();

/** The fixes that, tried on a copy, remove the fault and bring no other. The likeliest is first. */
export async function fixesFor(document: Document, fault: Diagnostic): Promise<Fix[]> {
  const before = checked.get(document) ?? check(document);
  checked.set(document, before);
  return (await workingFixes(await before, fault, MOST_FAULTS_ON_A_LINE)).map(({ fix }) => fix);
}

interface Tried {
  readonly fix: Fix;
  readonly result: Document;
}

async function workingFixes(
  before: Checked,
  fault: Diagnostic,
  depth: number,
  most = Infinity,
): Promise<Tried[]> {
  for (const rank of candidatesFor(before.document.analysis, fault)) {
    const working = new Map<string, Tried>();
    for (const candidate of rank) {
      const tried = working.size < most && (await tryOut(before, fault, candidate, depth));
      if (!tried) continue;
      const outcome = tried.result.analysis.config.trees.map(({ source }) => source.text).join('\0');
      if (!working.has(outcome)) working.set(outcome, tried);
    }
    if (working.size > 0) return [...working.values()];
  }
  return [];
}

const overlap = (a: Location, b: Location) =>
  a.source.path === b.source.path && a.start <= b.end && b.start <= a.end;

async function tryOut(
  before: Checked,
  fault: Diagnostic,
  candidate: Candidate,
  depth: number,
): Promise<Tried | undefined> {
  const { title, edits, assumed } = candidate;
  const after = await check(await copyWith(before.document, edits, assumed));
  const fresh = freshFaults(before, after, fault, candidate);
  if (!fresh) return undefined;
  const place = placeAfter(fault.location, edits);
  const touched = [place, ...edits.map(({ location }) => placeAfter(location, edits))];
  const setting = settingAt(after.document.analysis, place);
  const remaining: Diagnostic[] = [];
  for (const other of fresh) {
    const { severity, code, location } = other;
    const isTouched = touched.some(edited => overlap(edited, location));
    const isOnLine = setting !== undefined && settingAt(after.document.analysis, location) === setting;
    if (code === 'duplicate-key' && fault.code !== code && !candidate.isGuess) remaining.push(other);
    else if (code === 'release-dependent' && candidate.isGuess) return undefined;
    else if (severity !== 'error' && (severity !== 'warning' || ADVICE.includes(code))) continue;
    else if (isTouched) return undefined;
    else if (severity === 'warning' && !GRAVE.includes(code)) continue;
    else if (candidate.isGuess) return undefined;
    // An encoder stops at the first fault of a value, so the next one was there all along.
    else if (isOnLine) remaining.push(other);
    else if (!isFirstChecked(before.document, after.document, location)) return undefined;
  }
  const alone = { fix: { title, edits }, result: after.document };
  const [next] = remaining;
  if (!next) return alone;
  const [further] = depth > 1 ? await workingFixes(after, next, depth - 1, 1) : [];
  const isRepeat = next.code === 'duplicate-key';
  // A key whose value then makes no sense was not the one meant.
  if (!further) return isRepeat || !setting || overlap(placesOf(setting).key, place) ? undefined : alone;
  const rest = isRepeat
    ? further.fix.title.replace(/^./, first => first.toLowerCase())
    : 'mend the rest of the line';
  return {
    fix: { title: `${title}, and ${rest}`, edits: editsBetween(before.document, further.result) },
    result: further.result,
  };
}

/** The faults that were not there before. Undefined when `fault` itself is still there. */
function freshFaults(
  before: Checked,
  after: Checked,
  fault: Diagnostic,
  { edits }: Fix,
): Diagnostic[] | undefined {
  const keyOf = (code: DiagnosticCode, { source, start }: Location) =>
    `${code} ${String(start)} ${source.path}`;
  const earlier = before.faults.map(({ code, location }) => keyOf(code, placeAfter(location, edits)));
  const later = after.faults.map(({ code, location }) => keyOf(code, location));
  const own = keyOf(fault.code, placeAfter(fault.location, edits));
  const times = (keys: readonly string[]) => keys.filter(key => key === own).length;
  // A header can have several faults with one code, and so can a value that is read in several ways.
  const left = fault.code === 'missing-key' || fault.code === 'duplicate-key' ? times(earlier) - 1 : 0;
  if (times(later) > left) return undefined;
  const known = new Set(earlier);
  const total = ({ faults }: Checked, code: DiagnosticCode) =>
    faults.filter(other => other.code === code).length;
  const hasMoved = (code: DiagnosticCode) =>
    total(after, code) <= total(before, code) && (code !== fault.code || total(before, code) >= MANY);
  const fresh = after.faults.filter(({ code, location }) => !known.has(keyOf(code, location)));
  const moved = new Set([...new Set(fresh.map(({ code }) => code))].filter(hasMoved));
  return fresh.filter(({ code }) => !moved.has(code));
}

/** Whether `place` is in a section that nothing led to before, so that its faults went unseen. */
function isFirstChecked(before: Document, { analysis }: Document, place: Location): boolean {
  const section =
    settingAt(analysis, place)?.section ??
    [...analysis.config.sections.values()].find(({ header }) => header && overlap(header, place))?.name;
  if (section === undefined) return false;
  const isReached = (uses: Document['analysis']['uses']) =>
    uses.get(section)?.some(({ inferred }) => !inferred) === true;
  return isReached(analysis.uses) && !isReached(before.analysis.uses);
}
