import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RELEASES } from '../../core/base/release';
import { loadConfig } from '../../core/conf/load';
import { analyse } from '../../core/language/analyse';
import { findInText } from '../../core/language/diagnose';
import { cases } from '../support/effort';
import { Folder } from '../support/folder';

// An analysis that is given the one before it must say just what a fresh one says.

const host = new Folder().host();
const load = text => loadConfig({ path: 'openssl.cnf', text }, host);

function resultOf(analysis) {
  const place = ({ start, end }) => `${start}-${end}`;
  return JSON.stringify(
    [
      findInText(analysis).map(({ severity, code, message, location, fixes = [] }) => [
        `${place(location)} ${severity} ${code} ${message}`,
        fixes.map(({ title, edits }) => [title, edits.map(edit => place(edit.location) + edit.text)]),
      ]),
      [...analysis.uses].map(([name, uses]) => [name, uses.map(({ role, inferred }) => [role, inferred])]),
      analysis.references.map(({ name, role }) => [name.text, role]),
      [...analysis.extensions].map(([{ line }, { oid, value }]) => [line.start, oid, value.bytes.join()]),
    ],
    undefined,
    1,
  );
}

/** Goes through the texts in turn, and gives what was found in each. */
async function follow(versions) {
  let earlier;
  const results = [];
  for (const [text, release] of versions) {
    const config = await load(text);
    earlier = analyse(config, release, earlier);
    results.push(resultOf(earlier));
    expect(results.at(-1), text).toBe(resultOf(analyse(config, release)));
  }
  return results;
}

const REQ = '[req]\nprompt = no\ndistinguished_name = dn\n';
const TLS = 'openssl_conf = i\n[i]\nssl_conf = l\nproviders = p\n[l]\nsystem_default = t\n[t]\n';

// Each is in order with the first text of «…|…», and has a fault with the second, in lines that stay as they are.
test.each([
  ['a name', `${REQ}[dn]\nC = «DE|Germany»\n`],
  ['a key of [req] at the top', `«utf8 = yes|»\n${REQ}[dn]\nCN = Grüße\n`],
  ['a value at the top', `default_bits = «2048|512»\n${REQ}[dn]\nCN = a\n`],
  ['a variable', `[v]\nc = «DE|D»\n${REQ}[dn]\nC = $v::c\n`],
  ['the last use of a variable', `${REQ}host = a\n[dn]\nCN = «$req::host|a»\n`],
  ['a name for an OID', `oid_section = o\n[o]\n«mine|other» = 1.2.3\n[e]\nextendedKeyUsage = mine\n`],
  ['a line that is no OID', 'oid_section = o\n[o]\n«|mine = none»\n'],
  ['a section of items', '[e]\nbasicConstraints = @b\n[b]\nCA = FALSE\n«|pathlen = 1»\n'],
  ['a section that goes', '[e]\nsubjectAltName = @a\n[«a|b»]\nDNS.1 = a\n'],
  ['a role', `${REQ}«|x509_extensions = e»\n[dn]\nCN = a\n[e]\nx = 1\n`],
  ['a provider', `${TLS}Groups = frodo640aes\n[p]\ndefault = a\n«oqs = a|»\n[a]\nactivate = 1\n`],
  ['a header', 'ca::default_ca = one\none::database = a\n«|[one]»\n'],
])('an edit to %s reaches what rests on it', async (_, marked) => {
  const [good, bad] = ['$1', '$2'].map(side => marked.replace(/«(.*?)\|(.*?)»/, side));
  const results = await follow([[good], [bad], [good]]);
  const isFault = ([finding]) => !finding.includes('"providers" is known only');
  expect(results.map(result => JSON.parse(result)[0].some(isFault))).toEqual([false, true, false]);
});

const LINES = [
  ...['prompt = no', 'utf8 = yes', 'config_diagnostics = 1', 'default_md = sha1', 'string_mask = pkix'],
  ...['copy_extensions = copy', 'noRevAvail = yes', 'O = Grüße', '[other]', '.include missing', '# note', ''],
];
const valueIn = line => /=.*/.exec(line)?.[0] ?? '= a';

/** Each gives what takes a line's place. */
const EDITS = [
  () => [],
  line => [`${line}x`],
  (line, _, chance) => [line.slice(0, chance % (line.length + 1))],
  line => [line.slice(1)],
  (line, other) => [line, other],
  (line, other) => [line.replace(/=.*/, () => valueIn(other))],
  (line, _, chance) => [line, LINES[chance % LINES.length]],
  (line, _, chance) => [LINES[chance % LINES.length], line],
];

test.each(['fixtures/every-role.cnf', 'fixtures/ssleay.cnf'])('random edits to %s', async path => {
  const original = readFileSync(path, 'utf8')
    .split('\n')
    .filter(line => /^[^#]/.test(line));
  const steps = fc.sample(fc.tuple(fc.nat(), fc.nat(), fc.nat(), fc.nat()), {
    seed: 1,
    numRuns: cases(150),
    unbiased: true,
  });
  let lines = original;
  const versions = steps.map(([where, kind, which, chance], step) => {
    if (step % 6 === 0) lines = original;
    const at = where % lines.length;
    lines = lines.toSpliced(
      at,
      1,
      ...EDITS[kind % EDITS.length](lines[at], lines[which % lines.length], chance),
    );
    return [`${lines.join('\n')}\n`, [undefined, ...RELEASES][Math.floor(step / 20) % 5]];
  });
  expect(new Set(await follow(versions)).size).toBeGreaterThan(steps.length / 2);
});
