import { percentDecode } from '../../../http/request/percent-encoding.js';
import { readJWT } from './jwt.js';
import { type Certainty, withoutMarks } from './marks.js';
import { isBlankedOut, looksLikePassword, looksRandom } from './randomness.js';
import { startsAWord } from './whole-words.js';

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
/** A body may be cut off inside one. */
const PRIVATE_KEY = /-----BEGIN [A-Z\d ]*PRIVATE KEY[A-Z ]*-----[^"<]*?(?:-----END [A-Z\d ]*-----|$)/g;
const USER_INFO = /(:\\?\/\\?\/)([^\s:/?#@"<>\\]{0,500})(?::([^\s/?#"<>\\]{1,2000}))?@/g;
/** What a log or a template has in the place of a URL's user or password. */
const STAND_IN =
  /^(?:\*+|x{3,}|X{3,}|\.{3}|%s|REDACTED|[$#]?\{+[A-Za-z_.]+\}+|(?:<|&lt;|\[)[A-Za-z_ -]+(?:>|&gt;|\]))$/;
/** A URL that ends after its host, where the `@` belongs to what follows: `['http://a.test:80','me@b.test']`. */
const HOST_BEFORE_MARKUP = /^(?:localhost|[\w-]+(?:\.[\w-]+)+)(?::\d{1,5})?(?:',|\]\(|&(?:lt|gt|quot);)/;

const AFTER_SCHEME = /\b(?:Bearer|Basic)(?: |%20|\+)([\w.~+/-]{16,9999}=*)/g;
/** An account's id is often shown, and a test may look for it. */
const MAY_BE_PUBLIC = ['TWILIO_ID'];
/** An account's id is a user name in its issuer's own paths and fields. In another's, it only refers to the account. */
const BEFORE_OWN_ACCOUNT = /(?:Accounts(?:\\?\/|%2F)|account_?sid\W+)$/i;

/** A value that is a secret under any name. */
export interface Shaped {
  readonly title: string;
  readonly certainty: Certainty;
  readonly isGuess: boolean;
  readonly value: string;
  readonly written: string;
}

/** Replaces each value of a known shape in a byte text by what `replacement` gives for it. */
export function replaceShapes(text: string, replacement: (shaped: Shaped) => string): string {
  const asShape = (title: string, value: string): string =>
    replacement({ title, certainty: 'shape', isGuess: MAY_BE_PUBLIC.includes(title), value, written: value });
  const passes: ((text: string) => string)[] = [
    (it) => it.replace(PRIVATE_KEY, (found) => asShape('PRIVATE_KEY', found)),
    (it) => replaceUserInfo(it, replacement),
    (it) =>
      it.replace(ANY_KEY, (found: string, at: number) => {
        const name = nameOfKey(found);
        const isReference =
          found.startsWith('AC') && !BEFORE_OWN_ACCOUNT.test(it.slice(Math.max(0, at - 30), at));
        return name && !isReference && startsAWord(it, at) ? asShape(name, found) : found;
      }),
    (it) =>
      it.replace(AFTER_SCHEME, (found, token: string) =>
        isToken(token) ? found.slice(0, -token.length) + asShape('AUTHORIZATION', token) : found,
      ),
  ];
  return passes.reduce((result, pass) => pass(result), text);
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
  if (isBlankedOut(key)) return undefined;
  return name === 'MODEL_KEY' && !looksRandom(key) ? undefined : name;
}

function isToken(text: string): boolean {
  return looksRandom(withoutMarks(text)) && !isBlankedOut(text);
}

function replaceUserInfo(text: string, replacement: (shaped: Shaped) => string): string {
  if (!text.includes('@')) return text;
  return text.replace(USER_INFO, (found, start: string, user: string, password: string | undefined) => {
    if (HOST_BEFORE_MARKUP.test(found.slice(start.length))) return found;
    const ofUser = { title: 'URL_USER', value: user, written: user };
    // With no password, as in `ssh://git@host`, the user is a secret only if it is a token.
    if (password === undefined || STAND_IN.test(percentDecode(password))) {
      if (!isToken(user)) return found;
      const forToken = replacement({ ...ofUser, certainty: 'unsure', isGuess: !hasKnownShape(user) });
      return start + forToken + found.slice(start.length + user.length);
    }
    const value = percentDecode(password);
    const isGuess = !looksLikePassword(value);
    const forUser = STAND_IN.test(percentDecode(user))
      ? user
      : replacement({ ...ofUser, certainty: 'private', isGuess });
    return `${start}${forUser}:${replacement({ title: 'URL_PASSWORD', certainty: 'sure', isGuess, value, written: password })}@`;
  });
}
