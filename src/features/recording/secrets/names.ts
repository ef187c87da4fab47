// A name is judged by its last words, whatever its case and separators: `clientSecret`, `X-Api-Key`, `user[password]`.

/**
 * What a name says of its value.
 * - `sure`: it is a secret, as under `client_secret`.
 * - `qualified`: the name ends as a sure one, but may speak of something else, as `generate-password` does.
 * - `unsure`: it is a secret in some APIs and an identifier in others, as under `key`.
 * - `related`: the name has such a word elsewhere, as `password_hash` has.
 * - `harmless`: it identifies something or says where a list goes on, as under `sha` and `next_token`.
 */
export type NameKind = 'sure' | 'qualified' | 'unsure' | 'related' | 'harmless';

const SURE = new RegExp(
  `^(?:${[
    'password|passwd|passphrase|otp|secret|secret(?:string|binary|text|value)|authorization|codeverifier|clientassertion',
    '(?:api|access|secret|private|subscription|signing|functions|master|auth|app|application|account|fastly)key|accesskeyid|secretaccesskey',
    '(?:access|refresh|id|auth|authorization|api|bearer|session|security|private|oauth|csrf|xsrf|identity|subject|bot)token',
    '(?:amz|goog)(?:credential|signature)|(?:client|api|app)secret|(?:user|db|old|new|current)password|(?:backup|recovery)codes?',
  ].join('|')})$`,
);
const UNSURE =
  /^(?:tokens?|key|sig|signature|pass|pwd|auth|jwt|assertion|credentials?|secrets|secretid|j?session(?:id)?|phpsessid|(?:device|auth|authorization)code)$/;
const NO_SECRET =
  /^(?:(?:page|next|continuation|sync|cursor|pagination|paging|skip|delta|scroll|resumption|prev|previous|forward|backward)token|(?:public|publishable|site|idempotency|cache|surrogate|partition|sort|row|primary|foreign|object|socket|start|lookup|unique|dedup|entity|file|host)key)$/;
const IDENTIFIER =
  /^(?:ids?|[ug]uid|sid|arn|sha|md|hash|digest|checksum|integrity|fingerprint|e?tag|match|cursor|marker|after|before|next|version|ur[li]|ref|nonce|challenge)$/;
const RELATED =
  /^(?:passw(?:or)?ds?|secrets?|tokens?|keys?|auth|authorization|credentials?|pin|codes|salt|seed|cookie)$/;
const SURE_IN_HEADER =
  /^(?:authentication|token|signature|session(?:id)?|credentials?|jwt|jwtassertion|auth)$/;
/** `has_password` says something about a secret. */
const ABOUT_A_SECRET = /^(?:is|has|needs|requires?)$/;
/** Nobody can use an `encrypted_key` as it stands. */
const SEALED = /^(?:hashed|encrypted|wrapped)$/;
/** Last words that say in which form a value is given, and not what it is: `authorization_header`. */
const FORM_OF_VALUE =
  /^(?:header|value|string|plain|plaintext|raw|base|b|encoded|confirm|confirmation|again|repeat|old|new)$/;
const MAX_REMEMBERED = 10_000;

const judged = new Map<string, NameKind | undefined>();

export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$3 $2')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? []
  );
}

/** For a field of a query, a form, JSON or XML. A large body has the same few names many times. */
export function kindOfName(name: string): NameKind | undefined {
  const known = judged.get(name);
  if (known !== undefined || judged.has(name)) return known;
  if (judged.size === MAX_REMEMBERED) judged.clear();
  const kind = kindOfWords(namingWords(name));
  judged.set(name, kind);
  return kind;
}

export function kindOfHeader(name: string): NameKind | undefined {
  const words = namingWords(name);
  if (/^access-control-/i.test(name) || endsIn(words, NO_SECRET)) return 'harmless';
  const kind = endsIn(words, SURE_IN_HEADER) ? 'sure' : kindOfWords(words);
  return kind === 'qualified' ? 'sure' : kind;
}

/** Every cookie is removed, but most are settings, such as a language. */
export function isSessionCookie(name: string): boolean {
  return /sid$|sess|token|auth|jwt|[cx]srf/i.test(name);
}

export function isSure(kind: NameKind | undefined): boolean {
  return kind === 'sure' || kind === 'qualified';
}

function kindOfWords(words: readonly string[]): NameKind | undefined {
  if (endsIn(words, NO_SECRET)) return 'harmless';
  if (SURE.test(words.join(''))) return 'sure';
  if (endsIn(words, SURE)) return ABOUT_A_SECRET.test(words[0] ?? '') ? 'unsure' : 'qualified';
  if (endsIn(words, UNSURE) || words.join() === 'code')
    return words.some((word) => SEALED.test(word)) ? 'related' : 'unsure';
  return kindOfOtherEnding(words);
}

/** For a name whose last words are not those of a secret. */
function kindOfOtherEnding(words: readonly string[]): NameKind | undefined {
  const last = words.at(-1) ?? '';
  const before = FORM_OF_VALUE.test(last) ? kindOfWords(words.slice(0, -1)) : undefined;
  if (before) return before === 'sure' ? 'qualified' : before;
  if (IDENTIFIER.test(last) && !words.includes('password')) return 'harmless';
  return words.some((word) => RELATED.test(word)) ? 'related' : undefined;
}

/** Without an index or a version, as in `api_key_2` and `X-Hub-Signature-256`, and without the `X` of a header. */
function namingWords(name: string): string[] {
  return wordsOf(name)
    .filter((word) => !/^(?:v?\d+|x)$/.test(word))
    .map((word) => word.replace(/\d+$/, ''));
}

function endsIn(words: readonly string[], ending: RegExp): boolean {
  return [1, 2, 3].some((count) => ending.test(words.slice(-count).join('')));
}
