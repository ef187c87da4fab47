import type { Certainty } from './spot.js';

// A name is judged by its last words, whatever its case and separators: `clientSecret`, `X-Api-Key`, `user[password]`.

const SURE = new RegExp(
  `^(?:${[
    'password|passwd|passphrase|otp|secret|secret(?:string|binary|text|value)|authorization|codeverifier|clientassertion',
    '(?:api|access|secret|private|subscription|signing|functions|master|auth|app|application|account|fastly)key|accesskeyid',
    '(?:access|refresh|id|auth|authorization|api|bearer|session|security|private|oauth|csrf|xsrf|identity|subject|bot)token',
    '(?:amz|goog)(?:credential|signature)|(?:client|api|app)secret|(?:user|db)password',
  ].join('|')})$`,
);
const UNSURE =
  /^(?:tokens?|key|sig|signature|pass|pwd|auth|jwt|assertion|credentials?|secrets|session(?:id)?|(?:device|auth|authorization)code)$/;
/** These say where a list goes on, or which thing is meant. */
const NO_SECRET =
  /^(?:(?:page|next|continuation|sync|cursor|pagination)token|(?:public|publishable|idempotency|cache|surrogate|partition|sort|row|primary|foreign|object|routing|socket)key)$/;
const SURE_IN_HEADER =
  /^(?:authentication|token|signature|session(?:id)?|credentials?|jwt|jwtassertion|auth)$/;
/** `has_password` says something about a secret. */
const ABOUT_A_SECRET = /^(?:is|has|needs|requires?)$/;
const MAX_REMEMBERED = 10_000;

const judged = new Map<string, Certainty | undefined>();

export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$3 $2')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? []
  );
}

/** For a field of a query, a form, JSON or XML. A large body has the same few names many times. */
export function certaintyOfField(name: string): Certainty | undefined {
  if (judged.has(name)) return judged.get(name);
  if (judged.size === MAX_REMEMBERED) judged.clear();
  const certainty = judgeField(wordsOf(name));
  judged.set(name, certainty);
  return certainty;
}

export function certaintyOfHeader(name: string): Certainty | undefined {
  const words = wordsOf(name);
  if (/^access-control-/i.test(name) || endsIn(words, NO_SECRET)) return undefined;
  return endsIn(words, SURE_IN_HEADER) ? 'sure' : judgeField(words);
}

/** Every cookie is removed, but most are settings, such as a language. */
export function certaintyOfCookie(name: string): Certainty {
  return /sid$|sess|token|auth|jwt|[cx]srf/i.test(name) ? 'sure' : 'private';
}

function judgeField(words: readonly string[]): Certainty | undefined {
  if (endsIn(words, NO_SECRET)) return undefined;
  if (endsIn(words, SURE)) return ABOUT_A_SECRET.test(words[0] ?? '') ? 'unsure' : 'sure';
  return endsIn(words, UNSURE) || words.join() === 'code' ? 'unsure' : undefined;
}

/** An index or a version may follow the words, as in `api_key[0]` and `X-Hub-Signature-256`. */
function endsIn(words: readonly string[], ending: RegExp): boolean {
  const named = words.filter((word) => !/^v?\d+$/.test(word)).map((word) => word.replace(/\d+$/, ''));
  return [1, 2, 3].some((count) => ending.test(named.slice(-count).join('')));
}
