import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt } from '../../core/base/problem';
import { withoutPin } from '../../core/base/tokens';
import { parseTokenUri, writeTokenUri } from '../../core/crypto/token/uri';
import { Folder } from '../support/folder';

test("RFC 7512's escapes and query are read", () => {
  expect(
    parseTokenUri(
      'pkcs11:token=A%20b%3B%c3%a4;id=%69%95%3E;type=private?module-path=/a/b.so&pin-value=1%262',
    ),
  ).toEqual({
    token: 'A b;ä',
    id: '69953e',
    type: 'private',
    'module-path': '/a/b.so',
    'pin-value': '1&2',
  });
});

test.each([
  ['pkcs11:token=a?pin-value=12', 'pkcs11:token=a'],
  ['pkcs11:token=a;pin-value=12;id=%01', 'pkcs11:token=a;id=%01'],
  ['pkcs11:token=a;pin-value=12?module-path=/m', 'pkcs11:token=a?module-path=/m'],
  ['PKCS11:id=%01?PIN-VALUE=12&module-path=/m', 'PKCS11:id=%01?module-path=/m'],
  ['a;pin-value=12', 'a;pin-value=12'],
])('%s is shown as %s', (uri, shown) => {
  expect(withoutPin(uri)).toBe(shown);
});

test('any label survives a URI, and any text is read or refused', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.string(), (token, text) => {
      expect(parseTokenUri(writeTokenUri({ token, id: '00ff' }))).toEqual({ token, id: '00ff' });
      expect(attempt(() => parseTokenUri(`pkcs11:${text}`))).toBeTypeOf('object');
    }),
    { seed: 7512 },
  );
});

test.each([
  'inspect URI',
  'lint --json URI',
  'expiry URI',
  'verify URI',
  'rand -out URI 4',
  'ca -config ./URI -gencrl',
  'new-key --out URI',
])('"pkiw %s" takes no URI for a file, and does not print its PIN', line => {
  const folder = new Folder();
  const { status, stdout, stderr } = folder.pkiw(line.replace('URI', 'pkcs11:object=key?pin-value=4711x'));
  expect(status).not.toBe(0);
  expect(stdout + stderr).toMatch(/token|object=key/);
  expect(stdout + stderr).not.toContain('4711x');
  expect(folder.contents()).toEqual({});
});
