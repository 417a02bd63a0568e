import type { Machine, Person } from '../../base/host';
import type { Listening, Network } from '../../base/network';
import { Refusal } from '../../base/problem';
import { Excerpt } from '../../conf/excerpt';
import { ObjectFile } from '../../containers/object-file';
import { isSameKey } from '../../crypto/same-key';
import { standardOids } from '../../der/oids';
import { startResponder } from './responder';

/** A CA's files, by their whole paths. */
export interface AuthorityFiles {
  readonly database: string;
  readonly certificate: string;
  readonly key: string;
}

/** Short, so that a client which keeps answers soon sees a revocation. */
export const ANSWER_MINUTES = 5;

/** Answers on loopback with the CA's own key. It gives "locked" when that needs a passphrase, or another one. */
export async function respondFor(
  files: AuthorityFiles,
  { port, passphrase }: { port: number; passphrase: string | undefined },
  host: Machine & Pick<Person, 'warn'> & { readonly network: Network },
): Promise<Listening | 'locked'> {
  const asked = { isLocked: false };
  const access = {
    ...host,
    input: () => Promise.resolve(new Uint8Array()),
    passphrase({ failures }: { failures: number }) {
      if (passphrase !== undefined && failures === 0) return Promise.resolve(passphrase);
      asked.isLocked = true;
      return Promise.reject(new Refusal('Its passphrase has not been given.'));
    },
  };
  const certificate = await new ObjectFile(
    new Excerpt(files.certificate),
    "The CA's certificate",
    access,
  ).certificate();
  const keyFile = new ObjectFile(new Excerpt(files.key), "The CA's key", access);
  try {
    const key = await keyFile.signingKey(certificate.publicKey);
    if (!isSameKey(key.publicKey, certificate.publicKey))
      throw keyFile.refusal("does not belong to the CA's certificate. Correct private_key in its config.");
    const settings = {
      database: files.database,
      authorities: [certificate],
      certificate,
      included: [certificate],
      signer: key.signer({ random: host.random }),
      isOnToken: keyFile.isOnToken,
      lifetime: ANSWER_MINUTES * 60_000,
      oids: standardOids(),
      port,
    };
    return await startResponder(settings, host);
  } catch (error) {
    if (asked.isLocked) return 'locked';
    throw error;
  }
}
