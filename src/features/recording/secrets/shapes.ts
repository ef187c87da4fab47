import { percentDecode } from '../../../http/request/percent-encoding.js';
import { readJWT } from './jwt.js';
import { looksRandom } from './randomness.js';
import type { Visitor } from './spot.js';

/** Keys that their issuers mark, by what a file calls them. */
const PREFIXED_KEYS = Object.entries({
  AWS_ACCESS_KEY_ID: /A[KS]IA[A-Z\d]{16}(?![A-Za-z\d+])/,
  GITHUB_TOKEN: /(?:gh[pousr]_[A-Za-z\d]{30}|github_pat_\w{40})\w*/,
  GITLAB_TOKEN: /glpat-[\w-]{20}[\w-]*/,
  GOOGLE_KEY: /(?:AIza[\w-]{35}|ya29\.[\w.-]{20}|GOCSPX-[\w-]{20})[\w.-]*(?<!\.)/,
  MODEL_KEY: /(?:sk-(?=[\w-]{0,60}[A-Z\d]{2})[\w-]{32}|ek_[\da-f]{32}|hf_[A-Za-z]{34}|gsk_\w{40})[\w-]*/,
  PACKAGE_TOKEN: /(?:npm_[A-Za-z\d]{36}|pypi-AgE[\w-]{40}|dckr_pat_[\w-]{20})[\w-]*/,
  SENDGRID_KEY: /SG\.[\w-]{16,32}\.[\w-]{30}[\w-]*/,
  SERVICE_TOKEN: /(?:shp(?:at|ss|ca|pa)_|lin_api_|do[por]_v1_|hv[sbr]\.|glsa_|ops_ey|ntn_)[\w-]{24}[\w=-]*/,
  SLACK_TOKEN: /(?:xox[abeoprs]|xapp)-\w[\w-]{9}[\w-]*/,
  SLACK_WEBHOOK: /hooks\.slack\.com\\?\/services\\?\/T\w+\\?\/B\w+\\?\/\w+/,
  STRIPE_KEY: /(?:[sr]k_(?:live|test)|whsec)_[A-Za-z\d]{16}\w*/,
  // The user name of Twilio's credentials, which each of its paths repeats.
  TWILIO_ID: /(?:AC|SK)[\da-f]{32}(?![A-Za-z\d])/,
  JWT: /eyJ[\w-]{8}[\w-]*\.[\w-]+\.[\w-]*/,
}).map(([name, pattern]) => ({ name, source: pattern.source, whole: new RegExp(`^(?:${pattern.source})`) }));

const ANY_KEY = new RegExp(PREFIXED_KEYS.map(({ source }) => source).join('|'), 'g');
/** A key starts a word. An escape such as `%20` or `\n` may end in a letter or a digit too. */
const ENDS_A_WORD = /(?:^|[^A-Za-z\d]|%[\dA-F]{2}|\\[nrt]|\\u00\w\w)$/;
/** A body may be cut off inside one. */
const PRIVATE_KEY = /-----BEGIN [A-Z\d ]*PRIVATE KEY[A-Z ]*-----[^"<]*?(?:-----END [A-Z\d ]*-----|$)/g;
const USER_INFO = /(:\\?\/\\?\/)([^\s:/?#@"<>\\]{0,500})(?::([^\s/?#"<>\\]{1,2000}))?@/g;

/** Visits what is a secret under any name. */
export function visitShapes(text: string, visitor: Visitor): string {
  const asShape = (key: string, value: string): string =>
    visitor.visit({ key, certainty: 'shape', value, written: value });
  const withoutPrivateKeys = text.replace(PRIVATE_KEY, (found) => asShape('PRIVATE_KEY', found));
  const rest = visitUserInfo(withoutPrivateKeys, visitor);
  return rest.replace(ANY_KEY, (found: string, at: number) => {
    const name = nameOfKey(found);
    return name && ENDS_A_WORD.test(rest.slice(Math.max(0, at - 6), at)) ? asShape(name, found) : found;
  });
}

/** Whether the whole of a value has a known shape. */
export function hasKnownShape(value: string): boolean {
  return (
    PREFIXED_KEYS.some(({ whole }) => whole.exec(value)?.[0] === value) && nameOfKey(value) !== undefined
  );
}

function nameOfKey(key: string): string | undefined {
  const name = PREFIXED_KEYS.find(({ whole }) => whole.test(key))?.name;
  if (name === 'JWT') return readJWT(key) && name;
  return name === 'MODEL_KEY' && !looksRandom(key) ? undefined : name;
}

function visitUserInfo(text: string, visitor: Visitor): string {
  if (!text.includes('@')) return text;
  return text.replace(USER_INFO, (_, start: string, user: string, password: string | undefined) => {
    // With no password, as in `ssh://git@host`, the user is a secret only if it is a token.
    const certainty = password === undefined ? 'unsure' : 'private';
    const visitedUser = visitor.visit({ key: 'URL_USER', certainty, value: user, written: user });
    if (password === undefined) return `${start}${visitedUser}@`;
    const visitedPassword = visitor.visit({
      key: 'URL_PASSWORD',
      certainty: 'sure',
      value: percentDecode(password),
      written: password,
    });
    return `${start}${visitedUser}:${visitedPassword}@`;
  });
}
