import { fromLatin1 } from '../base/bytes';
import { itemText } from '../containers/items/print';
import { readBundle } from '../containers/pkcs7';
import { readElement } from '../der/cursor';
import { writePem } from '../der/pem';
import { readCertificate } from '../x509/certificate';
import { readCrl } from '../x509/crl';
import { certificateText } from '../x509/text/certificate';
import { crlText } from '../x509/text/crl';
import { nameLine, ONELINE } from '../x509/text/name-style';
import { plainStyle, type PrintStyle } from '../x509/text/style';
import { defineOperation } from './operation';
import { INFORM, input, OUT, OUTFORM, PLUMBING } from './shared/common-options';
import { ambientOids } from './shared/configs';

const OPTIONS = {
  in: input('The bundle'),
  out: OUT,
  outform: OUTFORM,
  print_certs: { help: 'Write the certificates and CRLs that it holds.' },
  text: { help: 'With -print_certs, print each certificate in full.' },
  quiet: { help: 'With -print_certs, print no names above each certificate.' },
  noout: { help: 'Write no PEM.' },
  print: { help: 'Print it field by field.' },
  inform: INFORM,
  ...PLUMBING,
} as const;

/** The text of more certificates than this goes to standard output as it is made. */
const MOST_HELD = 1000;

export const pkcs7 = defineOperation(OPTIONS, async run => {
  const { options } = run;
  const style: PrintStyle = plainStyle(await ambientOids(run));
  const out = await run.output(options.get('out'));
  const pem = (label: string, der: Uint8Array) => (options.has('noout') ? '' : writePem(label, der));
  if (!options.has('print_certs')) run.unused(['text'], 'without -print_certs');

  await run.file(options.get('in'), 'The bundle').first('pkcs7', ({ der }) => {
    const { certificates, crls } = readBundle(der);
    const fields = options.has('print') ? itemText('PKCS7', readElement(der), style.oids) : undefined;
    if (!options.has('print_certs')) {
      if (fields !== undefined) out.write(fields);
      if (!options.has('noout')) out.writeObject('PKCS7', der, options.isDer('outform'));
      return;
    }
    function* texts(): Iterable<string> {
      if (fields !== undefined) yield fields;
      for (const bytes of certificates) {
        const certificate = readCertificate(bytes);
        const names =
          nameLine('subject', certificate.subject, ONELINE, style.oids) +
          nameLine('issuer', certificate.issuer, ONELINE, style.oids);
        yield `${options.has('text') ? certificateText(certificate, style) : options.has('quiet') ? '' : names}${pem('CERTIFICATE', bytes)}\n`;
      }
      for (const bytes of crls)
        yield `${crlText(readCrl(bytes), { ...style, names: ONELINE })}${pem('X509 CRL', bytes)}\n`;
    }
    if (out.file || !run.host.emit || certificates.length <= MOST_HELD) {
      for (const text of texts()) out.write(text);
      return;
    }
    // A damaged one is refused before anything is printed.
    for (const bytes of certificates) readCertificate(bytes);
    for (const bytes of crls) readCrl(bytes);
    out.append(function* () {
      for (const text of texts()) yield fromLatin1(text);
    });
  });
});
