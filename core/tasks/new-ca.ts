import { quote } from '../base/wording';
import { ISSUED, SELF_SIGNED } from '../language/profiles';
import { at } from './engine/script';
import type { Task } from './engine/task';
import { caConfig } from './parts/ca-config';
import { folderFields } from './parts/ca-folder';
import { issuerFields, sign } from './parts/issuer';
import { caKeyFields } from './parts/keys';
import { basicLine, CA_USAGE, constraintFields, pathLengthField } from './parts/limits';
import { requestConfig, withMatchedFields } from './parts/matching';
import { subjectFields } from './parts/names';
import { builtInProfile } from './parts/profiles';
import { doubtsAboutUrl, urlField } from './parts/publishing';

const KINDS = [
  { value: 'root', label: 'Root, which signs itself' },
  { value: 'intermediate', label: 'Intermediate, which another CA signs' },
  { value: 'request', label: 'Intermediate of an offline or outside CA, by a request' },
] as const;

export const newAuthority: Task = {
  verb: 'Create CA',
  async describe(form, script) {
    const hasParent = (await form.context.authorities()).some(({ certificate }) => certificate);
    const { value: kind } = form.choice('kind', 'Kind', KINDS, hasParent ? 'intermediate' : 'root');
    const isRoot = kind === 'root';
    const parent =
      kind === 'intermediate' ? await issuerFields(form, 'Signed by', { topmost: true }) : undefined;
    // With its parent's name it would be self-issued, which stands for a new key of that same CA.
    const usual = isRoot ? 'Root CA' : parent?.known?.title === 'Issuing CA' ? 'Issuing CA 2' : 'Issuing CA';
    const { subject, commonName } = subjectFields(form, ['CN', 'O', 'C'], usual);
    const days = kind === 'request' ? '' : form.number('days', 'Days of validity', isRoot ? '3650' : '1825');
    const { uri, make: makeKey } = await caKeyFields(form);
    const { folder, inside, make } = await folderFields(form, commonName, !uri);
    const { addresses, constraints, pathLength } = await form.advanced(async () => ({
      addresses: await urlField(form, commonName, parent?.known),
      constraints: constraintFields(form),
      pathLength: pathLengthField(form, isRoot ? '' : '0'),
    }));
    form.ready();

    const key = uri ?? inside('private/ca.key');
    const certificate = inside('ca.crt');
    const lines = basicLine(pathLength) + CA_USAGE + constraints;
    const warnings = doubtsAboutUrl(addresses);
    const root = isRoot ? lines + SELF_SIGNED : undefined;
    await make(script, caConfig({ root, signsCas: pathLength !== '0', uri, addresses }));
    makeKey?.(script, key);
    if (kind === 'request') {
      const request = inside('ca.csr');
      const config = script.scratch('cnf', `${requestConfig()}[asked]\n${lines}`);
      script.run()`req -new -config ${at(config)} -reqexts asked -key ${at(key)} -utf8 -subj ${subject} -out ${at(request)}`;
      const done = `Have ${quote(form.short(request))} signed by the parent CA. Then run "PKI: Import CA's Certificate" on the reply.`;
      return { shows: [{ path: request }], opens: request, verb: 'Create Request', done, warnings };
    }
    if (parent) {
      const request = script.scratch('csr');
      const config = script.scratch('cnf', requestConfig(parent.known?.certificate));
      script.run()`req -new -config ${at(config)} -key ${at(key)} -utf8 -subj ${withMatchedFields(subject, parent.known)} -out ${at(request)}`;
      const profile = { ...builtInProfile('issuing_ca'), lines: lines + ISSUED };
      await sign(form, script, parent, { request, output: certificate, profile, days, bare: true });
    } else {
      script.run({
        directory: folder,
      })`req -x509 -new -config openssl.cnf -extensions root_ca -key ${at(key)} -subj ${subject} -days ${days} -out ${at(certificate)}`;
    }
    return { shows: [{ path: certificate }], opens: certificate, warnings };
  },
};
