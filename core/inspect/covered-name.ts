/** Where the file that a detached signature or a time stamp is for lies by custom: "fw.bin" for "fw.bin.p7s". */
export const coveredPath = (path: string): string | undefined =>
  /^(.*[^/\\])\.(?:p7s|p7m|p7|cms|sig|sign|tsr|tst)(?:\.(?:pem|der))?$/i.exec(path)?.[1];
