import type { Diagnostic, Fix } from '../../base/problem';
import { allBut, isSince, nameReleases, RELEASES, type Releases, since } from '../../base/release';
import { didYouMean, quote } from '../../base/wording';
import type { Section, Setting } from '../../conf/config';
import type { Excerpt } from '../../conf/excerpt';
import { meantBy } from '../../conf/meaning';
import type { Analysis } from '../analyse';
import { placesOf, setKey, textAt } from '../edits';
import { byRelease } from '../releases';
import { keyName } from '../schema/keys';
import { releasesTaking, TLS_LISTS, type TlsList, tlsList } from '../schema/tls-words';
import { hasOtherProviders } from './providers';
import { finding, forEachSection } from './rule';

// OpenSSL passes over a TLS setting that it cannot use, and says nothing.

/** A word that some releases do not take. */
interface Doubt {
  readonly word: Excerpt;
  readonly refusing: Releases;
  readonly message: string;
  readonly fixes?: readonly Fix[];
  /** The rest of the line holds. */
  readonly isSkipped?: boolean;
}

export const tlsSettings = forEachSection({
  roles: ['tls'],
  restsOn: analysis => [hasOtherProviders(analysis)],
  *check(analysis, section, { lenient }) {
    const { release } = analysis.oids;
    for (const setting of section.settings.values()) {
      const list = tlsList(keyName('tls', setting.name.text));
      if (!list || !setting.certain || setting.concealed) continue;
      for (const { word, refusing, isSkipped, ...doubt } of doubtsIn(analysis, setting.value, list)) {
        // From 3.5 on, config_diagnostics makes every TLS program stop at such a line.
        const stops = !lenient && !isSkipped && isSince(release, '3.5');
        yield* byRelease(
          release,
          refusing,
          {
            ...doubt,
            severity: stops ? 'error' : 'warning',
            code: 'misread-value',
            location: word.location ?? placesOf(setting).value,
          },
          isSkipped ? 'skip' : 'refuse',
        );
      }
    }
    if (isSince(release, '3.0')) yield* oldVersions(analysis, section);
  },
});

function doubtsIn(analysis: Analysis, value: Excerpt, list: TlsList): Doubt[] {
  if (list === TLS_LISTS.CipherString) return cipherDoubts(value);
  const items = (list.separator ? value.split(list.separator) : [value]).map(item => item.trim());
  if (list === TLS_LISTS.Ciphersuites) return value.text === '' ? [] : suiteDoubts(items);
  if (list.separator !== ':')
    return items.flatMap(item => unknownWord(item.slice(list.signs?.test(item.text) ? 1 : 0), list));
  const isOpen = hasOtherProviders(analysis);
  return items.flatMap((item, place) => {
    const isRepeat = items.findIndex(({ text }) => text === item.text) < place;
    if (isRepeat)
      return {
        word: item,
        refusing: allBut(since('3.5')),
        message: `${quote(item.text)} is listed twice. Remove one.`,
      };
    const doubts = markedWords(item, list);
    // A provider can bring groups and signatures of its own.
    return isOpen ? doubts.filter(({ refusing }) => refusing.length < RELEASES.length) : doubts;
  });
}

/** 3.5 brought "?" for what may be unknown; and for groups "*" for a key share, "-" to remove one and "/" to rank them. */
function markedWords(item: Excerpt, list: TlsList): Doubt[] {
  const isGroups = list === TLS_LISTS.Groups;
  const parts = isGroups ? item.split('/').map(part => part.trim()) : [item];
  const marksOf = ({ text }: Excerpt) => (isGroups ? /^[?*-]*/ : /^\??/).exec(text)?.[0] ?? '';
  const doubts = parts
    .filter(part => !marksOf(part).includes('?'))
    .flatMap(part => unknownWord(part.slice(marksOf(part).length), list));
  if (parts.length === 1 && marksOf(item) === '') return doubts;
  const message = `The marks in ${quote(item.text)} are known only to ${nameReleases(since('3.5'))}. List plain names, with colons.`;
  return [
    ...doubts.filter(({ refusing }) => refusing.some(release => isSince(release, '3.5'))),
    { word: item, refusing: allBut(since('3.5')), message },
  ];
}

