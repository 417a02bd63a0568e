import { Extension, GeneralName, Request, TBSRequest } from 'pkijs';
import type { Signer } from '../../crypto/keys/key';
import { encodingOf } from '../../der/cursor';
import * as der from '../../der/write';
import type { Certificate } from '../../x509/certificate';
import type { Extension as ReadExtension } from '../../x509/extension';
import { encodeSigned } from '../ocsp-response';
import { schemaOf } from './bridge';

// RFC 6960 4.1.1. It loads pkijs, so reach it by `import()`.

interface RequestDraft {
  /** The DER of each Request. */
  readonly questions: readonly Uint8Array[];
  readonly extensions: readonly ReadExtension[];
  readonly requestor?:
    | {
        readonly certificate: Certificate;
        readonly signer: Signer;
        readonly included: readonly Certificate[];
      }
    | undefined;
}

export async function encodeOcspRequest({
  questions,
  extensions,
  requestor,
}: RequestDraft): Promise<Uint8Array> {
  const name = requestor && der.explicit(4, encodingOf(requestor.certificate.subject.element));
  const draft = new TBSRequest({
    ...(name && { requestorName: new GeneralName({ schema: schemaOf(name) }) }),
    requestList: questions.map(question => new Request({ schema: schemaOf(question) })),
    ...(extensions.length > 0 && {
      requestExtensions: extensions.map(
        ({ element }) => new Extension({ schema: schemaOf(encodingOf(element)) }),
      ),
    }),
  });
  const body = new Uint8Array(draft.toSchema(true).toBER());
  const seal = requestor && (await encodeSigned(body, requestor.signer, requestor.included));
  return der.sequence(body, seal && der.explicit(0, der.sequenceOf(seal)));
}
