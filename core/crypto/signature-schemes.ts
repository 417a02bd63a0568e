import { type Element, readSequence, unwrap } from '../der/cursor';
import { standardOids } from '../der/oids';
import { constructedTag } from '../der/tags';
import { readInteger } from '../der/values';
import * as der from '../der/write';
import { readAlgorithm } from './algorithm';
import { type Digest, digestNamed, sha1 } from './digests';

type Family = 'rsa' | 'ec' | 'dsa';

/** OpenSSL's name for each signature algorithm, by the kind of key and the digest. */
const SCHEMES: Readonly<Record<Family, Readonly<Record<string, string>>>> = {
  rsa: {
    md5: 'RSA-MD5',
    sha1: 'RSA-SHA1',
    sha224: 'RSA-SHA224',
    sha256: 'RSA-SHA256',
    sha384: 'RSA-SHA384',
    sha512: 'RSA-SHA512',
    'sha512-224': 'RSA-SHA512/224',
    'sha512-256': 'RSA-SHA512/256',
    'sha3-224': 'RSA-SHA3-224',
    'sha3-256': 'RSA-SHA3-256',
    'sha3-384': 'RSA-SHA3-384',
    'sha3-512': 'RSA-SHA3-512',
    ripemd160: 'RSA-RIPEMD160',
  },
  ec: {
    sha1: 'ecdsa-with-SHA1',
    sha224: 'ecdsa-with-SHA224',
    sha256: 'ecdsa-with-SHA256',
    sha384: 'ecdsa-with-SHA384',
    sha512: 'ecdsa-with-SHA512',
    'sha3-224': 'ecdsa_with_SHA3-224',
    'sha3-256': 'ecdsa_with_SHA3-256',
    'sha3-384': 'ecdsa_with_SHA3-384',
    'sha3-512': 'ecdsa_with_SHA3-512',
  },
  dsa: {
    sha1: 'DSA-SHA1',
    sha224: 'dsa_with_SHA224',
    sha256: 'dsa_with_SHA256',
    sha384: 'dsa_with_SHA384',
    sha512: 'dsa_with_SHA512',
    'sha3-224': 'dsa_with_SHA3-224',
    'sha3-256': 'dsa_with_SHA3-256',
    'sha3-384': 'dsa_with_SHA3-384',
    'sha3-512': 'dsa_with_SHA3-512',
  },
};

const MGF1 = '1.2.840.113549.1.1.8';

/** Windows' makecert signs with the OIW's sha1WithRSA. */
const OIW_SHA1_WITH_RSA = '1.3.14.3.2.29';

export function schemeOid(family: Family, digest: Digest): string | undefined {
  const name = SCHEMES[family][digest.name];
  return name === undefined ? undefined : standardOids().find(name);
}

export function schemeOf(oid: string): { family: Family; digest: Digest } | undefined {
  for (const family of ['rsa', 'ec', 'dsa'] as const) {
    for (const [digestName, name] of Object.entries(SCHEMES[family])) {
      const matches = standardOids().find(name) === oid || (name === 'RSA-SHA1' && oid === OIW_SHA1_WITH_RSA);
      const digest = matches ? digestNamed(digestName) : undefined;
      if (digest) return { family, digest };
    }
  }
  return undefined;
}

/** Each is undefined where the default holds: SHA-1, MGF1 with SHA-1, 20 and 1. */
export interface PssParameters {
  readonly hash: string | undefined;
  readonly mask: { readonly oid: string; readonly hash: string | undefined } | undefined;
  readonly saltLength: bigint | undefined;
  readonly trailer: bigint | undefined;
}

/** RFC 4055 3.1 */
export function readPssParameters(element: Element): PssParameters {
  return readSequence(element, 'the PSS parameters', cursor => {
    const [hash, mask, saltLength, trailer] = [0, 1, 2, 3].map(number => {
      const tagged = cursor.optional(constructedTag(number));
      return tagged && unwrap(tagged);
    });
    const generator = mask && readAlgorithm(mask);
    return {
      hash: hash && readAlgorithm(hash).oid,
      mask: generator && {
        oid: generator.oid,
        hash: generator.parameters && readAlgorithm(generator.parameters).oid,
      },
      saltLength: saltLength && readInteger(saltLength),
      trailer: trailer && readInteger(trailer),
    };
  });
}

export function encodePssParameters(pss: {
  digest: Digest;
  maskDigest: Digest;
  saltLength: number;
}): Uint8Array {
  const identifier = ({ oid }: Digest) => der.sequence(der.oid(oid), der.nothing());
  return der.sequence(
    pss.digest !== sha1 && der.explicit(0, identifier(pss.digest)),
    pss.maskDigest !== sha1 && der.explicit(1, der.sequence(der.oid(MGF1), identifier(pss.maskDigest))),
    pss.saltLength !== 20 && der.explicit(2, der.integer(pss.saltLength)),
  );
}
