// From a pkcs11: URI, where a key's file could be named, to the key.
import { variableIn } from '../base/environment';
import { type Host, MEGABYTE } from '../base/host';
import { isAbsolute, isSamePath, pathFrom, withoutFileScheme } from '../base/paths';
import { Refusal } from '../base/problem';
import { decodeText } from '../base/text';
import { MODULE_VARIABLE, type Tokens, withoutPin } from '../base/tokens';
import { quote } from '../base/wording';
import type { Excerpt } from '../conf/excerpt';
import type { SigningKey } from '../crypto/keys/key';
import type { PublicKey } from '../crypto/public-key';
import { keyOnToken, publicKeyOn, visibleKeys } from '../crypto/token/key';
import { findTokens, tokenFor } from '../crypto/token/token';
import { parseTokenUri, type TokenUri, writeTokenUri } from '../crypto/token/uri';
import { readCertificate } from '../x509/certificate';

export type TokenAccess = Pick<
  Host,
  'files' | 'directory' | 'passphrase' | 'remember' | 'tokens' | 'configModule' | 'mayLoad'
> &
  Partial<Pick<Host, 'environment'>>;

function tokensOf({ tokens }: Pick<TokenAccess, 'tokens'>): Tokens {
  if (tokens) return tokens;
  throw new Refusal(
    'A token can be used only in a trusted workspace on a desktop. Use a key that is in a file.',
  );
}

/** A module is code, so any but the user's own needs their yes. */
async function moduleFor(uri: TokenUri, written: Excerpt, host: TokenAccess): Promise<string | undefined> {
  const { ownModule } = tokensOf(host);
  const named =
    uri['module-path'] ?? host.configModule ?? variableIn(host.environment ?? {}, MODULE_VARIABLE);
  if (!named || named === ownModule || isSamePath(named, ownModule)) return ownModule;
  if (!isAbsolute(named))
    throw new Refusal(`The PKCS#11 module ${quote(named)} has a relative path. Give its whole path.`);
  const isTyped = uri['module-path'] !== undefined && !written.location;
  if (!host.mayLoad) throw new Refusal(`Nobody can be asked whether ${quote(named)} may be loaded.`);
  await host.mayLoad(named, isTyped);
  return named;
}

async function pinFor(uri: TokenUri, written: Excerpt, host: TokenAccess): Promise<string> {
  const source = uri['pin-source'] && withoutFileScheme(uri['pin-source']);
  if (uri['pin-value'] !== undefined) return uri['pin-value'];
  if (source === undefined) return host.passphrase({ path: withoutPin(written.text), failures: 0 });
  const bytes = await host.files.read(pathFrom(host.directory, source), MEGABYTE);
  if (!bytes) throw new Refusal(`The PIN's file, ${quote(source)}, does not exist. Check the path.`);
  return decodeText(bytes).replace(/^\ufeff|\r?\n.*$/gs, '');
}

async function reach(written: Excerpt, host: TokenAccess) {
  const uri = parseTokenUri(written.text);
  const module = await moduleFor(uri, written, host);
  const find = () => tokenFor(uri, tokensOf(host), module);
  const read = async () => publicKeyOn(await find(), uri, der => readCertificate(der).publicKey);
  const key = `token ${module ?? ''} ${withoutPin(written.text)}`;
  return { uri, find, publicKey: () => host.remember?.(key, read) ?? read() };
}

/** It needs no PIN. */
export async function tokenPublicKey(written: Excerpt, host: TokenAccess): Promise<PublicKey> {
  return (await reach(written, host)).publicKey();
}

/** With `expected`, the token is left alone until it has to sign. */
export async function tokenSigningKey(
  written: Excerpt,
  host: TokenAccess,
  expected: PublicKey | undefined,
): Promise<SigningKey> {
  const { uri, find, publicKey } = await reach(written, host);
  const known = expected ?? (await publicKey());
  const pin = await pinFor(uri, written, host);
  if (pin === '') throw new Refusal("The PIN is empty. Give the token's PIN.");
  return keyOnToken(uri, known, pin, find);
}

/** The keys of every token that is plugged in, as far as they show without a PIN. */
export async function listTokenKeys(
  host: Pick<TokenAccess, 'tokens'>,
): Promise<{ uri: string; title: string }[]> {
  const tokens = tokensOf(host);
  const found = await findTokens(tokens, tokens.ownModule);
  const keys = [];
  for (const token of found) {
    const { token: name = '', serial = '' } = token.slot.attributes;
    const hasNamesake = found.some(other => other !== token && other.name === token.name);
    for (const { id, label, algorithm } of visibleKeys(await token.objects())) {
      if (!['', 'RSA', 'EC'].includes(algorithm)) continue;
      const uri = {
        token: name,
        ...(hasNamesake && { serial }),
        ...(id ? { id } : { object: label }),
        type: 'private',
      };
      const title = [label || `ID ${id}`, algorithm, hasNamesake ? `${name} (${serial})` : name];
      keys.push({ uri: writeTokenUri(uri), title: title.filter(Boolean).join(' · ') });
    }
  }
  if (keys.length > 0) return keys;
  throw new Refusal(
    "No token shows an RSA or EC key. Make one on it first, with its maker's tool or pkcs11-tool --keypairgen.",
  );
}