function unknownWord(word: Excerpt, list: TlsList, outcome = 'so the line does not take effect'): Doubt[] {
  // After a "+" stands a digest, which has a name in each case.
  const taking = releasesTaking(list, word.text.replace(/\+sha(?=\d+$)/, '+SHA'));
  if (taking.length === RELEASES.length) return [];
  const refusing = allBut(taking);
  const known = list.words.map(({ text }) => text);
  if (taking.length > 0) {
    const [plain] = known.filter(
      text =>
        text.toLowerCase() === word.text.toLowerCase() && releasesTaking(list, text).length > taking.length,
    );
    const way = plain
      ? `Write ${quote(plain)}.`
      : `Leave it out, or target ${taking.length > 1 ? 'one of those' : 'that release'}.`;
    const message = `${quote(word.text)} is known only to ${nameReleases(taking)}. ${way}`;
    return [{ word, refusing, message, fixes: plain ? word.changeTo(plain) : [] }];
  }
  const fault = `${quote(word.text)} is not ${list.what} that OpenSSL knows, ${outcome}.`;
  const { separator } = list;
  if (separator && /\S[\s,:;]+\S/.test(word.text)) {
    const mended = word.text.replace(/[\s,:;]+/g, separator);
    const message = `${fault} Keep the items apart with ${separator === ',' ? 'commas' : 'colons'}.`;
    return [{ word, refusing, message, fixes: word.changeTo(mended) }];
  }
  const meant = meantBy(word.text, known);
  const message = `${fault} ${didYouMean(meant, `Use one such as ${known[0] ?? ''}.`)}`;
  return [{ word, refusing, message, fixes: word.changeTo(...meant) }];
}

const isKnown = (list: TlsList, { text }: Excerpt) => releasesTaking(list, text).length > 0;
const SKIPPED = 'so it is skipped';
/** IANA's names for the suites before TLS 1.3. */
const STANDARD_NAME = /^TLS_\w+_WITH_\w+$/;
/** Builds differ in whether they have these. */
const OF_SOME_BUILDS = /RC[24]|DES|GOST|IDEA|SEED|^EXP/;

/** Unknown words are skipped, unless they leave nothing. */
function skipping(doubts: readonly Doubt[], words: number): Doubt[] {
  const isSkipped = doubts.length < words;
  return doubts.map(doubt => ({ ...doubt, isSkipped }));
}

function suiteDoubts(items: readonly Excerpt[]): Doubt[] {
  const doubts = items.flatMap((word): Doubt[] => {
    if (!isKnown(TLS_LISTS.CipherString, word) && !STANDARD_NAME.test(word.text))
      return unknownWord(word, TLS_LISTS.Ciphersuites, SKIPPED);
    const message = `${quote(word.text)} is for TLS 1.2 and before, and does nothing here. Move it to CipherString.`;
    return [{ word, refusing: RELEASES, message }];
  });
  return skipping(doubts, items.length);
}

