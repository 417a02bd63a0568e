import { bitLength, fromBigInt } from '../../base/bytes';
import type { Field } from '../../base/field';
import { asRefusal, attempt, Refusal } from '../../base/problem';
import { decodeText } from '../../base/text';
import { isEncryptedKey, openKey, publicKeyOf, sealOf } from '../../containers/key-file';
import { readSpkac } from '../../containers/spkac';
import { readAlgorithm } from '../../crypto/algorithm';
import { readCurve, UnsupportedCurve } from '../../crypto/curves';
import { GROUP_LABELS, kindOfGroup, readDhGroup } from '../../crypto/keys/dh-group';
import { readPrivateKey } from '../../crypto/private-key';
import { describeCurve, describeKey } from '../../crypto/public-key';
import { verify } from '../../crypto/verify';
import { contentOf, type Element, encodingOf, itemsOf, Malformed, readElement } from '../../der/cursor';
import { displayOids } from '../../der/display-oids';
import { isPlainKey } from '../../der/kinds';
import { outline } from '../../der/outline';
import { Tag } from '../../der/tags';
import { readUnsigned } from '../../der/values';
import { dhParametersText } from '../../x509/text/dh-key';
import { curveParametersText, publicKeyText } from '../../x509/text/keys';
import type { ObjectReader, Reading } from '../entry';
import {
  hexField,
  keySection,
  keySummary,
  numberField,
  pinField,
  signatureSection,
  standardGroupFields,
} from '../fields';
import { secretsOfKey } from '../secrets';
import { ownSignatureStatus } from './request';

const FORMS = {
  PrivateKeyInfo: ['PKCS#8', 'PRIVATE KEY'],
  RSAPrivateKey: ['PKCS#1', 'RSA PRIVATE KEY'],
  ECPrivateKey: ['SEC1', 'EC PRIVATE KEY'],
  DSAPrivateKey: ["SSLeay's DSA form", 'DSA PRIVATE KEY'],
} as const;

function plainKey(element: Element): Element {
  if (!isPlainKey(element)) throw new Malformed(element.start, 'the values are not those of a private key');
  return element;
}

export const privateKeyReader: ObjectReader = async (item, { unlock }) => {
  if (!isEncryptedKey(item))
    return describePrivateKey(
      plainKey(readElement(item.der)),
      item.wasSealed ? "Under its store's passphrase" : undefined,
    );
  let protection = '';
  const opened = await unlock(ask => {
    protection = sealOf(item)?.scheme.description ?? '';
    return openKey(item, ask, plainKey);
  });
  const label = item.block?.label ?? 'ENCRYPTED PRIVATE KEY';
  if (typeof opened !== 'string') return { ...(await describePrivateKey(opened, protection)), label };
  return {
    heading: { kind: 'private-key', title: 'Encrypted private key', description: 'Private key' },
    schema: 'EncryptedPrivateKeyInfo',
    label,
    state: opened,
    details: () => ({
      summary: protection ? [{ label: 'Encryption', value: protection }] : [],
      sections: [],
    }),
  };
};

async function describePrivateKey(element: Element, protection: string | undefined): Promise<Reading> {
  const parts = itemsOf(element, 'a private key');
  const [, second = element, third = element] = parts;
  const schema =
    second.tag === Tag.sequence
      ? 'PrivateKeyInfo'
      : second.tag === Tag.octetString
        ? 'ECPrivateKey'
        : parts.length === 6
          ? 'DSAPrivateKey'
          : 'RSAPrivateKey';
  const [form, label] = FORMS[schema];
  const key = await readPrivateKey(element).catch(asRefusal);
  if (key instanceof Malformed && !(key instanceof UnsupportedCurve)) throw key;
  // A key of a kind that cannot be used here is still named.
  const title =
    key instanceof Refusal
      ? schema === 'PrivateKeyInfo'
        ? displayOids().long(readAlgorithm(second).oid)
        : 'EC'
      : describeKey(key.publicKey);
  const secret = ([name, value]: readonly [string, bigint | Uint8Array]): Field => ({
    ...hexField(name, typeof value === 'bigint' ? fromBigInt(value) : value),
    secret: true,
  });
  const summary = [
    { label: 'Key', value: title },
    { label: 'Format', value: form },
    { label: 'Encryption', value: protection ?? 'None' },
  ];
  const reading = {
    heading: { kind: 'private-key', title, description: 'Private key' },
    der: encodingOf(element),
    schema,
    label,
    secrets: secretsOfKey(element),
  } as const;
  if (key instanceof Refusal) {
    const value = contentOf(schema === 'PrivateKeyInfo' ? third : second);
    return {
      ...reading,
      details: () => ({
        summary,
        sections: [{ label: 'Private values', children: [secret(['key', value])] }],
      }),
    };
  }
  return {
    ...reading,
    publicKey: key.publicKey,
    details: () => ({
      summary: [...summary, pinField(key.publicKey)],
      sections: [
        { label: 'Private values', children: key.secrets.map(secret) },
        keySection(key.publicKey, { ranges: false }),
      ],
    }),
    print: reveal => ({
      command: `openssl pkey -noout ${reveal ? '-text' : '-text_pub'}`,
      text: publicKeyText(key.publicKey, 0, reveal ? key.secrets : undefined),
    }),
  };
}

