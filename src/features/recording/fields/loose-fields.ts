import { textOfBytes, unescaped } from '../secrets/spellings.js';
import type { Emit, Field, Scope } from './field.js';
import { readPairs } from './form-fields.js';
import { fieldsOfHeader } from './header-fields.js';
import { matchAt, matchesIn } from './matches.js';
import { MAX_EXTENT, QUOTE, quotedAt } from './quoted.js';

// No parser reads a page, a script, a sentence or a body that was cut off. What can be read in one, a line of JSON
// or a URL's query, goes to its parser. In the rest, a value is found by the name before it.

const JSON_LINE = /^(?:data: ?|\x1e)?([[{].*[\]}])[ \t]*$/gm; // eslint-disable-line no-control-regex
const QUERY = /[?#&]([\w.%[\]-]{1,200}=[^\s"<>\\]*(?:\\u0026[^\s"<>\\]*)*)/g;
const QUOTED_NAME = String.raw`${QUOTE}([^"'\\\n]{1,200}?)${QUOTE}\s{0,20}`;
const BARE_NAME = String.raw`(?:^([ \t-]{0,40}(?:export )?)|([\s;,{("']))([\w.:-]{1,100})[ \t]{0,20}`;
const ASSIGNMENT = new RegExp(
  String.raw`[:=](?![/=:])(?<=(?:${QUOTED_NAME}|${BARE_NAME})[:=])>?[ \t]*(?:\s{1,200}(?=["'[{]))?`,
  'gm',
);
const BARE_VALUE = /(?!-----BEGIN)[^\s;,&"'<>\\|{}[\]]{1,9999}/y;
const REST_OF_LINE = /(?!-----BEGIN|[|>])[^\r\n]{1,9999}?(?=[ \t]*$|[ \t]+#)/my;
const OPENS_BLOCK = /(?:[|>][+-]?)?[ \t]*\r?\n/y;
const LAST_WORD_OF_LINE = /[^\s.()[\]]{1,9999}$/my;
/** In an object: a bare name, or a string that is a name or a value. */
const INNER_TOKEN = new RegExp(
  String.raw`(?<![\w-])([\w-]+)\s*:|(""")((?:\\"""|[^])*?)(?:"""|$)|(${QUOTE})((?:(?!\4)(?:\\.|[^\\\n]))*)(?:\4|$)(\s*:)?`,
  'g',
);
const START_TAG = /<(?:[\w.-]{1,50}:)?([\w.-]{1,100})(?:\s[^<>]{0,500})?(?<!\/)>/g;
const LEAF =
  /(?:^|<(?:[\w.-]+:)?([\w.-]+)[^<>]*>)\s*(?:<!\[CDATA\[([^]*?)\]\]>|([^<\s][^<]*?)\s*(?=<\/|$))/dg;
const GRAPHQL = /\s*(?:(?:query|mutation|subscription)\b[^{]{0,2000})?\{\s*\w+\s*[({:]/y;
/** A value in a connection string of ODBC. */
const IN_BRACES = /\{(?:[^}\n]|\}\}){1,999}\}/y;

/** `isWanted` says whether the values under a name matter. */
export function readLooseFields(scope: Scope, isWanted: (name: string) => boolean, emit: Emit): void {
  const text =
    scope.text.includes('\n') || scope.text.startsWith('data:') ? withoutJSONLines(scope, emit) : scope.text;
  for (const { 1: query = '', index } of matchesIn(text, QUERY))
    readPairs(scope, { start: index + 1, end: index + 1 + query.length }, 'query', emit);
  for (const found of matchesIn(text, ASSIGNMENT)) readAssignment(scope, found, isWanted, emit);
  if (!text.includes('<')) return;
  for (const { 0: tag, 1: name = '', index } of text.matchAll(START_TAG)) {
    // HTML's `<code>` holds no OAuth code.
    const label = [name === 'code' ? undefined : name, labelIn(tag)].find(
      (it) => it !== undefined && isWanted(it),
    );
    if (label !== undefined) readElement(scope, name, label, index + tag.length, emit);
  }
}

/** Emits each line of JSON as a value without a name, and gives the text with spaces in their place. */
function withoutJSONLines(scope: Scope, emit: Emit): string {
  const rest = scope.text.replace(JSON_LINE, (line, json: string, at: number) => {
    const start = at + line.indexOf(json);
    const locate: Field['locate'] = () => ({ start, end: start + json.length });
    emit({
      scope,
      place: 'json',
      path: [],
      value: textOfBytes(json),
      content: { text: json, type: undefined },
      locate,
    });
    return ' '.repeat(line.length);
  });
  // An event's data may go on over several lines.
  return rest.replace(/^data:/gm, '     ');
}

function readAssignment(
  scope: Scope,
  found: RegExpExecArray,
  isWanted: (name: string) => boolean,
  emit: Emit,
): void {
  const { text } = scope;
  const [separator, quotedName, indent, before, bareName = ''] = found;
  const written = quotedName ?? bareName;
  const name = /^(?:value|content)$/.test(written) ? (labelNear(text, found.index) ?? written) : written;
  const at = found.index + separator.length;
  if (indent !== undefined && /^(?:set-)?cookie$/i.test(name)) return readCookieLine(scope, name, at, emit);
  if (!isWanted(name)) return;
  const start: Start = { scope, place: quotedName === undefined ? 'form' : 'json', path: [name] };
  const braced = separator === '=' && before === ';' ? matchAt(IN_BRACES, text, at) : '';
  if (braced) return emit(looseField({ ...start, loose: 'data' }, at + 1, at + braced.length - 1));
  if (/[[{]/.test(text.charAt(at))) return readContainer(start, at, emit);

  if (indent !== undefined && matchAt(OPENS_BLOCK, text, at))
    return readBlock(start, at, indent.length, emit);
  readScalar(start, found, emit);
}

function readScalar(start: Start, found: RegExpExecArray, emit: Emit): void {
  const { scope } = start;
  const { text } = scope;
  const [separator, quotedName, indent] = found;
  const at = found.index + separator.length;
  const quoted = quotedAt(text, at);
  const isSetting =
    indent !== undefined && (isWholeBody(scope) || matchAt(LAST_WORD_OF_LINE, text, at) !== '');
  const isQuoted = quoted !== undefined;
  const isArgument = isQuoted && isGraphQL(scope);
  const isData = quotedName !== undefined || isSetting || isArgument || isAttribute(scope, found, isQuoted);
  const loose = isData ? 'data' : 'prose';
  if (quoted) emit(looseField({ ...start, loose }, quoted.start, quoted.end));
  else readBareValue({ ...start, loose }, at, isSetting ? REST_OF_LINE : BARE_VALUE, emit);
}

function isGraphQL({ text }: Scope): boolean {
  return matchAt(GRAPHQL, text, 0) !== '';
}

function isWholeBody({ outer }: Scope): boolean {
  return outer === undefined || outer.content !== undefined;
}

/** As in a page's `password="…"`, and a connection string's `;Password=…`. */
function isAttribute(scope: Scope, found: RegExpExecArray, isQuoted: boolean): boolean {
  const [separator, , , before] = found;
  const isInTag = /<\w[^<>]*$/.test(scope.text.slice(Math.max(0, found.index - 500), found.index));
  return separator === '=' && (before === ';' || (isWholeBody(scope) && (isQuoted || isInTag)));
}

function readBareValue(start: Start, at: number, pattern: RegExp, emit: Emit): void {
  const bare = matchAt(pattern, start.scope.text, at);
  const isNumber = start.place === 'json';
  // A line that ends as a statement does may be code.
  const value = bare.replace(/[;,]$/, '');
  const loose = value === bare && !/[({]$/.test(bare) ? start.loose : 'prose';
  // After a quoted name, a bare word is a literal or a variable.
  const isValue = isNumber ? /^-?\d[\d.]*$/.test(value) : !/^(?:true|false|null|)$/.test(value);
  if (isValue) emit(looseField({ ...start, loose, isNumber }, at, at + value.length));
}

/** The name of a value in `<input name="password" value="…">`, and in YAML's `name: password` above `value: …`. */
function labelNear(text: string, at: number): string | undefined {
  const before = text.slice(Math.max(0, at - 500), at);
  const tagStart = /<[^<>]*$/.exec(before)?.[0];
  if (tagStart === undefined) return /\b(?:name|key): *["']?([\w.-]+)["']?\r?\n *value$/.exec(before)?.[1];
  return labelIn(tagStart + (/^[^<>]*/.exec(text.slice(at, at + 10_000))?.[0] ?? ''));
}

function labelIn(tag: string): string | undefined {
  return /\s(?:name|key)\s*=\s*["']?([^\s"'<>]+)/i.exec(tag)?.[1];
}

type Start = Pick<Field, 'scope' | 'place' | 'path' | 'loose' | 'isNumber'>;

/** The strings in the object or list that opens here. */
function readContainer(start: Start, at: number, emit: Emit): void {
  const ahead = start.scope.text.slice(at, at + MAX_EXTENT);
  let depth = 0;
  let length = ahead.length;
  for (const { 0: token, index } of ahead.matchAll(/"""(?:\\"""|[^])*?"""|"(?:[^"\\\n]|\\.)*"|[[\]{}]/g)) {
    if (token.length === 1) depth += '[{'.includes(token) ? 1 : -1;
    if (depth > 0) continue;
    length = index;
    break;
  }
  const loose = start.place === 'json' || isGraphQL(start.scope) ? 'data' : 'prose';
  let step: string | number = 0;
  for (const token of ahead.slice(0, length).matchAll(INNER_TOKEN)) {
    const [, bareName, fence, block, quote = fence ?? '', written = block ?? '', colon] = token;
    const from = at + token.index + quote.length;
    if (bareName ?? colon) step = bareName ?? written;
    else emit(looseField({ ...start, path: [...start.path, step], loose }, from, from + written.length));
  }
}

/** The lines of YAML that are indented beneath a name, or are the items of its list. */
function readBlock(start: Start, at: number, indent: number, emit: Emit): void {
  const { text } = start.scope;
  const isOneText = /[|>]/.test(text.charAt(at));
  const lines = text
    .slice(at, at + MAX_EXTENT)
    .matchAll(/\n( *)(- +)?(?:([\w.-]+):(?: +|$))?["']?(.*?)["']?[ \t]*$/dgm);
  for (const { 1: spaces = '', 2: dash, 3: key, 4: value = '', indices } of lines) {
    if (spaces.length + (dash ? 1 : 0) <= indent) return;
    const [from = 0, to = 0] = indices?.[4] ?? [];
    const path = isOneText ? start.path : [...start.path, key ?? 0];
    if (value !== '') emit(looseField({ ...start, path, loose: 'data' }, at + from, at + to));
  }
}

/** As in a part of a batch, which holds a whole request. */
function readCookieLine(scope: Scope, header: string, at: number, emit: Emit): void {
  for (const cookie of fieldsOfHeader(header, matchAt(/.*/y, scope.text, at))) {
    const { start = 0, end = 0 } = cookie.locate() ?? {};
    emit({ ...cookie, scope, locate: () => ({ start: at + start, end: at + end }) });
  }
}

/** The texts in the element whose content starts here. */
function readElement(scope: Scope, name: string, label: string, at: number, emit: Emit): void {
  const ahead = scope.text.slice(at, at + MAX_EXTENT);
  const end = ahead.search(new RegExp(String.raw`</(?:[\w.-]+:)?${name}\s*>`));
  // Without its end it is a word in angle brackets, as in `Bearer <token>`, unless the body was cut off inside it.
  if (end < 0 && (scope.outer !== undefined || label !== name || !/^[^<>\s]+$/.test(ahead))) return;
  for (const { 1: child, indices } of ahead.slice(0, end < 0 ? undefined : end).matchAll(LEAF)) {
    const [from = 0, to = 0] = indices?.[2] ?? indices?.[3] ?? [];
    const path = child === undefined ? [label] : [label, child];
    emit(looseField({ scope, place: 'form', path, loose: 'data' }, at + from, at + to));
  }
}

function looseField(field: Start, start: number, end: number): Field {
  const written = field.scope.text.slice(start, end);
  const value = textOfBytes(unescaped(written, field.place === 'json' ? 'json' : 'xml')?.text ?? written);
  return { ...field, value, locate: () => ({ start, end }) };
}
