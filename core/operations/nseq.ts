import { contentInfo, readContentInfo } from '../containers/pkcs7';
import { encodingOf, itemsOf, readElement } from '../der/cursor';
import * as der from '../der/write';
import { readCertificate } from '../x509/certificate';
import { nameLine } from '../x509/text/name-style';
import { defineOperation } from './operation';
import { input, OUT, PLUMBING } from './shared/common-options';
import { ambientOids } from './shared/configs';
import { printStyle } from './shared/printing';

const CERTIFICATE_SEQUENCE = '2.16.840.1.113730.2.5';

const OPTIONS = {
  in: input('The sequence, or the certificates'),
  out: OUT,
  toseq: { help: 'Make a sequence of the certificates.' },
  ...PLUMBING,
} as const;

export const nseq = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const file = run.file(options.get('in'), 'The input');
  const out = await run.output(options.get('out'));
  if (options.has('toseq')) {
    const certificates = (await file.certificates()).map(({ element }) => encodingOf(element));
    out.writeObject('CERTIFICATE', contentInfo(CERTIFICATE_SEQUENCE, der.sequenceOf(certificates)), false);
    return;
  }
  const certificates = await file.first('netscape-sequence', item => {
    const { content } = readContentInfo(readElement(item.der));
    return (content ? itemsOf(content, 'the certificates') : []).map(one => readCertificate(encodingOf(one)));
  });
  const { names, oids } = printStyle([], [], await ambientOids(run));
  for (const { subject, issuer, element } of certificates) {
    out.write(nameLine('subject', subject, names, oids) + nameLine('issuer', issuer, names, oids));
    out.writeObject('CERTIFICATE', encodingOf(element), false);
  }
});
