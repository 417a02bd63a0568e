import { join, safeFileName } from '../base/paths';
import { Refusal } from '../base/problem';
import { quote } from '../base/wording';
import { isSameKey } from '../crypto/same-key';
import { ownerOf } from '../inspect/objects/certificate';
import { basicConstraints } from '../x509/extensions/basic-constraints';
import { nameConstraints } from '../x509/extensions/name-constraints';
import { findValue } from '../x509/extensions/type';
import type { Task } from './engine/task';
import {
  carriedLines,
  certify,
  daysLeft,
  identifierLines,
  requireCa,
  tiedToSerial,
} from './parts/certifying';
import { homeOf } from './parts/files';
import { doubtsAbout, issuerFields } from './parts/issuer';
import { basicLine, constraintFields, pathLengthField } from './parts/limits';
import { addressLinesOf } from './parts/publishing';

export const crossSign: Task = {
  verb: 'Cross-Sign',
  async describe(form, script) {
    const path = await form.input('certificate', "The other CA's certificate", ['certificate'], {
      only: ({ isCa }) => isCa === true,
    });
    form.ready();
    const other = await form.file(path, 'The certificate').certificate();
    requireCa(other, "Choose a CA's certificate.");
    const issuer = await issuerFields(form, 'Signed by', { topmost: true, unlike: other });
    if (issuer.certificate === '') form.ready();
    const own = await form.file(issuer.certificate, "The CA's certificate").certificate();
    if (isSameKey(own.publicKey, other.publicKey))
      throw new Refusal(
        `${quote(ownerOf(own))} would sign its own key. Choose another CA, or run "PKI: Renew CA".`,
      );
    const usual = Math.max(1, Math.min(daysLeft(form, own), daysLeft(form, other)));
    const days = form.number('days', 'Days of validity', String(usual));
    const name = `${ownerOf(other)} by ${ownerOf(own)}`.toLowerCase().replaceAll(' ', '-');
    const output = await form.output(
      'output',
      'Save as',
      join(await homeOf(form), `${safeFileName(name, 'cross')}.crt`),
    );
    const { constraints, pathLength } = await form.advanced(() => ({
      constraints: constraintFields(form),
      pathLength: pathLengthField(
        form,
        String(findValue(other.extensions, basicConstraints)?.pathLength ?? ''),
      ),
    }));
    form.ready();

    const carried = carriedLines(other, ['basicConstraints', ...(constraints ? ['nameConstraints'] : [])]);
    const lines =
      basicLine(pathLength) + carried + constraints + identifierLines(other) + addressLinesOf(issuer.known);
    certify(form, script, issuer, { subject: path, lines, days, output, isRecorded: true });
    const isLimited = constraints !== '' || findValue(other.extensions, nameConstraints) !== undefined;
    const message =
      "These names take the place of the other CA's own constraints, for clients that trust yours.";
    return {
      shows: [{ path: output }],
      opens: output,
      confirmations: [
        `Let ${quote(ownerOf(other))} issue for ${isLimited ? 'the names within its constraints' : 'any name'}, to all who trust ${quote(ownerOf(own))}`,
      ],
      warnings: [
        ...doubtsAbout(form, issuer.known),
        ...(constraints && findValue(other.extensions, nameConstraints) ? [{ message }] : []),
        ...(await tiedToSerial(form, other, 'under the cross-certificate')),
      ],
      done: `Servers under ${ownerOf(other)} should send ${quote(form.short(output))} with their chain.`,
    };
  },
};
