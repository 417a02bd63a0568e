/** As PEM, with whatever else the system keeps among them. Undefined before Node 22.15, which cannot read them. */
export async function systemCertificates(): Promise<string | undefined> {
  const tls: { rootCertificates: unknown; getCACertificates?: (type: 'system') => string[] } =
    await import('node:tls');
  return tls.getCACertificates?.('system').join('\n');
}
