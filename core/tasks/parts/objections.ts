import { objectorFor } from '../../operations/shared/objections';
import { NOBODY } from '../../operations/unattended';
import { readCertificate } from '../../x509/certificate';
import type { TaskContext } from '../engine/context';
import { Form } from '../engine/form';
import { chainOf, workspaceRecords } from '../engine/records';

/** What a form would ask a tick for, of a certificate that was signed in the viewer and is not saved yet. */
export async function objectionsTo(context: TaskContext, der: Uint8Array): Promise<string[]> {
  const [, issuer] = await chainOf(der, context);
  const objector = await objectorFor(
    { ...context.machine, ...NOBODY, records: workspaceRecords(new Form(context, {})) },
    issuer && { certificate: readCertificate(issuer.der), path: issuer.place?.file ?? context.root },
  );
  const planned = readCertificate(der);
  const warnings = [...(await objector.ofChain(planned)), ...(await objector.ofKey(planned))];
  return warnings.filter(({ isObjection }) => isObjection).map(({ message }) => message);
}
