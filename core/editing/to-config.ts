import { sameBytes, toHex } from '../base/bytes';
import { basename } from '../base/paths';
import { attempt, Refusal } from '../base/problem';
import { encodeText } from '../base/text';
import { visible } from '../base/wording';
import { digestOf } from '../checks/path/certificates';
import { DEFAULT_SECTION, sectionNamed } from '../conf/config';
import { parseStringMask, UTF8_ONLY } from '../conf/context';
import { Excerpt } from '../conf/excerpt';
import { sha256 } from '../crypto/digests';
import { readPiece } from '../der/lenient';
import { contentOf, encodingOf, unwrap } from '../der/cursor';
import { standardOids } from '../der/oids';
import { formatTime, generalizedTimeText, type Time } from '../der/time';
import { extensionsSection, flatText } from '../inspect/fields';
import type { Certificate } from '../x509/certificate';
import type { Extension } from '../x509/extension';
import { encodeExtension } from '../x509/extension-syntax';
import { extensionType } from '../x509/extensions';
import { authorityKeyIdentifier } from '../x509/extensions/authority-key-identifier';
import { subjectKeyIdentifier } from '../x509/extensions/subject-key-identifier';
import { attributeText, type Name } from '../x509/name';
import { makeAttribute, nameLines } from '../x509/name-syntax';
import type { Request } from '../x509/request';
import { comment, type Line, linesText, readBack, Sections } from './config-text';

const MASKS = ['utf8only', 'MASK:0x2002', 'nombstr', 'pkix'];

export const ORIGINAL_MARK = '# pki-original: ';

/** It follows the path on that line. */
export const markOf = (der: Uint8Array) => toHex(sha256.hash(encodingOf(readPiece(der)))).slice(0, 16);

const CARRIED = '# The original, which was in no file. The form compares with it, so leave it as it is.';

/** The end of a config whose original cannot be read again from the disk. */
export const carrying = (pem: string) => `\n${CARRIED}\n${pem.replace(/^(?=.)/gm, '# ')}`;

