import type { AST } from '@eslint-community/regexpp';
import { load } from '../../../platform/load.js';
import type { Place } from './place.js';

const MAX_TEXT = 100_000;
const CANDIDATES = Array.from(
  { length: 0x500 },
  (_, i) => 'a1A'[i] ?? String.fromCodePoint(i < 98 ? i + 30 : i - 98),
);

/** A pattern that means the same under the `u` flag, which the validator sets and many authors did not. */
export function unicodePattern(source: string, place: Place): string {
  if (isValid(source, 'u')) return source;
  const escaped = source.replace(/\\(.)/gsu, (whole, character: string) =>
    /[a-z\d]/i.test(character)
      ? ({ A: '^', Z: '$', z: '$' }[character] ?? whole)
      : escape(character.codePointAt(0)!),
  );
  if (isValid(escaped, 'u')) return escaped;

  const loose = source.replace(/^\\A/, '^').replace(/\\z$/i, '$');
  // Without the flag, another language's `\p{Alpha}` or `\h` would be taken for plain letters.
  if (isValid(loose, '') && !/\\[^\W\dbBcdDfknrsStuvwWx_]/.test(loose.replaceAll('\\\\', ''))) {
    const { RegExpParser, visitRegExpAST } = load('@eslint-community/regexpp');
    let result = '';
    let done = 0;
    visitRegExpAST(new RegExpParser().parsePattern(loose), {
      onCharacterEnter({ start, end, value }) {
        result +=
          loose.slice(done, start) + (/^\w$/.test(loose.slice(start, end)) ? loose[start] : escape(value));
        done = end;
      },
    });
    result += loose.slice(done);
    if (isValid(result, 'u')) return result;
  }
  throw place.mustBe('a regular expression that JavaScript knows');
}

/** A text that is likely to match. Each repetition is taken as nearly `repeats` times as it may be. */
export function textFor(pattern: string, repeats: number, variant: number): string {
  const { RegExpParser } = load('@eslint-community/regexpp');
  const groups = new Map<unknown, string>();
  let written = 0;
  const write = (node: AST.Node): string => {
    switch (node.type) {
      case 'Pattern':
      case 'Group':
      case 'CapturingGroup':
        groups.set(node, write(node.alternatives[variant % node.alternatives.length]!));
        return groups.get(node)!;
      case 'Alternative':
        return node.elements.map(write).join('');
      case 'Quantifier': {
        let text = '';
        for (let i = Math.min(node.max, Math.max(node.min, repeats)); i > 0 && written++ < MAX_TEXT; i--)
          text += write(node.element);
        return text;
      }
      case 'Character':
        return String.fromCodePoint(node.value);
      case 'Backreference':
        return groups.get(node.resolved) ?? '';
      case 'CharacterSet':
      case 'CharacterClass': {
        const fitting = charactersIn(node);
        // Going round the first few gives a password's lookaheads a letter, a digit and a sign.
        return fitting[variant === 0 ? 0 : (variant + written) % fitting.length] ?? '';
      }
      default:
        return '';
    }
  };
  return write(new RegExpParser().parsePattern(pattern, 0, pattern.length, { unicode: true }));
}

const classes = new Map<string, string[]>();

function charactersIn(node: AST.CharacterSet | AST.CharacterClass): string[] {
  if (!classes.has(node.raw)) {
    const own = (node.type === 'CharacterClass' ? node.elements : []).flatMap((it) => {
      if (it.type === 'CharacterClassRange') return it.min.value;
      return it.type === 'Character' ? it.value : [];
    });
    const regexp = new RegExp(node.raw, 'u');
    const candidates = [...CANDIDATES, ...own.map((code) => String.fromCodePoint(code))];
    classes.set(node.raw, candidates.filter((it) => regexp.test(it)).slice(0, 6));
  }
  return classes.get(node.raw)!;
}

function escape(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

function isValid(source: string, flags: string): boolean {
  try {
    return Boolean(new RegExp(source, flags));
  } catch {
    return false;
  }
}
