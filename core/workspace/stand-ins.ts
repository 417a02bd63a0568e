import { toLatin1 } from '../base/bytes';

const FILLED_IN_LATER =
  /^(\$ANSIBLE_VAULT|\0GITCRYPT|version https:\/\/git-lfs|age-encryption)|ENC\[|BEGIN (PGP|AGE)|\{\{|\$\{|<%/;
/** Git for Windows checks a symbolic link out as a file that holds its target, with no end of line. */
const LINK = /^[\w ./@*+-]*\w\.[a-z]\w*$/i;

/** Whether a file that holds no object stands for one that is elsewhere: a vault, a pointer, a template or a link. */
export function isStandIn(bytes: Uint8Array): boolean {
  const head = toLatin1(bytes.subarray(0, 4096));
  return FILLED_IN_LATER.test(head) || LINK.test(head);
}
