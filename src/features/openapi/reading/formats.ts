import { wrongArgument } from '../../../platform/arguments.js';
import { isRecord, isRegExp, show } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';

type Test = (text: string) => boolean;

/** The user's own formats. `false` turns one off. */
export type Formats = ReadonlyMap<string, false | RegExp | Test>;

const URI_START = 65_536;

/** The formats that the validator lacks, or has wrong. */
const OWN = new Map<string, Test>([
  ['byte', isBase64],
  ['uri', (text) => isURI('uri', text)],
  ['uri-reference', (text) => isURI('uri-reference', text)],
  // The validator's `url` refuses loopback.
  ['url', (text) => isURI('uri', text)],
  ['iri', (text) => isURI('uri', asASCII(text))],
  ['iri-reference', (text) => isURI('uri-reference', asASCII(text))],
  ['idn-email', (text) => isStandard('email', asASCII(text))],
  ['idn-hostname', (text) => isStandard('hostname', asASCII(text))],
]);

export function declareFormats(given: unknown = {}): Formats {
  if (!isRecord(given)) throw wrongArgument('useOpenAPI: formats', 'an object of names', given);
  for (const [name, format] of Object.entries(given)) {
    if (format !== false && typeof format !== 'function' && !isRegExp(format)) {
      throw wrongArgument(`useOpenAPI: the format '${name}'`, 'false, a RegExp or a function', format);
    }
  }
  return new Map(Object.entries(given)) as Formats;
}

/** A text that is equal for equal sets of formats. A set with a function has none, since that may depend on anything. */
export function keyOfFormats(formats: Formats): string | undefined {
  return [...formats.values()].some((it) => typeof it === 'function') ? undefined : [...formats].join('\n');
}

/** The test for a format, unless the format is off or unknown. */
export function testOfFormat(name: string, formats: Formats): Test | undefined {
  const given = formats.get(name);
  if (given === false) return undefined;
  if (isRegExp(given)) return (text) => text.search(given) >= 0;
  if (given) return (text) => requireBoolean(name, given(text));
  const standard = load('@cfworker/json-schema').format;
  return OWN.get(name) ?? (Object.hasOwn(standard, name) ? standard[name] : undefined);
}

function requireBoolean(name: string, result: unknown): boolean {
  if (typeof result === 'boolean') return result;
  throw new TypeError(`The format '${name}' must return true or false, but it returned ${show(result)}.`);
}

function isStandard(format: string, text: string): boolean {
  return load('@cfworker/json-schema').format[format]?.(text) ?? false;
}

/**
 * The validator's pattern overflows the stack on megabytes, as in a `data:` URI. So it gets the start, which has the
 * scheme and the host, and the rest need only be made of what a path, a query and one fragment allow.
 */
function isURI(format: string, text: string): boolean {
  if (text.length <= URI_START) return isStandard(format, text);
  const start = text.slice(0, URI_START).replace(/%.?$/, '');
  const hasStray = /[^\w.~!$&'()*+,;=:@/?#%-]|%(?![\da-f]{2})/i.test(text.slice(start.length));
  return isStandard(format, start) && !hasStray && text.indexOf('#') === text.lastIndexOf('#');
}

/** The international formats allow any character past ASCII where a letter may stand. */
function asASCII(text: string): string {
  return text.replace(/[^\0-\x9f]/gu, 'x');
}

/** Whether a text is base64 in either alphabet, perhaps in lines, and with or without its padding. */
function isBase64(text: string): boolean {
  const padded = text.replace(/\r?\n/g, '');
  const digits = padded.replace(/={1,2}$/, '');
  if (/[^\w+/-]/.test(digits)) return false;
  return digits.length === padded.length ? digits.length % 4 !== 1 : padded.length % 4 === 0;
}
