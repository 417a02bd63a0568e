import { remembered } from '../base/remembered';
import { type Element, readSequence, unwrap } from '../der/cursor';
import { standardOids } from '../der/oids';
import { constructedTag } from '../der/tags';
import { readInteger } from '../der/values';
import * as der from '../der/write';
import { readAlgorithm } from './algorithm';
import { type Digest, digestNamed, sha1 } from './digests';

type Family = 'rsa' | 'ec' | 'dsa';

/** OpenSSL's short name for each signature algorithm, by the kind of key and the digest. */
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
    'sha3-224': 'id-rsassa-pkcs1-v1_5-with-sha3-224',
    'sha3-256': 'id-rsassa-pkcs1-v1_5-with-sha3-256',
    'sha3-384': 'id-rsassa-pkcs1-v1_5-with-sha3-384',
    'sha3-512': 'id-rsassa-pkcs1-v1_5-with-sha3-512',
    ripemd160: 'RSA-RIPEMD160',
  },
  ec: {
    sha1: 'ecdsa-with-SHA1',
    sha224: 'ecdsa-with-SHA224',
    sha256: 'ecdsa-with-SHA256',
    sha384: 'ecdsa-with-SHA384',
    sha512: 'ecdsa-with-SHA512',
    'sha3-224': 'id-ecdsa-with-sha3-224',
    'sha3-256': 'id-ecdsa-with-sha3-256',
    'sha3-384': 'id-ecdsa-with-sha3-384',
    'sha3-512': 'id-ecdsa-with-sha3-512',
  },
  dsa: {
    sha1: 'DSA-SHA1',
    sha224: 'dsa_with_SHA224',
    sha256: 'dsa_with_SHA256',
    sha384: 'id-dsa-with-sha384',
    sha512: 'id-dsa-with-sha512',
    'sha3-224': 'id-dsa-with-sha3-224',
    'sha3-256': 'id-dsa-with-sha3-256',
    'sha3-384': 'id-dsa-with-sha3-384',
    'sha3-512': 'id-dsa-with-sha3-512',
  },
};

export const MGF1 = '1.2.840.113549.1.1.8';

/** Windows' makecert signs with the OIW's sha1WithRSA. */
const OIW_SHA1_WITH_RSA = '1.3.14.3.2.29';

export function schemeOid(family: Family, digest: Digest): string | undefined {
  const name = SCHEMES[family][digest.name];
  return name === undefined ? undefined : standardOids().find(name);
}

export const schemeOf = remembered(
  (oid): { readonly family: Family; readonly digest: Digest } | undefined => {
    const wanted = oid === OIW_SHA1_WITH_RSA ? 'RSA-SHA1' : standardOids().short(oid);
    for (const family of ['rsa', 'ec', 'dsa'] as const) {
      const [name] = Object.entries(SCHEMES[family]).find(([, scheme]) => scheme === wanted) ?? [];
      const digest = name && digestNamed(name);
      if (digest) return { family, digest };
    }
    return undefined;
  },
);

/** Each is undefined where the default holds: SHA-1, MGF1 with SHA-1, 20 and 1. */
interface PssParameters {
  readonly hash: string | undefined;
  readonly mask: { readonly oid: string; readonly hash: string | undefined } | undefined;
  readonly saltLength: bigint | undefined;
  readonly trailer: bigint | undefined;
}

/** RFC 4055 3.1 */
export function readPssParameters(element: Element): PssParameters {
  return readSequence(element, 'the PSS parameters', cursor => {
    const field = (number: number) => {
      const tagged = cursor.optional(constructedTag(number));
      return tagged && unwrap(tagged);
    };
    const hash = field(0);
    const mask = field(1);
    const saltLength = field(2);
    const trailer = field(3);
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