export function carriedOriginal(config: string): Uint8Array | undefined {
  const [, rest] = config.split(CARRIED);
  return rest === undefined ? undefined : encodeText(rest.replace(/^# ?/gm, ''));
}

/** The string_mask that gives most of a name's fields their own string types, and how many it does not. */
function bestMask({ rdns }: Name): { mask: string; misses: number } {
  const missesWith = (mask: string) =>
    rdns.flat().filter(attribute => {
      const made = attempt(() =>
        makeAttribute(attribute.oid, new Excerpt(attributeText(attribute)), {
          oids: standardOids(),
          utf8: true,
          stringMask: parseStringMask(new Excerpt(mask)),
        }),
      );
      return made instanceof Refusal || !sameBytes(encodingOf(made.value), encodingOf(attribute.value));
    }).length;
  return MASKS.map(mask => ({ mask, misses: missesWith(mask) })).reduce((best, other) =>
    other.misses < best.misses ? other : best,
  );
}

/** In its own syntax, if that gives its bytes back under either mask: `req` uses the config's, and `x509` does not. */
async function extensionLine(extension: Extension, sections: Sections, mask: string): Promise<Line> {
  const { oid, critical, value } = extension;
  const key = standardOids().short(oid);
  const lead = critical ? 'critical, ' : '';
  const { added, undo } = sections.mark();
  const written = attempt(() =>
    extensionType(oid)?.write?.(unwrap(value), (hint, lines) => sections.add(hint, lines)),
  );
  if (
    typeof written === 'string' &&
    !/[\p{Cc}\p{Cf}\p{Cs}]/u.test((written + added()).replaceAll('\n', ''))
  ) {
    const config = await readBack(linesText([[key, lead + written]]) + added());
    const setting = config.sections.get(DEFAULT_SECTION)?.settings.get(key);
    const isSame = (stringMask: number) => {
      const made =
        setting &&
        attempt(() =>
          encodeExtension(setting, {
            oids: standardOids(),
            stringMask,
            file: () => new Uint8Array(),
            section: name => [...sectionNamed(config, name).settings.values()],
          }),
        );
      return made && !(made instanceof Refusal) && sameBytes(contentOf(made.value), contentOf(value));
    };
    if ([UTF8_ONLY, parseStringMask(new Excerpt(mask))].every(isSame)) return [key, lead + written];
  }
  undo();
  const [field] = extensionsSection('', [extension])[0]?.children ?? [];
  return [
    key,
    `${lead}DER:${toHex(contentOf(value), ':')}`,
    `${field?.label ?? ''}: ${field ? flatText(field).slice(0, 160) : ''}`,
  ];
}

function dateLine(key: string, time: Time): string {
  return time.date
    ? linesText([[key, generalizedTimeText(time.date)]])
    : comment(`${key} was ${formatTime(time)}`);
}

/** A certificate or a request as a config, from which OpenSSL makes the same subject and the same extensions. */
export async function toConfig(original: Certificate | Request, path?: string): Promise<string> {
  const { subject, extensions } = original;
  const { mask, misses } = bestMask(subject);
  const digest = digestOf(original.signature.algorithm);
  const sections = new Sections();
  const isCertificate = 'serial' in original;
  const lines: Line[] = [];
  const lost: string[] = [];
  for (const extension of extensions) {
    const line = await extensionLine(extension, sections, mask);
    if (lines.some(([key]) => key === line[0]) || line[1].endsWith('DER:'))
      lost.push(
        comment(`Left out, as a config can hold no second or empty extension: ${line[0]} = ${line[1]}`),
      );
    else lines.push(line);
  }
  // OpenSSL adds these two to a certificate that has any extension, unless it is told not to.
  for (const { oid } of isCertificate && lines.length > 0
    ? [subjectKeyIdentifier, authorityKeyIdentifier]
    : [])
    if (!extensions.some(other => other.oid === oid)) lines.push([standardOids().short(oid), 'none']);

  const unnamed = [...new Set(subject.rdns.flat().map(({ oid }) => oid))].filter(
    oid => !standardOids().entry(oid),
  );
  const nameOf = (oid: string) =>
    unnamed.includes(oid) ? `field_${oid.replaceAll('.', '_')}` : standardOids().long(oid);
  return [
    // VS Code takes the title of an unsaved tab from its first line.
    path === undefined
      ? ''
      : `# Reissue ${visible(basename(path))}\n${ORIGINAL_MARK}${visible(path)} ${markOf(encodingOf(original.element))}\n`,
    comment(
      `Use it with: openssl req -new ${isCertificate ? '-x509 ' : ''}-config THIS_FILE -key KEY${subject.rdns.length > 0 ? '' : ' -subj /'}`,
    ),
    'serial' in original
      ? `\n${dateLine('default_startdate', original.notBefore)}${dateLine('default_enddate', original.notAfter)}`
      : '',
    linesText([
      ['extensions', 'extensions', 'For openssl x509 -extfile.'],
      ...(unnamed.length > 0 ? [['oid_section', 'oids'] as const] : []),
    ]),
    '\n[req]\n',
    linesText([
      ['prompt', 'no'],
      ...(digest && !digest.broken && digest !== sha256 ? [['default_md', digest.name] as const] : []),
      ['utf8', 'yes'],
      [
        'string_mask',
        mask,
        ...(misses > 0
          ? (['No mask gives every field of the subject the string type that it had.'] as const)
          : []),
      ] as Line,
      ['distinguished_name', 'subject'],
      [isCertificate ? 'x509_extensions' : 'req_extensions', 'extensions'],
    ]),
    unnamed.length > 0 ? `\n[oids]\n${linesText(unnamed.map(oid => [nameOf(oid), oid]))}` : '',
    `\n[subject]\n${linesText(nameLines(subject, nameOf))}`,
    `\n[extensions]\n${linesText(lines)}${lost.join('')}`,
    sections.text,
  ].join('');
}
