const LETTERS = Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ');

/** The ISO 3166 code of a country that is given by its English name. */
export function countryCode(name: string): string | undefined {
  const wanted = name.toLowerCase().replace(/^u\.?s\.?a\.?$/, 'united states');
  const names = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
  const code = LETTERS.flatMap(first => LETTERS.map(second => first + second)).find(
    other => names.of(other)?.toLowerCase() === wanted,
  );
  // A withdrawn code has the name of the country that replaced it.
  return code && new Intl.Locale(`und-${code}`).region;
}
