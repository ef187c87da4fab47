import { type Field, type Members, nameOf, siblingsOf } from '../fields/field.js';
import { kindOfName, wordsOf } from './names.js';
import { isPublicByName, isPublicKey } from './public-keys.js';
import { isBlankedOut, looksRandom } from './randomness.js';
import { isKeyOfRecord, isNumberedKey } from './record-keys.js';

// What shows that a value is data, although its name is that of a secret.

const VERSION =
  /^(?:[\^~]|[<>]=?|=|v|npm:.*@|workspace:)? ?\d+\.(?:\d+|x)(?:\.(?:\d+|x))(?:[-+ ][\w.|<>=^~ -]*)?$|^[\^~]\d[\d.]*$|^latest$/;
const FLAG = /^(?:true|false|yes|no|on|off|none|null|enabled|disabled|required|optional|[01])$/i;
/** As an API hides a value, and as a recorder or a manual does. */
const MASK =
  /^(?:\*+|\*+redacted\*+|[Bb]earer ?|•+|<+[\w -]+>+|\[[A-Z_ ]+\]|\$\{[\w.]+\}|\$\{\{.*\}\}|\$encrypted\$)$/;
/** As someone hides a value in a text that quotes a request. */
const QUOTED_MASK = /^(?:(?:Bearer|Basic|token) )?(?:x{3,}|X{3,}|\.{3}|<[\w -]+>)$/;
const PLAIN_URL = /^https?:\/\/[^\s@]+$/;
const SENTENCE = /^[A-Za-z][a-z']*(?: [^\s]+)+$/;
/** Letters or a number, with the marks of a sentence. */
const WORD = /^[("{]?(?:\p{L}[\p{Ll}'’\ufffd-]*|\p{Lu}+|\d+)[)"}.,:;!?]*$/u;
const COMPLAINT = /\b(?:is|must|should|can|cannot|does|not|too)\b/;
/** The last words of members that describe a secret and do not hold it. */
const DESCRIBES =
  /^(?:type|kind|format|name|label|title|description|message|errors?|hint|placeholder|status|state|mode|method|algorithm|encoding|at|on|date|time|created|updated|expires|expiry|expiration|ttl|in|length|min|max|minimum|maximum|count|strength|pattern|required|enabled|scopes?|prefix|visibility|href|lang|nil)$/;
/** The members beside the key of an object in a store, or of a pair. */
const BESIDE_A_KEY = /^(?:e_?tag|last_?modified|size|bucket|upload_?id|version_?id|storage_?class|values?)$/i;
const JSON_TYPE = /^(?:string|object|array|boolean|integer|number)$/;
const PAGE = /^\s*<(?:!doctype )?html\b/i;
const MIN_DIGITS_OF_PIN = 4;
const MIN_DIGITS_OF_KEY = 10;
const PUBLIC_KEY_PATHS = ['public-key', 'public_key', 'publicKey'];

/** Whether a value is no secret at all, so that nobody need be told that it stayed. */
export function isPlainlyNoSecret(field: Field, value: string, isQualified: boolean): boolean {
  if (value.trim() === '' || MASK.test(value)) return true;
  // HTML's attribute of that name gives a link a key of the keyboard.
  if (nameOf(field) === 'accesskey' && value.length === 1) return true;
  const isQuoted = field.scope.outer !== undefined && (field.place === 'query' || field.loose !== undefined);
  if (isQuoted && QUOTED_MASK.test(value)) return true;
  if (isQualified && (FLAG.test(value) || VERSION.test(value))) return true;
  return (
    SENTENCE.test(value) &&
    typeof field.path.at(-1) === 'number' &&
    field.path.some((step) => /error/i.test(String(step)))
  );
}

/** For a value under a sure name. */
export function isDataUnderSureName(field: Field, value: string): boolean {
  // A webhook's URL is a credential by its random path.
  const isLink = PLAIN_URL.test(value) && !value.replace(/\?.*/, '').split('/').slice(3).some(looksRandom);
  if (isLink || isCaption(nameOf(field), value)) return true;
  // A list of sentences under `password` is what a form says is wrong with it.
  return typeof field.path.at(-1) === 'number' && SENTENCE.test(value) && COMPLAINT.test(value);
}

/** Whether a text is shown to people and speaks of its name's secret, as in `"forgotPassword": "Forgot your password?"`. */
function isCaption(name: string, value: string): boolean {
  if (kindOfName(name) !== 'qualified' || !/^[A-Z]/.test(value)) return false;
  const subject = wordsOf(name).at(-1) ?? '';
  const words = value.split(' ');
  const isWords = words.filter((word) => WORD.test(word)).length > words.length * 0.8;
  const hasSubject = words.some((word) => [subject, `${subject}s`].includes(wordsOf(word).join()));
  return isWords && hasSubject;
}

/** For a random value under an unsure name. `paths` has the paths of all the requests. */
export function isIdentifier(field: Field, value: string, paths: string): boolean {
  const isInAPath = (text: string): boolean => paths.includes(`/${text}`);
  const siblings = Object.entries(siblingsOf(field));
  if (siblings.some(([name, other]) => other === value && /^(?:id|uu?id|guid|name|slug)$/i.test(name)))
    return true;
  if (isPublicByName(nameOf(field)) || isDataByItself(value)) return true;
  // A message such as "no such credential: …" repeats what was asked for.
  if (field.loose === 'prose' && isInAPath(value)) return true;
  if (wordsOf(nameOf(field)).at(-1) !== 'key') return false;
  const isPublic = siblings.some(([name]) => /^key_?id$/i.test(name)) && PUBLIC_KEY_PATHS.some(isInAPath);
  const isInFolder =
    /^\/?(?=[a-z]*[aeiou])[a-z]{3}[a-z\d._-]*[/:#]/.test(value) && !/^[A-Za-z\d+/]{40}$|=$/.test(value);
  const isBare = nameOf(field).length === 'key'.length;
  return (
    isPublic ||
    isInFolder ||
    isInAPath(value) ||
    isKeyOfRecord(field, value, paths) ||
    isNumberedKey(field, value) ||
    (isBare && siblings.some(([name]) => BESIDE_A_KEY.test(name)))
  );
}

/** Whether a field is the id of a thing. That of a token or a key is often the credential itself. */
export function isIdOfAThing(field: Field): boolean {
  return (
    /(?:^|[_-])id$|[a-z]I[dD]$/.test(nameOf(field)) &&
    !/token|key|secret|session|auth|credential/i.test(field.path.join())
  );
}

/** Whether a field is the `id` of a token or a session, which some APIs hand out as the credential itself. */
export function isIdOfCredential({ path }: Field): boolean {
  return path.at(-1) === 'id' && /(?:token|session|credentials?)$/i.test(String(path.at(-2)));
}

/** A signature in an answer vouches for that answer. One that grants an upload has its terms beside it. */
export function isSignatureOfAnswer(field: Field): boolean {
  if (field.place === 'query' || !/sig(?:nature)?(?:-?\d+)?$/i.test(nameOf(field))) return false;
  const siblings = Object.entries(siblingsOf(field));
  return !siblings.some(([name, value]) => value !== null && /policy|expir|timestamp/i.test(name));
}

function isDataByItself(value: string): boolean {
  return value.startsWith('arn:') || isBlankedOut(value) || isReadableInBase64(value) || isPublicKey(value);
}

/** A user's name and password, and a document, are no names of things. */
function isReadableInBase64(value: string): boolean {
  const decoded = /^[\w+/-]+={0,2}$/.test(value) ? Buffer.from(value, 'base64').toString('latin1') : '';
  return /^[\w ./@-]+$/.test(decoded) && !decoded.split('/').some(looksRandom);
}

/** For a member of an object under a sure name: whether it says something about that secret. */
export function describesSecret(field: Field, from: number): boolean {
  const name = nameOf(field);
  const isId = kindOfName(name) === 'harmless' && !/^(?:next|before|after)$/i.test(name);
  return isId || field.path.slice(from).some((step) => DESCRIBES.test(wordsOf(String(step)).at(-1) ?? ''));
}

/** For a member of an object whose sure name is `holder`: whether it has a form that no such secret has. */
export function isSetting(field: Field, holder: string, value: string): boolean {
  const isQualified = kindOfName(holder) === 'qualified';
  if (!field.isNumber) return isQualified && PAGE.test(value);
  // A `pin` or a `code` may be any number.
  if (!isQualified && kindOfName(wordsOf(nameOf(field)).at(-1) ?? '') !== undefined) return false;
  if (isTypedByPeople(holder)) return value.length < MIN_DIGITS_OF_PIN;
  return isQualified || (/(?:key|token)$/i.test(holder) && value.length < MIN_DIGITS_OF_KEY);
}

/** Whether an object under a sure name is a schema, or a thing of its own, such as a payment's authorization. */
export function isThing(name: string, members: Members = {}): boolean {
  const names = Object.keys(members);
  const hasType = typeof members.type === 'string' && JSON_TYPE.test(members.type);
  if (hasType || names.some((it) => /^(?:version|\$ref|anyOf|oneOf)$/i.test(it))) return true;
  return !isTypedByPeople(name) && names.some((it) => /^(?:id|url|href)$/i.test(it));
}

/** Such a secret may be any word or number. A key or a token is neither. */
export function isTypedByPeople(name: string): boolean {
  return /passw|passphrase|otp|codes?$/i.test(name);
}
