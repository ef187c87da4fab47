import { isRecord } from '../../../platform/kinds.js';
import { parseJSON } from '../../../http/request/json-body.js';
import { writeJSON } from '../../../http/response/write-json.js';

// The clock here is `Date`, faked or not, since the client judges a token by that.

const TIMES = ['exp', 'iat', 'nbf', 'auth_time'];
/** A token that is younger than this was issued for the request at hand. */
const JUST_ISSUED_SECONDS = 60;
/** Clients renew a token some minutes before its end, with a request that the recording does not have. */
const RENEWAL_SECONDS = 600;

/** How long a JWT with these claims was still valid at a time in milliseconds. Nothing, if it had expired or never does. */
export function secondsLeftOf(claims: string, time: number): number | undefined {
  const { exp, iat } = read(claims);
  const now = time / 1000;
  if (typeof exp !== 'number' || exp <= now) return undefined;
  if (typeof iat === 'number' && Math.abs(now - iat) < JUST_ISSUED_SECONDS) return exp - iat;
  // Rounded, so that recording one token twice gives the same file.
  return Number(Math.ceil(exp - now).toPrecision(3));
}

/** The claims of a token that has expired, or is about to, with their times moved so that it has these seconds left. */
export function freshened(claims: string, secondsLeft: number): string {
  const values = read(claims);
  const { exp, iat } = values;
  const now = Math.floor(Date.now() / 1000);
  if (typeof exp !== 'number' || exp - now > Math.min(secondsLeft / 2, RENEWAL_SECONDS)) return claims;
  // Rounding must not date a token in the future.
  const shift = Math.min(now + secondsLeft - exp, typeof iat === 'number' ? now - iat : Infinity);
  for (const name of TIMES) {
    const time = values[name];
    if (typeof time === 'number') values[name] = time + shift;
  }
  return writeJSON('', values);
}

function read(claims: string): Record<string, unknown> {
  const json = parseJSON(claims);
  return json.cause === undefined && isRecord(json.value.root) ? json.value.root : {};
}
