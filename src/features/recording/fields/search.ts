import { mediaTypeOf } from '../../../http/request/header-parameters.js';
import { toByteText } from '../../../http/request/percent-encoding.js';
import { ESCAPES, unescaped } from '../secrets/spellings.js';
import type { Emit, Field, Scope, Span } from './field.js';
import { readPairs, readPartFields } from './form-fields.js';
import { readJSONFields } from './json-fields.js';
import { readLooseFields } from './loose-fields.js';
import { readXMLFields } from './xml-fields.js';

/** Is shown the fields of a text, and those of each document that a value holds. */
export interface Visitor {
  /** Whether the values under a name matter. It is asked only where no parser reads the text. */
  wants(name: string): boolean;
  /** Gives true if the value is settled as a whole, so that nothing is looked for inside it. */
  visit(field: Field): boolean;
}

/** How many documents may lie inside each other. */
const MAX_NESTING = 12;
/** Without one of these, a text holds no name with a value. */
const MAY_HOLD_FIELDS = /[=<]|:(?!\/\/|\d+(?:$|[/:.Z+-]))/;
const JSON_IN_BASE64 = /^(?:eyJ|ewo|ew0|W3si)[\w+/-]{8,}={0,2}$/;
const STARTS_AS_JSON = /^(?:\xef\xbb\xbf)?\s*[[{"]/;
const STARTS_AS_XML = /^(?:\xef\xbb\xbf)?\s*</;
const BODY_AS_FORM = /^[^\s=&?"<{]+=[^\r\n]*\s*$/;
const VALUE_AS_FORM = /^[\w.%[\]-]+=[^\s;=][^\s;]*$/;

export function searchBody(text: string, contentType: string | undefined, visitor: Visitor): void {
  search({ text }, contentType, visitor, 0);
}

/** For a path with its query. */
export function searchTarget(target: string, visitor: Visitor): void {
  const scope = { text: target };
  const start = target.indexOf('?') + 1;
  // A segment may have parameters of its own, as in `/cart;jsessionid=…`.
  for (const { 0: pair, index } of target.slice(0, start || undefined).matchAll(/(?<=;)[^;/?]+/g))
    readPairs(scope, { start: index, end: index + pair.length }, 'query', emitTo(visitor, 0));
  if (start > 0) readPairs(scope, { start, end: target.length }, 'query', emitTo(visitor, 0));
}

/** For a field that no body holds, such as a header. */
export function searchField(field: Field, visitor: Visitor): void {
  emitTo(visitor, 0)(field);
}

function search(scope: Scope, contentType: string | undefined, visitor: Visitor, nesting: number): void {
  const { text } = scope;
  const emit = emitTo(visitor, nesting);
  const mediaType = mediaTypeOf(contentType);
  if (STARTS_AS_JSON.test(text) && readJSONFields(scope, emit)) return;
  if (STARTS_AS_XML.test(text) && readXMLFields(scope, emit)) return;
  const mayBeMultipart = mediaType.startsWith('multipart/') || text.startsWith('--');
  if (mayBeMultipart && readPartFields(scope, contentType, emit)) return;
  const kind = mediaType.endsWith('urlencoded') ? 'form' : 'lookalike';
  if (isForm(scope, mediaType))
    readPairs(scope, { start: 0, end: text.replace(/\r?\n$/, '').length }, kind, emit);
  else readLooseFields(scope, (name) => visitor.wants(name), emit);
}

function isForm({ text, outer }: Scope, mediaType: string): boolean {
  if (mediaType.endsWith('urlencoded')) return !/^\s*[[{<]/.test(text);
  return (outer ? VALUE_AS_FORM : BODY_AS_FORM).test(text);
}

function emitTo(visitor: Visitor, nesting: number): Emit {
  return (outer) => {
    const { value, content, isNumber, loose } = outer;
    // The loose reader goes on inside the values that it finds.
    if (visitor.visit(outer) || isNumber || loose || nesting === MAX_NESTING) return;
    if (JSON_IN_BASE64.test(value))
      search(
        { text: Buffer.from(value, 'base64').toString('latin1'), outer, isOpaque: true },
        undefined,
        visitor,
        nesting + 1,
      );
    else if (MAY_HOLD_FIELDS.test(value))
      search({ text: content?.text ?? toByteText(value), outer }, content?.type, visitor, nesting + 1);
  };
}

/** Where a field stands in the text that was searched. One that cannot be edited alone gives the value around it. */
export function spanOf(field: Field): Span | undefined {
  return inOutermost(field.scope, field.locate());
}

function inOutermost(scope: Scope, span: Span | undefined): Span | undefined {
  const { outer } = scope;
  if (!outer) return span;
  const around = outer.locate();
  if (!around) return inOutermost(outer.scope, undefined);
  const view = viewOf(scope, outer, around);
  if (!span || view.text !== scope.text) return inOutermost(outer.scope, around);
  const start = around.start + view.positionOf(span.start);
  return inOutermost(outer.scope, { start, end: around.start + view.positionOf(span.end) });
}

type View = NonNullable<ReturnType<typeof unescaped>>;
const views = new WeakMap<Scope, View>();

/** The outer field's value as it was written, with its escapes undone. */
function viewOf(scope: Scope, { escapes, scope: { text } }: Field, around: Span): View {
  const written = text.slice(around.start, around.end);
  const view = views.get(scope) ??
    (escapes && unescaped(written, escapes)) ?? { text: written, positionOf: Number };
  views.set(scope, view);
  return view;
}

/** How a quote is written beside a field, in the text that was searched. */
export function quoteAt(field: Field): string {
  let quote = '"';
  for (let { outer } = field.scope; outer; { outer } = outer.scope) {
    if (outer.escapes) quote = ESCAPES[outer.escapes]?.(quote) ?? quote;
  }
  return quote;
}

export function isInOpaque({ scope }: Field): boolean {
  return scope.isOpaque === true || (scope.outer !== undefined && isInOpaque(scope.outer));
}
