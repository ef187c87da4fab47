import { wrongArgument } from '../platform/arguments.js';
import { isRecord, isScalar, tagOf } from '../platform/kinds.js';
import { ATTRIBUTE_PREFIX, TEXT_KEY } from '../request/xml-object.js';

const NAME = /^[\p{L}_][\p{L}\p{M}\d_.:·-]*$/u;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** The inverse of `request.xml()`: `@_` marks an attribute, `#text` text, and an array repeats an element. */
export function writeXML(document: Record<string, unknown>): string {
  const { '?xml': declaration, ...rest } = document;
  const roots = Object.entries(rest);
  if (roots.length !== 1 || (Array.isArray(roots[0]![1]) && roots[0]![1].length !== 1)) {
    throw wrongArgument('withXML: the object', 'one root element, as in { order: { id: 7 } }', document);
  }
  const prolog = isRecord(declaration) ? `<?xml${attributes(declaration)}?>` : '';
  return prolog + element(...roots[0]!);
}

function element(name: string, content: unknown): string {
  if (content === undefined) return '';
  if (Array.isArray(content)) return content.map((item) => element(name, item)).join('');
  checkName(name);
  if (content === null) return `<${name}/>`;
  if (!isRecord(content)) return `<${name}>${escape(name, content, /[&<>\r]/g)}</${name}>`;
  const children = Object.entries(content)
    .filter(([key, value]) => !key.startsWith(ATTRIBUTE_PREFIX) && value !== undefined)
    .map(([key, value]) => (key === TEXT_KEY ? escape(name, value, /[&<>\r]/g) : element(key, value)));
  return `<${name}${attributes(content)}>${children.join('')}</${name}>`;
}

function attributes(content: Record<string, unknown>): string {
  return Object.entries(content)
    .filter(([key, value]) => key.startsWith(ATTRIBUTE_PREFIX) && value !== undefined && value !== null)
    .map(
      ([key, value]) =>
        ` ${checkName(key.slice(ATTRIBUTE_PREFIX.length))}="${escape(key, value, /[&<>"\t\r\n]/g)}"`,
    )
    .join('');
}

function checkName(name: string): string {
  if (NAME.test(name)) return name;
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
