import { toLatin1 } from '../../base/bytes';
import { contentOf } from '../../der/cursor';
import { Tag } from '../../der/tags';
import type { AttributeSet } from '../attribute';
import type { Request } from '../request';
import { labelledName } from './name-style';
import { extensionText, signatureText, subjectKeyText } from './parts';
import type { PrintStyle } from './style';

const PRINTED_TYPES: readonly number[] = [
  Tag.printableString,
  Tag.t61String,
  Tag.numericString,
  Tag.utf8String,
  Tag.ia5String,
];
const MARGIN = ' '.repeat(12);

/** `openssl req -text`. Each character is one byte. */
export function requestText(request: Request, style: PrintStyle): string {
  const { layout, names, oids } = style;
  const { version, attributes, extensions } = request;
  const isOld = oids.release === '1.1.1';
  const indent = isOld ? 8 : 12;
  const none =
    attributes.length === 0 && !request.asksForExtensions ? `${MARGIN}${isOld ? 'a0:00' : '(none)'}\n` : '';
  return [
    !layout.no_header && 'Certificate Request:\n    Data:\n',
    !layout.no_version &&
      `        Version: ${version === 1n ? '1 (0x0)' : `Unknown (${String(version - 1n)})`}\n`,
    !layout.no_subject && `        Subject:${labelledName(request.subject, names, oids)}\n`,
    !layout.no_pubkey && subjectKeyText(request.publicKey, style),
    !layout.no_attributes &&
      `        Attributes:\n${none}${attributes.map(attribute => attributeText(attribute, style)).join('')}`,
    !layout.no_extensions &&
      `${' '.repeat(indent)}Requested Extensions:\n${extensions.map(extension => extensionText(extension, indent + 4, style)).join('')}`,
    !layout.no_sigdump && signatureText(request.signature, style),
  ]
    .filter(Boolean)
    .join('');
}

function attributeText({ oid, values }: AttributeSet, { oids }: PrintStyle): string {
  const name = oids.long(oid);
  const lines = values.map(value =>
    PRINTED_TYPES.includes(value.tag) ? toLatin1(contentOf(value)) : 'unable to print attribute',
  );
  return (
    MARGIN +
    name +
    lines
      .map((line, index) => `${' '.repeat(Math.max(0, 25 - (index > 0 ? 0 : name.length)))}:${line}\n`)
      .join('')
  );
}
