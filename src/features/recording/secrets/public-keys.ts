import { builtin } from '../../../platform/load.js';
import { wordsOf } from './names.js';

/** The curves of Web Push and of JSON Web Keys, by the bytes of an uncompressed point. */
const CURVES: Readonly<Record<number, string>> = { 65: 'prime256v1', 97: 'secp384r1', 133: 'secp521r1' };
const DER_SEQUENCE = 0x30;

/** Whether a name says that its key or token is for anyone to see, as `PublicKeyToken` does. */
export function isPublicByName(name: string): boolean {
  const words = wordsOf(name);
  return (
    words.some((word) => /^(?:pub|public|publishable)$/.test(word)) &&
    !words.some((word) => /^(?:non?|not|private|secret|sub)$/.test(word)) &&
    /^(?:key|token)$/.test(words.at(-1) ?? '')
  );
}

/** Whether a value is a public key in base64. Random bytes are neither a point of a curve nor a key in DER. */
export function isPublicKey(value: string): boolean {
  const bytes = Buffer.from(value, 'base64');
  const curve = CURVES[bytes.length];
  try {
    if (curve) return builtin('node:crypto').ECDH.convertKey(bytes, curve).length > 0;
    if (bytes[0] !== DER_SEQUENCE) return false;
    const format = { format: 'der', type: 'spki' } as const;
    // The parser ignores what follows a key, which may be its private half.
    return bytes.equals(
      builtin('node:crypto')
        .createPublicKey({ key: bytes, ...format })
        .export(format),
    );
  } catch {
    return false;
  }
}
