/** The bytes that each of Java's own keystores starts with. */
export const MAGIC = {
  jks: Uint8Array.of(0xfe, 0xed, 0xfe, 0xed),
  jceks: Uint8Array.of(0xce, 0xce, 0xce, 0xce),
} as const;

export type KeystoreType = keyof typeof MAGIC;

export const isKeystoreType = (kind: string): kind is KeystoreType => Object.hasOwn(MAGIC, kind);
