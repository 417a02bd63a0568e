import { byName } from '../../checks/path/by-name';
import { opensslError } from '../../checks/path/faults';
import type { Sources, VerifyOptions } from '../../checks/path/options';
import { validate } from '../../checks/path/search';
import type { OidNames } from '../../der/oids';
import type { Certificate } from '../../x509/certificate';
import { Options } from '../options';
import { Run } from '../run';
import { sourcesOf, VERIFY_OPTIONS, verifyOptionsOf } from '../verify';
import type { SClientOption } from './options';

export interface VerifyError {
  readonly depth: number;
  readonly number: number;
  readonly text: string;
}

export interface Verified {
  /** From the server's certificate up. */
  readonly path: readonly Certificate[];
  /** In the order in which OpenSSL meets them. */
  readonly errors: readonly VerifyError[];
}

const RENAMED: Readonly<Record<string, string>> = { CRL: 'CRLfile', verify: 'verify_depth' };
/** Debian's build, and every build from 3.2 on. */
const USUAL_LEVEL = 2;
const LONE_LEAF = { depth: 0, number: 21, text: 'unable to verify the first certificate' };

async function verified(
  sent: readonly Certificate[],
  own: Certificate,
  store: Sources,
  options: VerifyOptions,
) {
  const given = byName(
    sent.map(certificate => ({ certificate, trusted: false })),
    ({ certificate }) => certificate.subject,
  );
  const sources: Sources = {
    ...store,
    withSubject: async name => [...(await store.withSubject(name)), ...given(name)],
  };
  const { path, faults, anchored } = await validate(own, sources, options);
  const errors = faults.map(({ kind, depth }) => ({ depth, ...opensslError(kind) }));
  const top = path.at(-1)?.certificate;
  if (anchored || !top) return { path: path.map(({ certificate }) => certificate), errors };
  // s_client goes on after a chain that is not trusted, and checks what there is of it.
  const rest = await validate(
    own,
    {
      ...store,
      withSubject: async name =>
        (await sources.withSubject(name)).map(({ certificate }) => ({
          certificate,
          trusted: certificate === top,
        })),
    },
    { ...options, partial: true },
  );
  const later = rest.anchored ? rest.faults.map(({ kind, depth }) => ({ depth, ...opensslError(kind) })) : [];
  const isDate = ({ number }: VerifyError) => number === 9 || number === 10;
  const isLone = path.length === 1 && faults[0]?.kind === 'no-issuer';
  return {
    path: path.map(({ certificate }) => certificate),
    errors: [
      ...errors,
      ...later.filter(one => !isDate(one)),
      ...(isLone ? [LONE_LEAF] : []),
      ...later.filter(isDate),
    ],
  };
}

/** Reads the files that the options name, before anything is sent. It gives what verifies a chain as `verify` does. */
export async function verifierFor({ options, host }: Run<SClientOption>, oids: OidNames) {
  const given = options.given.flatMap(([name, value]) => {
    const known = (RENAMED[name] ?? name) as keyof typeof VERIFY_OPTIONS;
    return known in VERIFY_OPTIONS
      ? [value === undefined ? ([known] as const) : ([known, value] as const)]
      : [];
  });
  const run = new Run(new Options(given, VERIFY_OPTIONS), host);
  const stated = verifyOptionsOf(run, oids);
  const store = await sourcesOf(run);
  const settled = { ...stated, purpose: stated.purpose ?? 'sslserver', level: stated.level ?? USUAL_LEVEL };
  return async (sent: readonly Certificate[]): Promise<Verified> =>
    sent[0] ? verified(sent, sent[0], store, settled) : { path: [], errors: [] };
}