function cipherDoubts(value: Excerpt): Doubt[] {
  const pieces = [...value.text.matchAll(/@?[^@:;,\s]+/g)].map(({ index, 0: text }) =>
    value.slice(index, index + text.length),
  );
  const commands = pieces.filter(({ text }) => text.startsWith('@'));
  const wanted = pieces.filter(({ text }) => !/^[@!-]/.test(text));
  const words = wanted.flatMap(piece => piece.split('+')).filter(({ text }) => text !== '');
  // Old lists rule out much that no release has any more. Only a slip in one that they do have is harmful.
  const missed = pieces
    .filter(({ text }) => /^[!-]/.test(text) && !OF_SOME_BUILDS.test(text.slice(1)))
    .flatMap(piece => unknownWord(piece.slice(1), TLS_LISTS.CipherString, 'so nothing is ruled out'))
    .filter(({ word, fixes }) =>
      fixes?.some(({ edits }) => edits[0]?.text.toLowerCase() === word.text.toLowerCase()),
    );
  const [first] = commands;
  const bare = words.length === 0 && first;
  return [
    ...skipping(words.flatMap(cipherWord), words.length),
    ...skipping(missed, Infinity),
    ...commands
      .filter(({ text }) => !/^@(STRENGTH|SECLEVEL=[0-5])$/.test(text))
      .map(word => ({
        word,
        refusing: RELEASES,
        message: `${quote(word.text)} is not a command, so the line does not take effect. Use @STRENGTH, or @SECLEVEL= with 0 to 5.`,
        fixes: word.changeTo(word.text.toUpperCase()),
      })),
    ...(bare
      ? [
          {
            word: bare,
            refusing: RELEASES,
            message: `This list selects no cipher, so TLS 1.2 has none. Write ${quote(`DEFAULT:${value.text}`)}.`,
            fixes: value.changeTo(`DEFAULT:${value.text}`),
          },
        ]
      : []),
  ];
}

function cipherWord(word: Excerpt): Doubt[] {
  const { text } = word;
  const doubt = (message: string, fixes: readonly Fix[] = [], refusing: Releases = RELEASES) => [
    { word, refusing, message, fixes },
  ];
  if (STANDARD_NAME.test(text))
    return doubt(
      `IANA's names for ciphers are known only to ${nameReleases(since('3.5'))}. Use the one that "openssl ciphers -stdname" shows.`,
      [],
      allBut(since('3.5')),
    );
  if (OF_SOME_BUILDS.test(text)) return [];
  if (text.startsWith('PROFILE='))
    return doubt(
      "Only builds with a system-wide policy, such as Red Hat's, know PROFILE, and others find no cipher in it. Elsewhere, use DEFAULT.",
    );
  if (/^SECLEVEL=/i.test(text))
    return doubt(
      `Without "@" the security level is not set. Write "@${text.toUpperCase()}".`,
      word.changeTo(`@${text.toUpperCase()}`),
    );
  if (isKnown(TLS_LISTS.Ciphersuites, word))
    return doubt(`${quote(text)} is for TLS 1.3, and does nothing here. Move it to Ciphersuites.`);
  return unknownWord(word, TLS_LISTS.CipherString, SKIPPED);
}

/** Their handshakes are signed with SHA-1 and MD5, which every security level above 0 forbids. */
function oldVersions({ config }: Analysis, section: Section): Diagnostic[] {
  const named = (key: string): Setting[] =>
    [...section.settings.values()].filter(({ name }) => keyName('tls', name.text) === key);
  const old = [...named('MinProtocol'), ...named('MaxProtocol')].find(({ value }) =>
    /^TLSv1(\.1)?$/.test(value.text),
  );
  const ciphers = named('CipherString').at(-1);
  const level = [...(ciphers?.value.text ?? '').matchAll(/@SECLEVEL=(\d)/g)].at(-1)?.[1];
  if (!old || level === '0' || ciphers?.certain === false) return [];
  const written = ciphers ? textAt(placesOf(ciphers).value) : 'DEFAULT';
  const lowered = level ? written.replace(/@SECLEVEL=\d/g, '@SECLEVEL=0') : `${written}:@SECLEVEL=0`;
  return finding(
    'warning',
    'security-level',
    placesOf(old).value,
    `From OpenSSL 3.0 on, ${old.value.text} works only at security level 0, whatever this line says. Put @SECLEVEL=0 into CipherString, or use TLSv1.2.`,
    [
      {
        title: 'Set @SECLEVEL=0',
        edits: [setKey(config, section.name, ciphers?.name.text ?? 'CipherString', lowered)],
      },
    ],
  );
}
