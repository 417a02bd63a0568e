/** A browser does not tell a page its roots, so the build writes in Mozilla's, as its own Node has them. */
declare const BUILT_ROOTS: string;

export const PUBLIC_ROOTS = BUILT_ROOTS;
