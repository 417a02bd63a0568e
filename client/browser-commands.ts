/** The commands that work in a browser. The others need a disk, a socket or another program. */
export const BROWSER_COMMANDS: ReadonlySet<string> = new Set([
  'pki.compare',
  'pki.decodeClipboard',
  'pki.decodeSelection',
  'pki.openAsGenconf',
  'pki.openAsText',
  'pki.openInViewer',
  'pki.previewDer',
  'pki.saveAsUtf8',
  'pki.saveCleanCopy',
  'pki.selectOpensslVersion',
  'pki.showOverview',
]);
