// What package.json takes from tables: its lists of suffixes, and which commands a browser hides.
import { BROWSER_COMMANDS } from '../client/browser-commands';
import {
  ALL_SUFFIXES,
  BINARY_SUFFIXES,
  suffixesFor,
  suffixesOnlyFor,
  VIEWER_NAMES,
} from '../core/containers/formats/suffixes';

interface Manifest {
  readonly contributes: {
    readonly customEditors: readonly { readonly viewType: string; selector: { filenamePattern: string }[] }[];
    readonly menus: Record<
      string,
      readonly { readonly command?: string; readonly submenu?: string; when?: string }[]
    >;
  };
}

const CERTIFICATES = suffixesFor('certificate');

/** For each menu item whose `when` lists suffixes. */
const MENU_SUFFIXES: Readonly<Record<string, readonly string[]>> = {
  'pki.openAsText': BINARY_SUFFIXES,
  'pki.openInViewer': ALL_SUFFIXES,
  'pki.compareWithHead': ALL_SUFFIXES,
  'pki.file': ALL_SUFFIXES,
  'pki.signRequest': suffixesOnlyFor('request'),
  'pki.verify': CERTIFICATES,
  'pki.buildChain': suffixesFor('certificate', 'pkcs7'),
  'pki.renew': CERTIFICATES,
  'pki.revoke': CERTIFICATES,
  'pki.requestFromCertificate': CERTIFICATES,
  'pki.exportPkcs12': CERTIFICATES,
  'pki.trustSettings': CERTIFICATES,
  'pki.matchKey': suffixesFor('certificate', 'request', 'private-key'),
  'pki.changePassphrase': suffixesFor('private-key'),
  'pki.unpackPkcs12': suffixesOnlyFor('pkcs12'),
  'pki.editAndReissue': suffixesFor('certificate', 'request'),
};

const LIST = /(?<=resource(?:Extname|Filename) =~ \/\^?\\\.\()[^)]*/;
const NAME_LIST = /(?<=resourceFilename =~ \/\^\()[^)]*/;

/** The text of package.json, with each list as the table has it. */
export function withSuffixes(text: string): string {
  const manifest = JSON.parse(text) as Manifest;
  const { customEditors, menus } = manifest.contributes;
  for (const editor of customEditors)
    if (editor.viewType === 'pki.viewer')
      editor.selector = [`*.{${ALL_SUFFIXES.join(',')}}`, ...VIEWER_NAMES].map(filenamePattern => ({
        filenamePattern,
      }));
  for (const item of Object.values(menus).flat()) {
    if (item.when === undefined || !LIST.test(item.when)) continue;
    const id = item.command ?? item.submenu ?? '';
    const suffixes = MENU_SUFFIXES[id];
    if (!suffixes) throw new Error(`${id} lists suffixes in package.json. Add it to MENU_SUFFIXES.`);
    item.when = item.when.replace(LIST, suffixes.join('|')).replace(NAME_LIST, VIEWER_NAMES.join('|'));
  }
  return `${JSON.stringify(manifest, undefined, 2)}\n`;
}

interface Menus {
  readonly contributes: {
    readonly commands: readonly { readonly command: string }[];
    readonly menus: Record<string, { readonly command?: string; when?: string }[]>;
  };
}

const OUTSIDE_BROWSER = '!pki.inBrowser';

/** The text of package.json, with each command that a browser cannot run hidden there in every menu. */
export function withoutDiskCommands(text: string): string {
  const manifest = JSON.parse(text) as Menus;
  const { commands, menus } = manifest.contributes;
  const palette = menus.commandPalette ?? [];
  for (const { command } of commands)
    if (!BROWSER_COMMANDS.has(command) && !palette.some(item => item.command === command))
      palette.push({ command });
  for (const item of Object.values(menus).flat()) {
    const { command, when } = item;
    if (command === undefined || BROWSER_COMMANDS.has(command) || when?.endsWith(OUTSIDE_BROWSER)) continue;
    item.when = [when?.includes('||') ? `(${when})` : when, OUTSIDE_BROWSER].filter(Boolean).join(' && ');
  }
  return `${JSON.stringify(manifest, undefined, 2)}\n`;
}
