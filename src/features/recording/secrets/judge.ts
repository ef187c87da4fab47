import { isRecord } from '../../../platform/kinds.js';
import { parseJSON } from '../../../http/request/json-body.js';
import { type Field, nameIndex, nameOf, siblingsOf } from '../fields/field.js';
import { labelOf } from '../fields/labels.js';
import { isInOpaque } from '../fields/search.js';
import {
  describesSecret,
  isDataUnderSureName,
  isIdentifier,
  isIdOfAThing,
  isIdOfCredential,
  isPlainlyNoSecret,
  isSetting,
  isSignatureOfAnswer,
  isThing,
  isTypedByPeople,
} from './evidence.js';
import type { Certainty } from './marks.js';
import { isSessionCookie, isSure, kindOfHeader, kindOfName, type NameKind } from './names.js';
import type { Overrides } from './overrides.js';
import { looksLikeKey, looksLikePassword, looksRandom, MIN_RANDOM_LENGTH } from './randomness.js';
import { hasKnownShape } from './shapes.js';

export type Verdict =
  /** `title` is what to call it. The user is told of a guess. */
  | {
      readonly is: 'secret';
      readonly certainty: Certainty;
      readonly title: string;
      readonly isGuess: boolean;
    }
  /** The option `keep` names it. */
  | { readonly is: 'kept' }
  /** It looks like a credential, and stays. */
  | { readonly is: 'suspect' }
  | { readonly is: 'data' };

/** What the judge needs to know of the rest of a recording. */
export interface Context {
  readonly overrides: Overrides;
  /** The value as it was sent, where a mark stands in it. */
  original(value: string): string;
  /** Whether the value stood under a sure name in another place. */
  isKnown(value: string): boolean;
  /** The paths of all the requests, in one text. */
  readonly paths: string;
}

const DATA: Verdict = { is: 'data' };
const SUSPECT: Verdict = { is: 'suspect' };
/** As DynamoDB, protobuf and stores of secrets wrap one value. */
const WRAPPED = /^(?:S|N|B|SS|NS|BS|(?:string_?|plain_?)?(?:value|text)|string|data)$/i;

/** Says of each field whether it is a secret. */
export class Judge {
  /** The random values that one place has shown to be data. They are that in every later place too. */
  readonly identifiers = new Set<string>();
  /** The long ids that responses have given so far. */
  readonly #ids = new Set<string>();
  /** The secrets that are JSON documents. A client parses those, so they keep their form and lose their strings. */
  readonly #documents = new WeakSet<Field>();
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Whether anything under this name could be a secret, or is named by an option. */
  wants(name: string): boolean {
    const kind = kindOfName(name);
    return isSure(kind) || kind === 'unsure' || this.#context.overrides.mentions(name);
  }

  /** The keys on a field's path that are secrets themselves, as in `{ "api_keys": { "…": {} } }`, with their holders. */
  secretKeysOf({ path }: Field): { title: string; value: string }[] {
    if (!path.some((step) => typeof step === 'string' && looksLikeKey(step))) return [];
    const steps = path.map(String);
    return steps.slice(1).flatMap((value, i) => {
      const title = steps[i] ?? '';
      const isHolder =
        /(?:api_?key|token|secret)s$/i.test(title) || this.#context.overrides.remove.mentions(title);
      return isHolder && looksLikeKey(value) ? { title, value } : [];
    });
  }

  verdictOn(field: Field, isResponse: boolean): Verdict {
    const chosen = this.#context.overrides.choiceFor(field);
    if (chosen === 'remove') return secret('named', titleOf(field), false);
    if (chosen === 'keep') return { is: 'kept' };
    const verdict =
      field.place === 'headers' ? this.#ofHeader(field, isResponse) : this.#ofField(field, isResponse);
    // To replace a guess inside base64 would take all of that, which is often a cursor.
    if (verdict.is === 'secret' && verdict.isGuess && verdict.certainty !== 'sure' && isInOpaque(field))
      return SUSPECT;
    return verdict === DATA && chosen === 'namesake' ? SUSPECT : verdict;
  }

