import { isRecord } from '../../../platform/kinds.js';
import { parseJSON } from '../../../http/request/json-body.js';
import { toByteText } from '../../../http/request/percent-encoding.js';
import { writeJSON } from '../../../http/response/write-json.js';

/** What a client can read of a JWT, each part as JSON in byte text. */
export interface TokenParts {
  readonly header: string;
  readonly claims: string;
}

/** These only make one token differ from the next. */
const UNIQUE_CLAIMS = [
  'jti',
  'origin_jti',
  'event_id',
  'sid',
  'session_state',
  'nonce',
  'at_hash',
  'c_hash',
  'aio',
  'rh',
  'uti',
];

/** Nothing, if it is no signed JWT. Each claim that only makes it unique is blanked, if `blanks` agrees. */
export function readJWT(
  token: string,
  blanks: (claim: string, claims: object) => boolean = () => true,
): TokenParts | undefined {
  const parts = token.split('.');
  if (parts.length !== 3 || !token.startsWith('ey')) return undefined;
  const [header, claims] = parts.slice(0, 2).map(decodePart);
  if (!header || !claims) return undefined;
  for (const name of UNIQUE_CLAIMS)
    if (Object.hasOwn(claims, name) && blanks(name, claims)) claims[name] = 'removed';
  return { header: toByteText(writeJSON('', header)), claims: toByteText(writeJSON('', claims)) };
}

/** A JWT that decodes, and that no key verifies. */
export function writeJWT({ header, claims }: TokenParts, name: string): string {
  return `${encodePart(header)}.${encodePart(claims)}.${signatureFor(name)}`;
}

/** By this a replay knows its own token again. */
export function signatureFor(name: string): string {
  return encodePart(`webmocks ${name} `.padEnd(Math.ceil((name.length + 11) / 3) * 3, '.'));
}

function decodePart(part: string): Record<string, unknown> | undefined {
  const json = parseJSON(Buffer.from(part, 'base64url').toString());
  return json.cause === undefined && isRecord(json.value.root) ? json.value.root : undefined;
}

function encodePart(byteText: string): string {
  return Buffer.from(byteText, 'latin1').toString('base64url');
}
