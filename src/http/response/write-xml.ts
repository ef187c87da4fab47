import { wrongArgument } from '../../platform/arguments.js';
import { isRecord, isScalar, tagOf } from '../../platform/kinds.js';
import { load } from '../../platform/load.js';
import { ATTRIBUTE_PREFIX, TEXT_KEY } from '../request/xml-object.js';

/** A node in the ordered form of fast-xml-parser: its name with its children, and `':@'` with its attributes. */
type Node = Record<string, unknown>;

const NAME = /^[\p{L}_][\p{L}\p{M}\d_.:·-]*$/u;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

// The builder closes every empty element in one way, and escapes an apostrophe. These two characters, which no
// value may hold, carry both differences past it.
const NOT_NULL = '\0';
const APOSTROPHE = '\x01';

/** The inverse of `request.xml()`: `@_` marks an attribute, `#text` text, and an array repeats an element. */
export function writeXML(document: Record<string, unknown>): string {
  const { '?xml': declaration, ...rest } = document;
  const roots = Object.entries(rest);
  if (roots.length !== 1 || (Array.isArray(roots[0]![1]) && roots[0]![1].length !== 1)) {
    throw wrongArgument('withXML: the object', 'one root element, as in { order: { id: 7 } }', document);
  }
  const prolog = isRecord(declaration) ? [{ '?xml': [], ':@': attributes(declaration) }] : [];
  const nodes = [...prolog, ...elements(...roots[0]!)];
  const builder = new (load('fast-xml-parser').XMLBuilder)({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: ATTRIBUTE_PREFIX,
    textNodeName: TEXT_KEY,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
    // The builder's own escaping leaves a carriage return, and a line break in an attribute, for the reader to lose.
    processEntities: false,
    maxNestedTags: Infinity,
  });
  return builder.build(nodes).replaceAll(NOT_NULL, '').replaceAll(APOSTROPHE, "'");
}

function elements(name: string, content: unknown): Node[] {
  if (content === undefined) return [];
  if (Array.isArray(content)) return content.flatMap((item) => elements(name, item));
  checkName(name);
  if (content === null) return [{ [name]: [] }];
  const record = isRecord(content) ? content : { [TEXT_KEY]: content };
  const children = Object.entries(record)
    .filter(([key, value]) => !key.startsWith(ATTRIBUTE_PREFIX) && value !== undefined)
    .flatMap(([key, value]) =>
      key === TEXT_KEY ? { [TEXT_KEY]: escape(name, value, /[&<>\r]/g) } : elements(key, value),
    );
  return [{ [name]: [{ [TEXT_KEY]: NOT_NULL }, ...children], ':@': attributes(record) }];
}

function attributes(content: Record<string, unknown>): Record<string, string> {
  const entries = Object.entries(content)
    .filter(([key, value]) => key.startsWith(ATTRIBUTE_PREFIX) && value !== undefined && value !== null)
    .map(([key, value]) => {
      checkName(key.slice(ATTRIBUTE_PREFIX.length));
      return [key, escape(key, value, /[&<>"\t\r\n]/g).replaceAll("'", APOSTROPHE)] as const;
    });
  return Object.fromEntries(entries);
}

function checkName(name: string): void {
  if (NAME.test(name)) return;
  throw wrongArgument(
    'withXML: a key',
    `an XML name, '${ATTRIBUTE_PREFIX}' and a name, or '${TEXT_KEY}'`,
    name,
  );
}

function escape(name: string, value: unknown, special: RegExp): string {
  const what = `withXML: the value of '${name}'`;
  const plain = tagOf(value) === 'Date' ? (value as Date).toJSON() : value;
  if (!isScalar(plain)) {
    throw wrongArgument(what, 'a string, number, boolean or date', value);
  }
  const text = String(plain);
  // eslint-disable-next-line no-control-regex
  if (/[\0-\x08\v\f\x0e-\x1f]/.test(text)) throw wrongArgument(what, 'free of control characters', value);
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}
