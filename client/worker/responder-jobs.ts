import { machine, network, tokens } from '#local';
import type { AuthorityFiles } from '../../core/operations/ocsp/authority-responder';

export const RESPONDER_JOBS = {
  /** It answers until the thread is ended. */
  async respond(
    files: AuthorityFiles,
    port: number,
    passphrase: string | undefined,
    tokenModule: string | undefined,
  ) {
    const { respondFor, ANSWER_MINUTES } = await import('../../core/operations/ocsp/authority-responder');
    // The side bar tells of a damaged database.
    const host = { ...machine(), tokens: tokens(tokenModule), network, warn: () => undefined };
    const listening = await respondFor(files, { port, passphrase }, host);
    return listening === 'locked' ? listening : { port: listening.port, minutes: ANSWER_MINUTES };
  },
};
