const LETTERS = Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ');

let codes: ReadonlyMap<string | undefined, string> | undefined;

function codesByName() {
  const names = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
  const all = LETTERS.flatMap(first => LETTERS.map(second => first + second));
  return new Map(all.reverse().map(code => [names.of(code)?.toLowerCase(), code]));
}

/** The ISO 3166 code of a country that is given by its English name. */
export function countryCode(name: string): string | undefined {
  const wanted = name.toLowerCase().replace(/^u\.?s\.?a\.?$/, 'united states');
  // No name is as short, and the first look at the names takes some 50 ms.
  const code = wanted.length < 4 ? undefined : (codes ??= codesByName()).get(wanted);
  // A withdrawn code has the name of the country that replaced it.
  return code && new Intl.Locale(`und-${code}`).region;
}
