import { standardOids } from '../../der/oids';
import { parseOid } from '../../conf/items';
import { type Element, itemsOf } from '../../der/cursor';
import { displayOids } from '../../der/display-oids';
import { readOid } from '../../der/values';
import * as der from '../../der/write';
import { terms } from '../term';
import { defineExtension, inline, listSyntax, type TextStyle } from './type';

export const SERVER_AUTH = '1.3.6.1.5.5.7.3.1';

const usualPurposes = (): string[] => extendedKeyUsage.syntax?.terms.map(({ text }) => text) ?? [];

const OID_LIST = {
  read: (element: Element) => itemsOf(element, 'the purposes').map(purpose => readOid(purpose)),
  write: (purposes: string[]) => purposes.map(oid => standardOids().short(oid)).join(', '),
  view: (purposes: string[]) => ({
    value: purposes.map(oid => displayOids().long(oid)).join(', ') || 'None',
  }),
  text: (purposes: string[], style: TextStyle) =>
    inline(
      purposes.map(oid => style.oids.long(oid)),
      style,
    ),
};

// RFC 5280 4.2.1.12
export const extendedKeyUsage = defineExtension({
  oid: '2.5.29.37',
  title: 'Extended key usage',
  help: 'The purposes that the certificate may serve, by name or by OID.',
  asn1: `
    ExtKeyUsageSyntax/EXTENDED_KEY_USAGE ::= SEQUENCE OF KeyPurposeId
    KeyPurposeId ::= OBJECT IDENTIFIER`,
  ...OID_LIST,
  syntax: listSyntax(
    terms({
      serverAuth: 'A TLS server.',
      clientAuth: 'A TLS client.',
      codeSigning: 'Signing programs.',
      emailProtection: 'Signed and encrypted mail (S/MIME).',
      timeStamping: 'A time-stamping authority. It must be the only purpose, and critical.',
      OCSPSigning: 'An OCSP responder that answers for the issuing CA.',
      ipsecIKE: 'An IPsec peer.',
      secureShellClient: 'An SSH client.',
      secureShellServer: 'An SSH server.',
      msSmartcardLogin: 'Logging on to Windows with a smart card.',
      msCodeInd: "An individual's Authenticode signatures.",
      msCodeCom: "A company's Authenticode signatures.",
      msCTLSign: "Signing Windows' lists of trusted certificates.",
      msEFS: "Windows' encrypted file system.",
      anyExtendedKeyUsage: 'Any purpose. Many programs do not accept it in place of their own.',
    }),
    (items, { oids }) =>
      der.sequenceOf(items.map(({ name, value }) => der.oid(parseOid(value ?? name, oids, usualPurposes)))),
  ),
});

// RFC 6960 4.4.3
export const acceptableResponses = defineExtension({
  oid: '1.3.6.1.5.5.7.48.1.4',
  title: 'Acceptable OCSP responses',
  help: 'For an OCSP request: the types of response that the client understands.',
  asn1: 'AcceptableResponses ::= SEQUENCE OF OBJECT IDENTIFIER',
  ...OID_LIST,
  syntax: listSyntax(terms({ basicOCSPResponse: 'The one type that is in use.' }), (items, { oids }) =>
    der.sequenceOf(items.map(({ name, value }) => der.oid(parseOid(value ?? name, oids)))),
  ),
});
