import type { Document, Element } from '@xmldom/xmldom';
import { setOwn } from '../../platform/kinds.js';
import { attributesOf, childElements } from './xml-body.js';
import { textPieces, trimXML } from './xml-text.js';

export const ATTRIBUTE_PREFIX = '@_';
export const TEXT_KEY = '#text';

/** A document as a plain object. Values stay strings, so that `007` is not read as 7. */
export function xmlToObject(document: Document): Record<string, unknown> {
  const root = document.documentElement!;
  return { [root.tagName]: contentOf(root) };
}

function contentOf(element: Element): string | Record<string, unknown> {
  const attributes = attributesOf(element);
  const children = childElements(element);
  const text = joinPieces(textPieces(element).filter(Boolean));
  if (attributes.length === 0 && children.length === 0) return text;

  const content: Record<string, unknown> = {};
  for (const { name, value } of attributes) content[ATTRIBUTE_PREFIX + name] = value;
  for (const child of children) {
    const value = contentOf(child);
    const earlier = Object.hasOwn(content, child.tagName) ? content[child.tagName] : undefined;
    if (Array.isArray(earlier)) earlier.push(value);
    else setOwn(content, child.tagName, earlier === undefined ? value : [earlier, value]);
  }
  if (text !== '') content[TEXT_KEY] = text;
  return content;
}

/** Where elements divide a text, one space stands for each of them. */
function joinPieces(pieces: string[]): string {
  return pieces.length > 1 ? pieces.map(trimXML).filter(Boolean).join(' ') : (pieces[0] ?? '');
}
