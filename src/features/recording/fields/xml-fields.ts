import type { Attr, Element } from '@xmldom/xmldom';
import { attributesOf, childElements, parseXML, textPieces, XMLNS } from '../../../http/request/xml-body.js';
import { trimXML } from '../../../http/request/xml-text.js';
import { textOfBytes, unescaped } from '../secrets/spellings.js';
import type { Emit, Members, Scope, Span } from './field.js';

/** The tree of a longer document takes more memory than a test has. */
const MAX_LENGTH = 8 * 1024 * 1024;
const TOKEN = /<!--([^]*?)(?:-->|$)|<!\[CDATA\[([^]*?)(?:\]\]>|$)|<(?:[^"'<>]|"[^"<]*"|'[^'<]*')*>|[^<]+/g;
const ATTRIBUTE = /(\s[^\s=]+\s*=\s*)("[^"]*"|'[^']*')/g;

/** An attribute's value, or a run of text. */
interface Run extends Span {
  readonly isEscaped: boolean;
}

/** Gives whether the text is XML, and so whether its attributes and texts were emitted. */
export function readXMLFields(scope: Scope, emit: Emit): boolean {
  if (scope.text.length > MAX_LENGTH) return false;
  const { numbered, runs, comments } = withNumbersForValues(scope.text);
  const parsed = parseXML(textOfBytes(numbered));
  const root = parsed.cause === undefined ? parsed.value.documentElement : undefined;
  if (!root) return false;

  const runsIn = (numbers: string): Run[] =>
    (numbers.match(/\d+/g) ?? []).flatMap((it) => runs[Number(it)] ?? []);
  const valueOf = ({ start, end, isEscaped }: Run): string => {
    const written = scope.text.slice(start, end);
    return textOfBytes(isEscaped ? (unescaped(written, 'xml')?.text ?? written) : written);
  };
  const members = new Map<Element, Members>();
  const membersOf = (element: Element): Members => {
    const known = members.get(element);
    if (known) return known;
    const entries = [...ownAttributes(element), ...childElements(element)].map((node) => [
      node.localName,
      runsIn(numbersIn(node)).map(valueOf).join(''),
    ]);
    members.set(element, Object.fromEntries(entries) as Members);
    return membersOf(element);
  };
  const emitValues = (node: Element | Attr, ancestors: readonly Element[]): void => {
    const path = [...ancestors, node].map(({ localName }) => localName ?? '');
    const membersAt = (depth: number): Members | undefined => {
      const holder = [...ancestors, node][depth - 1];
      return holder && !('value' in holder) ? membersOf(holder) : undefined;
    };
    for (const run of runsIn(numbersIn(node))) {
      const escapes = run.isEscaped ? 'xml' : undefined;
      emit({
        scope,
        place: 'form',
        path,
        fullName: node.nodeName,
        value: valueOf(run),
        escapes,
        membersAt,
        locate: () => run,
      });
    }
  };
  const walk = (element: Element, ancestors: readonly Element[]): void => {
    const lineage = [...ancestors, element];
    for (const attribute of ownAttributes(element)) emitValues(attribute, lineage);
    emitValues(element, ancestors);
    for (const child of childElements(element)) walk(child, lineage);
  };
  walk(root, []);
  for (const run of comments)
    emit({ scope, place: 'form', path: [], value: valueOf(run), locate: () => run });
  return true;
}

function ownAttributes(element: Element): Attr[] {
  return attributesOf(element).filter(({ namespaceURI }) => namespaceURI !== XMLNS);
}

function numbersIn(node: Element | Attr): string {
  return 'value' in node ? node.value : textPieces(node).join(' ');
}

/** The parser tells no offsets, so it reads a copy in which each value is its number in `runs`. */
function withNumbersForValues(text: string): { numbered: string; runs: Run[]; comments: Run[] } {
  const runs: Run[] = [];
  const comments: Run[] = [];
  const numberFor = (written: string, at: number, isEscaped: boolean): string => {
    const value = trimXML(written);
    if (value === '') return '';
    const start = at + written.indexOf(value);
    return `${runs.push({ start, end: start + value.length, isEscaped }) - 1} `;
  };
  const numberAttributes = (tag: string, at: number): string =>
    tag.replace(ATTRIBUTE, (found, name: string, quoted: string, offset: number) =>
      /^\sxmlns\b/.test(name)
        ? found
        : `${name}"${numberFor(quoted.slice(1, -1), at + offset + name.length + 1, true)}"`,
    );
  const numbered = text.replace(
    TOKEN,
    (token, comment: string | undefined, cdata: string | undefined, at: number) => {
      if (cdata !== undefined) return numberFor(cdata, at + '<![CDATA['.length, false);
      if (comment !== undefined) {
        const start = at + '<!--'.length;
        comments.push({ start, end: start + comment.length, isEscaped: false });
        return '';
      }
      if (!token.startsWith('<')) return at === 0 ? '' : numberFor(token, at, true);
      return /^<[?!]/.test(token) ? token : numberAttributes(token, at);
    },
  );
  return { numbered, runs, comments };
}
