import { isRecord } from '../../../platform/kinds.js';
import { parseJSON } from '../../../http/request/json-body.js';
import { asUTF8 } from '../../../http/request/percent-encoding.js';
import { certaintyOfField } from './names.js';
import type { Certainty, Spot, Visitor } from './spot.js';

// This scans rather than parses, so that it finds JSON inside events, pages and other JSON, and changes no other byte.

/** JSON inside a JSON string has backslashes before each quote: one, three or seven. */
const KEY = /"([^"\\]{1,200})(\\{0,7}")\s{0,200}:\s*/g;
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/iy;
const TO_NEXT_ITEM = /(?:\s|\\+[nrt]|,){0,200}/y;
/** As DynamoDB, protobuf and stores of secrets wrap one value. */
const WRAPPED = /^(?:S|N|B|SS|NS|BS|(?:string_?|plain_?)?(?:value|text)|string|data)$/i;
const SENTENCE = /^[A-Za-z][a-z']*(?: [^\s]+)+$/;

interface Field {
  readonly key: string;
  readonly name: string;
  readonly certainty: Certainty | undefined;
  readonly quote: string;
}

/** An object under a secret's name, with the position up to which its keys count for that name. */
interface Wrapper extends Field {
  readonly firstKeyBefore: number;
  readonly end: number;
}

export function visitJSON(text: string, visitor: Visitor): string {
  return new Scan(text, visitor).run();
}

class Scan {
  readonly #pieces: string[] = [];
  /** How much of the text is among the pieces. */
  #copied = 0;
  #wrapper: Wrapper | undefined;
  readonly #text: string;
  readonly #visitor: Visitor;
  /** Set inside a document that is itself a secret. */
  readonly #otherwise: Certainty | undefined;

  constructor(text: string, visitor: Visitor, otherwise?: Certainty) {
    this.#text = text;
    this.#visitor = visitor;
    this.#otherwise = otherwise;
  }

  run(): string {
    for (const { 0: found, 1: key = '', 2: quote = '"', index } of this.#text.matchAll(KEY)) {
      const field = index < this.#copied ? undefined : this.#fieldOf(key, quote, index);
      if (field) this.#value(field, index + found.length);
    }
    return this.#copied === 0 ? this.#text : this.#pieces.join('') + this.#text.slice(this.#copied);
  }

  #fieldOf(key: string, quote: string, at: number): Field | undefined {
    const own = certaintyOfField(key);
    const wrapper = this.#wrapper && at < this.#wrapper.end ? this.#wrapper : undefined;
    if (wrapper && WRAPPED.test(key)) return { ...wrapper, key };
    if (wrapper && !own && at < wrapper.firstKeyBefore && wrapper.certainty === 'sure')
      return { ...wrapper, key, certainty: 'unsure' };
    const certainty = own === 'sure' ? own : (this.#otherwise ?? own);
    return certainty || this.#visitor.watches('json', key) ? { key, name: key, certainty, quote } : undefined;
  }

  #value(field: Field, at: number): void {
    if (this.#text[at] === '{') this.#enterWrapper(field, at);
    else if (this.#text[at] === '[') this.#list(field, at + 1);
    else this.#scalar(field, at, false);
  }

  #enterWrapper(field: Field, at: number): void {
    const ahead = this.#text.slice(at + 1, at + 2000);
    this.#wrapper = { ...field, firstKeyBefore: at + ahead.indexOf(':'), end: at + ahead.search(/[{}]|$/) };
  }

  #list(field: Field, start: number): void {
    let at: number | undefined = start;
    while (at !== undefined)
      at = this.#scalar(field, at + matchAt(TO_NEXT_ITEM, this.#text, at).length, true);
  }

  /** Gives the position after it, or nothing if no string or number stands here. */
  #scalar(field: Field, at: number, isListed: boolean): number | undefined {
    const text = this.#text;
    const { quote, key, name } = field;
    if (!text.startsWith(quote, at)) return this.#number(field, at);
    const start = at + quote.length;
    const end = endOfString(text, start, quote);
    const written = text.slice(start, end);
    const value = unescape(asUTF8(written) ?? written, quote);
    // A list of sentences under `password` is what a form says is wrong with it.
    const certainty = isListed && SENTENCE.test(value) ? undefined : field.certainty;
    const type = /^BS?$|binary$/i.test(key) ? 'binary' : undefined;
    const spot: Spot = { place: 'json', key, name, certainty, value, written, type };
    // A client parses a secret that is a document, so that keeps its form and loses its values.
    const isDocument = certainty === 'sure' && isJSONObject(value);
    const visited = isDocument
      ? new Scan(written, this.#visitor, 'private').run()
      : this.#visitor.visit(spot);
    if (visited !== written) this.#replace(start, end, visited);
    return end + quote.length;
  }

  #number({ key, name, certainty, quote }: Field, at: number): number | undefined {
    const written = matchAt(NUMBER, this.#text, at);
    if (written === '') return undefined;
    const ofNumber = certainty === 'sure' ? certainty : undefined;
    const visited = this.#visitor.visit({
      place: 'json',
      key,
      name,
      certainty: ofNumber,
      value: written,
      written,
      type: 'number',
    });
    if (visited !== written) this.#replace(at, at + written.length, quote + visited + quote);
    return at + written.length;
  }

  #replace(start: number, end: number, text: string): void {
    this.#pieces.push(this.#text.slice(this.#copied, start), text);
    this.#copied = end;
  }
}

function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? '';
}

/** Where the closing quote starts. A body that was cut off ends the string too. */
function endOfString(text: string, start: number, quote: string): number {
  const own = quote.length - 1;
  for (let at = text.indexOf('"', start); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (at - backslashes > start && text[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % (2 * quote.length) <= own) return at - Math.min(own, backslashes);
  }
  return text.length;
}

/** Once for each level of JSON around it. */
function unescape(written: string, quote: string): string {
  let text = written;
  for (let level = 1; level <= quote.length && text.includes('\\'); level *= 2) {
    const parsed = parseJSON(`"${text}"`);
    if (parsed.cause === undefined) text = parsed.value.root as string;
  }
  return text;
}

function isJSONObject(text: string): boolean {
  const parsed = text.startsWith('{') ? parseJSON(text) : undefined;
  return parsed !== undefined && parsed.cause === undefined && isRecord(parsed.value.root);
}
