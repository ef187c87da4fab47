import { headerParameters } from '../../../http/request/header-parameters.js';
import { readParts } from '../../../http/request/multipart.js';
import { contentOf } from '../../../http/request/text-body.js';
import { parseURLEncoded } from '../../../http/request/url-encoded.js';
import { textOfBytes } from '../secrets/spellings.js';
import type { Emit, Members, Scope, Span } from './field.js';
import { matchesIn } from './matches.js';

const PAIRS = {
  // A URL in a page or a script has its `&` escaped, and may go on with a fragment.
  query: /(?<=^|&amp;|\\u0026|&(?!amp;)|#)(?:[^&#\\]|\\(?!u0026))+/g,
  form: /[^&]+/g,
  // In text that only looks like a form, an `&` that starts no pair is part of a value: `PASSWORD=a&b`.
  lookalike: /[^&]+(?:&+[^&=]+(?=&|$))*/g,
};

/** The fields of a URL-encoded form or a query, which lies in this span of the scope. */
export function readPairs(scope: Scope, span: Span, kind: keyof typeof PAIRS, emit: Emit): void {
  const place = kind === 'query' ? kind : 'form';
  const text = scope.text.slice(span.start, span.end);
  let members: Members | undefined;
  const membersAt = (): Members =>
    (members ??= Object.fromEntries(parseURLEncoded(text.replace(/&amp;|\\u0026/g, '&'))));
  for (const { 0: pair, index } of matchesIn(text, PAIRS[kind])) {
    const [[fullName, value] = ['', '']] = parseURLEncoded(pair.replaceAll('&', '%26'));
    if (value === '') continue;
    const at = span.start + index;
    const locate = (): Span => ({ start: at + pair.indexOf('=') + 1, end: at + pair.length });
    emit({ scope, place, path: stepsOf(fullName), fullName, value, escapes: 'form', membersAt, locate });
  }
}

/** Gives whether the text is a multipart body, and so whether its parts were emitted. */
export function readPartFields(scope: Scope, contentType: string | undefined, emit: Emit): boolean {
  const boundary =
    headerParameters(contentType).get('boundary') ?? /^--([^\r\n"]{1,70})\r\n/.exec(scope.text)?.[1];
  if (boundary === undefined) return false;
  // A body that was cut off lacks its end.
  const whole = scope.text.includes(`--${boundary}--`) ? scope.text : `${scope.text}\r\n--${boundary}--`;
  // Not from the shared pool, so that a part that lies in this memory is known to be a slice of the body.
  const body = Buffer.alloc(whole.length, whole, 'latin1');
  const parts = readParts(contentOf(body, `multipart/mixed; boundary="${boundary}"`));
  if (parts.cause !== undefined) return false;
  for (const { name = '', contentType: type, content } of parts.value) {
    const text = content.toString('latin1');
    const start = content.byteOffset - body.byteOffset;
    const span = content.buffer === body.buffer ? { start, end: start + text.length } : undefined;
    emit({
      scope,
      place: 'form',
      path: stepsOf(name),
      fullName: name,
      value: textOfBytes(text),
      content: { text, type },
      locate: () => span,
    });
  }
  return true;
}

/** `user[keys][0]` gives `user`, `keys` and 0. */
function stepsOf(name: string): (string | number)[] {
  if (!name.includes('[')) return [name];
  return (name.match(/[^[\]]+/g) ?? []).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}
