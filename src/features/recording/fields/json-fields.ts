import { type Location, valueAt } from '../../../core/matching/json/selector.js';
import { type JSONDocument, parseJSON } from '../../../http/request/json-body.js';
import { asUTF8 } from '../../../http/request/percent-encoding.js';
import { textOfBytes } from '../secrets/spellings.js';
import type { Emit, Members, Scope, Span } from './field.js';

const END_OF_KEY = /[^\\\s:,[]"\s*:/g;

/** Gives whether the text is JSON all of whose values were emitted. A repeated key hides one from the parser. */
export function readJSONFields(scope: Scope, emit: Emit): boolean {
  const parsed = parseJSON(textOfBytes(scope.text.replace(/^\xef\xbb\xbf/, '')));
  if (parsed.cause !== undefined) return false;
  const document: JSONDocument = parsed.value;
  const membersOf = (path: Location): Members => valueAt(document.root, path) as Members;
  let offsets: unknown;
  let keyCount = 0;

  const emitScalar = (scalar: string | number | bigint, path: Location): void =>
    emit({
      scope,
      place: 'json',
      path,
      value: String(scalar),
      isNumber: typeof scalar !== 'string',
      escapes: 'json',
      document,
      membersAt: (depth) => membersOf(path.slice(0, depth)),
      locate: () => spanAt(scope.text, valueAt((offsets ??= offsetsIn(scope.text)), path) as number),
    });
  const walk = (value: unknown, path: Location): void => {
    if (value === null || typeof value === 'boolean') return;
    if (typeof value !== 'object') return emitScalar(value as string | number | bigint, path);
    if (Array.isArray(value)) return value.forEach((item, i) => walk(item, [...path, i]));
    for (const key of Object.keys(value)) {
      keyCount++;
      walk((value as Members)[key], [...path, key]);
    }
  };
  walk(document.root, []);
  return keyCount >= countKeys(scope.text);
}

function countKeys(text: string): number {
  let count = 0;
  for (END_OF_KEY.lastIndex = 0; END_OF_KEY.test(text);) count++;
  return count;
}

/** The document with each string and number replaced by its offset in the text, which no parser tells. */
function offsetsIn(text: string): unknown {
  const pieces: (string | number)[] = [];
  const scalarStart = /["\d-]/g;
  const colon = /\s*:/y;
  let copied = text.search(/[[{"]/);
  for (let found = scalarStart.exec(text); found; found = scalarStart.exec(text)) {
    const end = endOfScalar(text, found.index);
    scalarStart.lastIndex = end;
    colon.lastIndex = end;
    if (colon.test(text)) continue;
    pieces.push(text.slice(copied, found.index), found.index);
    copied = end;
  }
  const numbered = pieces.join('') + text.slice(copied);
  // The keys have to read as they did in the whole text.
  return JSON.parse(asUTF8(text) === undefined ? numbered : textOfBytes(numbered));
}

/** A string's span leaves out its quotes. */
function spanAt(text: string, offset: number): Span {
  const end = endOfScalar(text, offset);
  return text[offset] === '"' ? { start: offset + 1, end: end - 1 } : { start: offset, end };
}

function endOfScalar(text: string, start: number): number {
  let at = start + 1;
  if (text[start] !== '"') {
    while (/[\d.eE+-]/.test(text[at] ?? '')) at++;
    return at;
  }
  while (text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}
