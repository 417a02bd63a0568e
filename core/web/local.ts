// `#local` in a browser, which has no disk, no sockets, no environment and no other programs.
import type { Machine, WritableFiles } from '../base/host';
import type { Network } from '../base/network';
import { resolve } from '../base/paths';
import { Refusal } from '../base/problem';
import type { Tokens } from '../base/tokens';
import { readOnly } from '../base/virtual-files';
import { quote } from '../base/wording';

/** The most that `getRandomValues` gives at once. */
const MOST_RANDOM = 65_536;

const off = (what: string) => () =>
  Promise.reject(new Refusal(`A browser cannot ${what}. Use desktop VS Code for this.`));

function outside(path: string): Promise<never> {
  const message = `${quote(path)} is outside the workspace, so a browser cannot read it. Use desktop VS Code to have it checked.`;
  return Promise.reject(new Refusal(message, undefined, 'unreadable-file'));
}

export const hasDisk = false;
export const disk: WritableFiles = readOnly({ statFile: outside, readFile: outside, listFolder: outside });
export const identityOf = (path: string): string => resolve(path);
export const realPathOf = (): undefined => undefined;
export const readPlainFile = (): undefined => undefined;
export const systemCertificates = (): Promise<undefined> => Promise.resolve(undefined);
export const network: Network = { fetch: off('ask another server'), serve: off('listen on a port') };

export function tokens(): Tokens {
  return { ownModule: undefined, usualModules: off('reach a token'), run: off('reach a token') };
}

function random(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at += MOST_RANDOM)
    crypto.getRandomValues(bytes.subarray(at, at + MOST_RANDOM));
  return bytes;
}

export function machine(): Machine {
  return {
    files: disk,
    directory: '/',
    environment: {},
    now: () => new Date(),
    publicRoots: async () => (await import('./public-roots')).PUBLIC_ROOTS,
    random,
  };
}
