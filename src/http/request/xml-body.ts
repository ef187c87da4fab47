import type { Attr, Document, Element, Node, Text } from '@xmldom/xmldom';
import { messageOf } from '../../platform/kinds.js';
import { load } from '../../platform/load.js';
import { isStackOverflow } from '../../platform/stack-overflow.js';
import { type Reading, undecided, type Unread } from './request-record.js';
import { type Content, MAX_DEPTH, readDocumentText, TOO_DEEP } from './text-body.js';
import { whyTooLarge } from './xml-size.js';
import { markVerbatim } from './xml-text.js';

export const XMLNS = 'http://www.w3.org/2000/xmlns/';

const TOO_LONG = undecided(
  "a comment or CDATA section is past the XML parser's limit of some millions of characters",
);

interface DOMHandler {
  startElement(namespace: string | null, localName: string, name: string, attributes: Attributes): void;
  endElement(...args: unknown[]): void;
  startCDATA(): void;
  endCDATA(): void;
  /** Outside CDATA, `length` is that of the source, in which references are not yet replaced. */
  characters(text: string, start: number, length: number): void;
  currentElement: Node | undefined;
}

interface Attributes {
  length: number;
  getQName(index: number): string;
  getURI(index: number): string | undefined;
}

export function readXML(content: Content): Reading<Document> {
  const text = readDocumentText(content, /xml/, /^\s*</);
  return text.cause === undefined ? parseXML(text.value) : text;
}

/** Parses strictly. The parser knows no entity but XML's five, so it never loads an external one. */
export function parseXML(text: string): Reading<Document> {
  if (text === '') return { cause: 'the body is empty' };
  const tooLarge = whyTooLarge(text);
  if (tooLarge) return tooLarge;
  const { DOMParser } = load('@xmldom/xmldom');
  let unread: Unread | undefined;
  const stop = (why: Unread): never => {
    throw new Error((unread ??= why).cause);
  };
  const checkPrefix = (name: string, namespace: string | null | undefined): void => {
    const [prefix, local] = name.split(':');
    if (local !== undefined && !namespace)
      stop({ cause: `the body is not valid XML (the prefix "${prefix}" of ${name} has no xmlns:${prefix})` });
  };
  let depth = 0;
  let inCDATA = false;
  // A writer that escapes space, as AWS's SDKs do, means it.
  const escapesSpace = /&#(?:x0*(?:9|a|20)|0*(?:9|10|32));/i.test(text);

  const { domHandler: Handler } = new DOMParser() as unknown as { domHandler: new () => DOMHandler };
  class GuardedHandler extends Handler {
    override startElement(...args: Parameters<DOMHandler['startElement']>): void {
      const [namespace, , name, attributes] = args;
      if (++depth > MAX_DEPTH) stop(TOO_DEEP);
      checkPrefix(name, namespace);
      for (let i = 0; i < attributes.length; i++) checkPrefix(attributes.getQName(i), attributes.getURI(i));
      super.startElement(...args);
    }
    override endElement(...args: unknown[]): void {
      depth--;
      super.endElement(...args);
    }
    // CDATA becomes ordinary text and merges with its neighbours, as XPath's data model has it.
    override startCDATA(): void {
      inCDATA = true;
    }
    override endCDATA(): void {
      inCDATA = false;
    }
    override characters(source: string, start: number, length: number): void {
      const added = source.slice(start, start + length);
      const last = this.currentElement?.lastChild;
      if (last && last.nodeType === last.TEXT_NODE) (last as Text).appendData(added);
      else super.characters(source, start, length);
      const node = this.currentElement?.lastChild;
      const hasReferences = added.length < length;
      if (node && added !== '' && (inCDATA || (escapesSpace && hasReferences)))
        markVerbatim(node, added.length);
    }
  }

  const parser = new DOMParser({
    domHandler: GuardedHandler,
    locator: false,
    // The default is XML 1.1's rule, which would turn U+0085 and U+2028 into line feeds.
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
    onError(_level, message) {
      if (message.startsWith('Unicode replacement character')) return;
      if (isStackOverflow(message)) stop(TOO_LONG);
      const entity =
        text.includes('<!DOCTYPE') && /entity not (?:found|matching[^:]*): ?(&[^\s;]+;)/.exec(message)?.[1];
      if (entity) stop(undecided(`the body uses the XML entity ${entity}, and entities are never expanded`));
      stop({ cause: `the body is not valid XML (${message})` });
    },
  });
  try {
    // Templates often leave a line before the declaration; `trimStart` takes a stray U+FEFF too.
    return { value: withoutProlog(parser.parseFromString(text.trimStart(), 'text/xml')) };
  } catch (error) {
    return unread ?? { cause: `the body is not valid XML (${messageOf(error)})` };
  }
}

/** In XPath's data model the declaration, the DOCTYPE and the space around the root are no nodes. */
function withoutProlog(document: Document): Document {
  for (const node of Array.from(document.childNodes)) {
    const isDeclaration = node.nodeType === node.PROCESSING_INSTRUCTION_NODE && node.nodeName === 'xml';
    if (isDeclaration || node.nodeType === node.TEXT_NODE || node.nodeType === node.DOCUMENT_TYPE_NODE)
      document.removeChild(node);
  }
  return document;
}

export function childElements(node: Node): Element[] {
  const children: Element[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.nodeType === child.ELEMENT_NODE) children.push(child as Element);
  }
  return children;
}

export function attributesOf(element: Element): Attr[] {
  return Array.from(element.attributes);
}

export { textPieces } from './xml-text.js';
