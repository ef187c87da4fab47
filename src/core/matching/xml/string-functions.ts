import type { Node } from '@xmldom/xmldom';
import { countCharacters } from '../../../platform/characters.js';
import { type Result, xpathEngine } from './xpath-engine.js';

interface Context {
  readonly contextNode: Node;
}

/** The functions of XPath that count characters. The engine's own count UTF-16 units, and so cut an emoji in two. */
export const STRING_FUNCTIONS = {
  'string-length'({ contextNode }: Context, text?: Result): number {
    return countCharacters(
      text?.stringValue() ?? xpathEngine().XNodeSet.prototype.stringForNode(contextNode),
    );
  },

  substring(_context: Context, text: Result, position: Result, length?: Result): string {
    const first = Math.round(position.numberValue());
    const end = length ? first + Math.round(length.numberValue()) : Infinity;
    // Written so that NaN gives nothing.
    if (!(first < end)) return '';
    const whole = text.stringValue();
    return whole.slice(offsetOf(whole, first), offsetOf(whole, end));
  },

  translate(_context: Context, text: Result, from: Result, to: Result): string {
    const sources = [...from.stringValue()];
    const targets = [...to.stringValue()];
    return text.stringValue().replace(/./gsu, (character) => {
      const at = sources.indexOf(character);
      return at < 0 ? character : (targets[at] ?? '');
    });
  },
};

/** Where the character at a position starts. XPath counts from 1. */
function offsetOf(text: string, position: number): number {
  let offset = 0;
  for (let passed = 1; passed < position && offset < text.length; passed++)
    offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
  return offset;
}
