/** The fields of a subject, under OpenSSL's long names. */
export const NAME_FIELDS: Readonly<Record<string, string>> = {
  commonName: 'Who or what it is for, in at most 64 characters. A host name must be in subjectAltName too.',
  countryName: 'The country, in two letters, such as US.',
  stateOrProvinceName: 'The state or province, written out.',
  localityName: 'The city or town.',
  organizationName: 'The company or other body, in at most 64 characters.',
  organizationalUnitName: 'The department. Number several: 1.OU, 2.OU.',
  emailAddress: 'An e-mail address. Mail programs look in subjectAltName first.',
  domainComponent: 'One label of a domain. Number them from the top: 0.DC = com, 1.DC = example.',
  serialNumber:
    "A number that identifies the subject, such as a device's. It is not the certificate's serial.",
  givenName: "A person's given name.",
  surname: "A person's family name.",
  initials: "A person's initials.",
  title: "A person's job title.",
  pseudonym: 'A name used in place of the real one.',
  userId: 'A login name.',
  streetAddress: 'The street and number.',
  postalCode: 'The postal code.',
  businessCategory: 'The kind of organization.',
  organizationIdentifier: 'A registration number, such as a VAT number.',
  jurisdictionCountryName: 'The country where the organization is registered.',
  dnQualifier: 'Tells apart subjects whose names are otherwise the same.',
  description: 'Free text about the subject.',
};

export const ATTRIBUTE_FIELDS: Readonly<Record<string, string>> = {
  challengePassword: 'A secret that the CA can ask for later. It is sent unencrypted in the request.',
  unstructuredName: 'A free-form name of the subject.',
  unstructuredAddress: 'A free-form address of the subject.',
};

/** What can be said about a field that is asked for. */
export const PROMPT_SUFFIXES: Readonly<Record<string, string>> = {
  _default: 'The answer that Enter gives.',
  _min: 'The fewest characters in an answer.',
  _max: 'The most characters in an answer.',
  _value: 'The answer, so that the question is not asked.',
};
