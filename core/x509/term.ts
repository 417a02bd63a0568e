/** A word that may be written in a config, and what it means. One that ends in ":" or ";" needs more after it. */
export interface Term {
  readonly text: string;
  readonly help: string;
}

export function terms(help: Readonly<Record<string, string>>): Term[] {
  return Object.entries(help).map(([text, meaning]) => ({ text, help: meaning }));
}