  #ofHeader(field: Field, isResponse: boolean): Verdict {
    const { path, value } = field;
    const [header = '', cookie] = path.map(String);
    if (cookie !== undefined) {
      const isSession = isSessionCookie(cookie);
      const isGuess = isResponse && !isSession && !looksRandom(value);
      return secret(isSession ? 'sure' : 'private', titleOf(field), isGuess);
    }
    const isCountOrFlag = /^(?:true|false|\d{0,3})$/.test(value) && !/authorization|password/i.test(header);
    if (isCountOrFlag) return DATA;
    const kind = kindOfHeader(header);
    if (kind === 'sure') return secret('sure', header, isResponse && !looksLikePassword(value));
    return this.#ofLooks(field, header, kind, isResponse);
  }

  #ofField(field: Field, isResponse: boolean): Verdict {
    const { name, kind, isLabelled } = naming(field);
    if (isSure(kind))
      return this.#ofSureName(field, name, { isQualified: kind === 'qualified', isResponse, isLabelled });
    const { outer } = field.scope;
    if (outer && this.#documents.has(outer)) return field.isNumber ? DATA : secret('private', name, false);
    if (isIdOfCredential(field) && looksRandom(field.value)) return SUSPECT;
    const holder = field.path.findLastIndex((step) => typeof step === 'string' && isSure(kindOfName(step)));
    if (holder >= 0) return this.#ofMember(field, holder, kind);
    return field.isNumber ? DATA : this.#ofLooks(field, name, kind, isResponse);
  }

  #ofSureName(
    field: Field,
    name: string,
    { isQualified, isResponse, isLabelled }: Record<'isQualified' | 'isResponse' | 'isLabelled', boolean>,
  ): Verdict {
    const value = this.#context.original(field.value);
    if (isPlainlyNoSecret(field, value, isQualified)) return DATA;
    if (isDataUnderSureName(field, value)) return SUSPECT;
    if (field.loose === 'prose')
      return looksLikePassword(value) && !/[()]/.test(value) ? secret('likely', name, true) : DATA;
    if (isJSONObject(value)) {
      this.#documents.add(field);
      return DATA;
    }
    const isInDoubt = isQualified || field.loose !== undefined || /^authorization$/i.test(name);
    const isGuess = isLabelled || (isResponse && (isInDoubt || !looksLikePassword(value)));
    return secret(isLabelled ? 'likely' : 'sure', name, isGuess);
  }

  /** For a value somewhere inside an object or an element whose name is sure, and is this step of its path. */
  #ofMember(field: Field, holder: number, kind: NameKind | undefined): Verdict {
    const value = this.#context.original(field.value);
    const name = String(field.path[holder]);
    const title = `${name} ${nameOf(field)}`;
    if (isPlainlyNoSecret(field, value, true) || isDataUnderSureName(field, value)) return DATA;
    if (isSetting(field, name, value)) return DATA;
    if (describesSecret(field, holder + 1)) {
      if (kind !== 'harmless' && looksRandom(value)) return secret('likely', title, true);
      return (isTypedByPeople(name) ? looksLikePassword : looksLikeKey)(value) ? SUSPECT : DATA;
    }
    const depth = field.path.findIndex((step, i) => i > holder && typeof step === 'string');
    const needsLooks = field.loose === 'prose' || isThing(name, field.membersAt?.(depth));
    return needsLooks && !looksLikePassword(value) ? DATA : secret('likely', title, true);
  }

  /** For a value whose name does not decide. */
  #ofLooks(field: Field, name: string, kind: NameKind | undefined, isResponse: boolean): Verdict {
    if (kind === 'harmless') return this.#ofHarmless(field, isResponse);
    if (kind === undefined) return looksLikeKey(field.value) && !isInOpaque(field) ? SUSPECT : DATA;
    const value = this.#context.original(field.value);
    if (kind === 'related') return looksRandom(value) ? SUSPECT : DATA;
    if (hasKnownShape(value)) return secret('shape', name, false);
    // A short token that a server has handed out is one under an unsure name too.
    const isKnown = value.length >= 6 && /[^A-Za-z\d ]|[a-z]\d/.test(value) && this.#context.isKnown(value);
    if (isKnown) return secret('unsure', name, true);
    if (!looksRandom(value)) return DATA;
    return this.#isData(field, value, isResponse) ? SUSPECT : secret('unsure', name, true);
  }

  #ofHarmless(field: Field, isResponse: boolean): Verdict {
    if (isResponse && field.value.length >= MIN_RANDOM_LENGTH && isIdOfAThing(field))
      this.#ids.add(field.value);
    return DATA;
  }

  #isData(field: Field, value: string, isResponse: boolean): boolean {
    const { paths } = this.#context;
    const isData =
      (this.#ids.has(value) && paths.includes(`/${value}`)) ||
      // A client that decodes a value may send it back in the other alphabet of base64.
      this.identifiers.has(value.replaceAll('-', '+').replaceAll('_', '/')) ||
      isIdentifier(field, value, paths) ||
      (isResponse && isSignatureOfAnswer(field));
    if (isData) this.identifiers.add(value);
    return this.identifiers.has(value);
  }
}

function secret(certainty: Certainty, title: string, isGuess: boolean): Verdict {
  return { is: 'secret', certainty, title, isGuess };
}

function titleOf(field: Field): string {
  return field.place === 'headers' && field.path.length > 1 ? `cookie ${nameOf(field)}` : nameOf(field);
}

/** The name that says what a value is: its own, that of a wrapper around it, or a label beside it. */
function naming(field: Field): { name: string; kind: NameKind | undefined; isLabelled: boolean } {
  const at = nameIndex(field.path);
  const own = String(field.path[at] ?? '');
  const kind = kindInContext(field, own) ?? kindOfName(own);
  if (kind !== undefined) return { name: own, kind, isLabelled: false };
  const wrapper = WRAPPED.test(own) ? String(field.path[at - 1] ?? '') : '';
  const ofWrapper = kindOfName(wrapper);
  if (isSure(ofWrapper) || ofWrapper === 'unsure')
    return { name: wrapper, kind: ofWrapper, isLabelled: false };
  const label = labelOf(field) ?? '';
  return isSure(kindOfName(label))
    ? { name: label, kind: 'qualified', isLabelled: true }
    : { name: own, kind, isLabelled: false };
}

/** Some names mean more in a query or beside others: OAuth's `code`, and the `sig` of Azure's signed URLs. */
function kindInContext(field: Field, name: string): NameKind | undefined {
  switch (name) {
    case 'code':
      return !field.isNumber && 'grant_type' in siblingsOf(field) ? 'sure' : undefined;
    case 'sig':
      return field.place === 'query' && 'sv' in siblingsOf(field) ? 'sure' : undefined;
    case 'signature':
    case 'Signature':
      return field.place === 'query' ? 'sure' : undefined;
    case 'primaryKey':
      // Azure hands out its access keys in such pairs.
      return 'secondaryKey' in siblingsOf(field) ? 'unsure' : undefined;
    case 'client_id':
      // It is half of an application's credentials, and another machine has another.
      return field.escapes === 'form' ? 'unsure' : undefined;
    default:
      return undefined;
  }
}

function isJSONObject(text: string): boolean {
  const parsed = text.startsWith('{') ? parseJSON(text) : undefined;
  return parsed !== undefined && parsed.cause === undefined && isRecord(parsed.value.root);
}
