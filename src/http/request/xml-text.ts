import type { Element, Node } from '@xmldom/xmldom';

// Space at the ends of a text is indentation only if it has a line break. All other space is data.

/** A text, and the part of it that was written so that no space in it can be indentation. */
interface Piece {
  text: string;
  verbatim?: { readonly start: number; readonly end: number };
}

const verbatimParts = new WeakMap<Node, Piece['verbatim']>();

/** Notes that the last characters of a text node were written as CDATA or with character references. */
export function markVerbatim(node: Node, length: number): void {
  const end = node.nodeValue!.length;
  verbatimParts.set(node, { start: verbatimParts.get(node)?.start ?? end - length, end });
}

/** The text before, between and after an element's child elements, without indentation. */
export function textPieces(element: Element, ignored?: ReadonlySet<Node>): string[] {
  const pieces: Piece[] = [{ text: '' }];
  let hasChildren = false;
  for (let child = element.firstChild; child; child = child.nextSibling) {
    hasChildren ||= child.nodeType === child.ELEMENT_NODE;
    if (ignored?.has(child)) continue;
    if (child.nodeType === child.ELEMENT_NODE) pieces.push({ text: '' });
    else if (child.nodeType === child.TEXT_NODE) append(pieces.at(-1)!, child);
  }
  // Among elements with no text beside them, any space is layout.
  const isLayout = hasChildren && pieces.every(({ text, verbatim }) => !verbatim && trimXML(text) === '');
  const trimmed = pieces.map((piece) => (isLayout ? '' : withoutIndentation(piece, !hasChildren)));
  const isChanged = pieces.some(({ text }, i) => text !== trimmed[i]);
  return isChanged && preservesSpace(element) ? pieces.map(({ text }) => text) : trimmed;
}

/** All the text in a node, without the indentation at its ends. */
export function textIn(node: Node): string {
  const piece: Piece = { text: '' };
  const collect = (from: Node): void => {
    if (from.nodeType === from.TEXT_NODE) append(piece, from);
    for (let child = from.firstChild; child; child = child.nextSibling) collect(child);
  };
  collect(node);
  const trimmed = withoutIndentation(piece, true);
  return trimmed !== piece.text && preservesSpace(node) ? piece.text : trimmed;
}

/** Takes the indentation off a text that is no node's, such as one that is expected. */
export function unindent(text: string): string {
  return withoutIndentation({ text }, true);
}

/** Trims what XML counts as white space, which a no-break space is not. */
export function trimXML(text: string): string {
  const start = startOfText(text, text.length);
  return text.slice(start, endOfText(text, start));
}

function append(piece: Piece, node: Node): void {
  const offset = piece.text.length;
  const part = verbatimParts.get(node);
  if (part) piece.verbatim = { start: piece.verbatim?.start ?? offset + part.start, end: offset + part.end };
  piece.text += node.nodeValue!;
}

/** `isWhole` says that no element follows the text, so that one which starts on a line of its own ends as it likes. */
function withoutIndentation({ text, verbatim }: Piece, isWhole: boolean): string {
  const start = startOfText(text, verbatim?.start ?? text.length);
  const end = endOfText(text, verbatim?.end ?? start);
  const startsLine = text.slice(0, start).includes('\n');
  const endsLine = text.includes('\n', end);
  // Space that only pads a CDATA section is layout too.
  const trimsStart = startsLine || start === verbatim?.start;
  const trimsEnd = endsLine || end === verbatim?.end || (startsLine && isWhole);
  return text.slice(trimsStart ? start : 0, trimsEnd ? end : text.length);
}

function startOfText(text: string, limit: number): number {
  let start = 0;
  while (start < limit && text.charCodeAt(start) <= 0x20) start++;
  return start;
}

function endOfText(text: string, limit: number): number {
  let end = text.length;
  while (end > limit && text.charCodeAt(end - 1) <= 0x20) end--;
  return end;
}

function preservesSpace(start: Node): boolean {
  for (let node: Node | null = start; node; node = node.parentNode) {
    const space = node.nodeType === node.ELEMENT_NODE && (node as Element).getAttribute('xml:space');
    if (space) return space === 'preserve';
  }
  return false;
}
