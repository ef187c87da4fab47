import type { Token } from 'path-to-regexp';
import { messageOf, setOwn } from '../../platform/kinds.js';
import { load } from '../../platform/load.js';
import { canonicalText, percentDecode } from '../../http/request/percent-encoding.js';
import type { Params } from '../../http/request/request-record.js';

/** A path that cannot be matched segment by segment. */
export interface FreePath {
  /** Whether the path has a wildcard, which may take several segments. */
  readonly open: boolean;
  /** Whether nothing in it varies, so that it ranks as a literal path. */
  readonly fixed?: boolean;
  /** The segments that every match starts with; `undefined` stands for any one. */
  readonly prefix: readonly (string | undefined)[];
  /** How many of its required segments are literal, and how many have a parameter beside other text. */
  readonly literals: number;
  readonly suffixes: number;
  match(canonicalPath: string): Params | undefined;
}

const UNNAMED = '*';
const VARIABLE = '\0';

/** A path with Express 5's optional groups or named wildcards. All else means what it does in any path. */
export function expressPath(source: string): FreePath {
  const { parse } = load('path-to-regexp');
  try {
    return freePath(parse(translate(source), { encodePath: canonicalText }).tokens);
  } catch (error) {
    if (messageOf(error).startsWith('Too many path combinations')) {
      throw new TypeError(
        `The path '${source}' is past the limit of 256 ways to combine its optional groups. Use a RegExp.`,
        { cause: error },
      );
    }
    const why = messageOf(error).replace(/(?: at index \d+)?(?:: \/|; visit).*/s, '');
    throw new TypeError(`The path '${source}' is malformed: ${why}.`, { cause: error });
  }
}

/** Makes a path from the tokens of path-to-regexp, whose texts are in canonical form. */
function freePath(tokens: Token[]): FreePath {
  const { match, TokenData } = load('path-to-regexp');
  const variables = flatten(tokens).filter((token) => token.type === 'param' || token.type === 'wildcard');
  const repeated = variables.find(({ name }, i) => variables.findIndex((it) => it.name === name) < i);
  if (repeated) throw new Error(`it has two parameters named :${repeated.name}`);
  const matcher = match<Record<string, string>>(new TokenData(tokens), {
    sensitive: true,
    trailing: false,
    decode: false,
  });

  const outline = (part: Token[]): string[] =>
    part
      .filter(({ type }) => type !== 'group')
      .map((it) => (it.type === 'text' ? it.value : VARIABLE))
      .join('')
      .split('/');
  const firstFree = tokens.findIndex(({ type }) => type === 'group' || type === 'wildcard');
  const fixed = outline(firstFree < 0 ? tokens : tokens.slice(0, firstFree)).slice(0, -1);
  const required = outline(tokens);
  return {
    open: variables.some(({ type }) => type === 'wildcard'),
    prefix: fixed.map((segment) => (segment.includes(VARIABLE) ? undefined : segment)),
    literals: required.filter((segment) => !segment.includes(VARIABLE)).length,
    suffixes: required.filter((segment) => segment.includes(VARIABLE) && segment !== VARIABLE).length,
    match(path) {
      const found = matcher(path);
      if (!found) return undefined;
      const params: Record<string, string> = {};
      for (const [name, text] of Object.entries(found.params))
        if (name === UNNAMED || !name.startsWith(UNNAMED)) setOwn(params, name, percentDecode(text));
      return params;
    },
  };
}

function flatten(tokens: Token[]): Token[] {
  return tokens.flatMap((token) => (token.type === 'group' ? flatten(token.tokens) : token));
}

/** Escapes what is a plain character here and syntax there, and names the wildcards that have no name. */
function translate(source: string): string {
  let depth = 0;
  return source.replace(/[{}()[\]+!\\:*]/g, (character, at: number) => {
    if (character === '{' || character === '}') {
      depth += character === '{' ? 1 : -1;
      return character;
    }
    const before = source.slice(0, at);
    const rest = source.slice(at + 1);
    const startsSegment = /\/\{*$/.test(before);
    const isNamed = /^[\p{L}_]/u.test(rest);
    if (character === ':' && isNamed && (startsSegment || depth > 0)) return character;
    if (character !== '*') return `\\${character}`;
    if (startsSegment && isNamed) return character;
    if (startsSegment && /^\}*$/.test(rest)) return `{*"${UNNAMED}"}`;
    if (startsSegment && /^[{}]*\//.test(rest)) return `:"${UNNAMED}${at}"`;
    throw new Error('it has a * that is not a whole segment; write %2A for the character');
  });
}