export const publicKeyReader: ObjectReader = item => {
  const { key, isBare: bare } = publicKeyOf(item);
  if (key.details.type === 'other' && bare && key.details.fault) throw key.details.fault;
  return {
    heading: { kind: 'public-key', title: describeKey(key), description: 'Public key' },
    publicKey: key,
    schema: bare ? 'RSAPublicKey' : 'SubjectPublicKeyInfo',
    label: bare ? 'RSA PUBLIC KEY' : 'PUBLIC KEY',
    details: () => ({
      summary: [
        keySummary(key),
        { label: 'Format', value: bare ? 'PKCS#1' : 'SubjectPublicKeyInfo' },
        pinField(key),
      ],
      sections: [keySection(key, { ranges: !bare })],
    }),
    ...(key.details.type !== 'other' && {
      print: () => ({ command: 'openssl pkey -pubin -noout -text', text: publicKeyText(key, 0) }),
    }),
  };
};

export const spkacReader: ObjectReader = item => {
  const spkac = readSpkac(item.der);
  return {
    heading: {
      kind: 'spkac',
      title: describeKey(spkac.publicKey),
      description: 'Signed public key and challenge (SPKAC)',
    },
    schema: 'SignedPublicKeyAndChallenge',
    details: async () => ({
      status: ownSignatureStatus(await verify(spkac.publicKey, spkac.signature)),
      summary: [keySummary(spkac.publicKey), { label: 'Challenge', value: decodeText(spkac.challenge) }],
      sections: [keySection(spkac.publicKey), signatureSection(spkac)],
    }),
  };
};

const GROUPS = {
  dh: ['Diffie-Hellman', 'DHParameter', ['Prime', 'Generator', 'Length of private values']],
  dhx: [
    'Diffie-Hellman (X9.42)',
    'DomainParameters',
    ['Prime', 'Generator', 'Subgroup order', 'Subgroup factor'],
  ],
  dsa: ['DSA', 'Dss-Parms', ['Prime', 'Subgroup order', 'Generator']],
} as const;

export const parametersReader: ObjectReader = item => {
  const element = readElement(item.der);
  const kind = kindOfGroup(element, item.block?.label);
  if (!kind) return curveReading(element);
  const numbers = itemsOf(element, 'the parameters')
    .filter(({ tag }) => tag === Tag.integer)
    .map(readUnsigned);
  const [name, schema, names] = GROUPS[kind];
  const bits = bitLength(numbers[0] ?? 0n);
  const title = `${name} ${String(bits)} bits`;
  const children = numbers.map((number, place) =>
    number < 65536n
      ? { label: names[place] ?? '', value: String(number) }
      : numberField(names[place] ?? '', number),
  );
  const read = kind === 'dsa' ? undefined : attempt(() => readDhGroup(element, kind === 'dhx'));
  const group = read instanceof Refusal ? undefined : read;
  const size = {
    label: 'Group',
    value: title,
    ...(bits < 2048 && { note: 'too small for current programs' }),
  };
  return {
    heading: { kind: 'parameters', title, description: 'Key parameters' },
    schema,
    label: GROUP_LABELS[kind],
    details: () => ({
      summary: [size, ...(group ? standardGroupFields(group) : [])],
      sections: [{ label: 'Numbers', children }],
    }),
    ...(group && {
      print: () => ({ command: 'openssl dhparam -noout -text', text: dhParametersText(group, 4) }),
    }),
  };
};

export function curveReading(element: Element): Reading {
  const curve = attempt(() => readCurve(element));
  if (curve instanceof Refusal && !(curve instanceof UnsupportedCurve)) throw curve;
  const title = `EC ${curve instanceof Refusal ? 'with explicit parameters' : describeCurve(curve)}`;
  const reading = {
    heading: { kind: 'parameters', title, description: 'Key parameters' },
    schema: 'ECParameters',
    label: 'EC PARAMETERS',
  } as const;
  const sections = () => [{ label: 'As written', children: [outline(element)] }];
  if (curve instanceof UnsupportedCurve) {
    const summary = [{ label: 'Curve', value: 'Not checked', note: curve.reason }];
    return { ...reading, details: () => ({ summary, sections: sections() }) };
  }
  return {
    ...reading,
    details: () => ({
      summary: [
        { label: 'Curve', value: describeCurve(curve) },
        ...(curve.bits > 0 ? [{ label: 'Size', value: `${String(curve.bits)} bits` }] : []),
      ],
      sections: sections(),
    }),
    print: () => ({
      command: 'openssl ecparam -noout -text',
      text: curveParametersText(curve),
    }),
  };
}
