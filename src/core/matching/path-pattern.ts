import { setOwn } from '../../platform/kinds.js';
import { canonicalText, percentDecode } from '../../http/request/percent-encoding.js';
import { NO_PARAMS, type Params } from '../../http/request/request-record.js';
import { expressPath, type FreePath } from './express-path.js';

/** A path as sent, and in the spelling that patterns compare. */
export interface SentPath {
  readonly path: string;
  readonly canonicalPath: string;
}

/** Literal text, or any non-empty text followed by `suffix`. */
export type Segment = string | { readonly name?: string; readonly suffix: string };

export type PathPattern = {
  readonly source: string;
  /** What another router would make of the source, and why that is not done here. */
  readonly foreign?: { readonly path: PathPattern; readonly cause: string };
} & (
  | { readonly type: 'literal'; readonly canonical: string }
  /** An `open` one ends in `*`, which is not among its segments. */
  | { readonly type: 'template' | 'open'; readonly segments: readonly Segment[] }
  | ({ readonly type: 'free' } & FreePath)
  | { readonly type: 'regexp'; readonly regexp: RegExp }
  | { readonly type: 'any' }
);

export const ANY_PATH: PathPattern = { type: 'any', source: '*' };

const PARAMETER = /^:([\p{L}_][\p{L}\d_]*)(.*)$/su;

export function regExpPath(regexp: RegExp): PathPattern {
  return { type: 'regexp', source: String(regexp), regexp: new RegExp(regexp.source, regexp.flags) };
}

/** Reads a path that starts with a slash and has no query. */
export function parsePath(source: string): PathPattern {
  if (!/[*{}]|\/:/.test(source)) return { type: 'literal', source, canonical: canonicalText(source) };

  if (usesExpressSyntax(source)) return { type: 'free', source, ...expressPath(source) };

  const texts = source.split('/');
  const open = texts.at(-1) === '*';
  const segments = (open ? texts.slice(0, -1) : texts).map((text) => parseSegment(source, text));
  const names = segments.flatMap((segment) => (typeof segment === 'string' ? [] : (segment.name ?? [])));
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated)
    throw new TypeError(`The path '${source}' has two parameters named :${repeated}. Rename one.`);

  if (open) return { type: 'open', source, segments };
  if (segments.some((segment) => typeof segment !== 'string')) return { type: 'template', source, segments };
  return { type: 'literal', source, canonical: canonicalText(source) };
}

/** The parameters, if the path matches. */
export function matchPath(pattern: PathPattern, sent: SentPath): Params | undefined {
  switch (pattern.type) {
    case 'any':
      return NO_PARAMS;
    case 'literal':
      return sent.canonicalPath === pattern.canonical ? NO_PARAMS : undefined;
    case 'regexp':
      return matchRegExp(pattern.regexp, sent.path);
    case 'free':
      return pattern.match(sent.canonicalPath);
    default:
      return matchSegments(pattern.segments, pattern.type === 'open', sent.canonicalPath.split('/'));
  }
}

function usesExpressSyntax(source: string): boolean {
  // `{id}` is far more often OpenAPI's parameter than an optional word.
  return /\{.*\}|\/\*[\p{L}_]/u.test(source) && !/\{[\w+-][\w.-]*\}/.test(source);
}

function parseSegment(source: string, text: string): Segment {
  if (text === '*') return { suffix: '' };
  if (text.includes('*')) {
    throw new TypeError(
      `The path '${source}' has a * that is not a whole segment. Write '/files/*' for all that follows, ` +
        `'/users/*/orders' for one segment, a RegExp for part of one, or %2A for the character.`,
    );
  }
  if (/[{}]/.test(text)) {
    const name = /\{(\w+)\}/.exec(text)?.[1] ?? 'name';
    throw new TypeError(
      `The path '${source}' has a brace. Write :${name} for a parameter, or %7B and %7D for the characters.`,
    );
  }
  const parameter = PARAMETER.exec(text);
  return parameter ? { name: parameter[1], suffix: canonicalText(parameter[2]!) } : canonicalText(text);
}

function matchSegments(segments: readonly Segment[], open: boolean, sent: string[]): Params | undefined {
  if (open ? sent.length <= segments.length : sent.length !== segments.length) return undefined;
  const params: Record<string, string> = {};
  for (let i = 0; i < segments.length; i++) {
    const segment = segments[i]!;
    const text = sent[i]!;
    if (typeof segment === 'string') {
      if (text !== segment) return undefined;
      continue;
    }
    const length = text.length - segment.suffix.length;
    if (length <= 0 || !text.endsWith(segment.suffix)) return undefined;
    if (segment.name !== undefined) setOwn(params, segment.name, percentDecode(text.slice(0, length)));
  }
  if (open) params['*'] = percentDecode(sent.slice(segments.length).join('/'));
  return params;
}

function matchRegExp(regexp: RegExp, path: string): Params | undefined {
  regexp.lastIndex = 0;
  const asSent = regexp.exec(path);
  const found = asSent ?? regexp.exec(percentDecode(path));
  if (!found?.groups) return found ? NO_PARAMS : undefined;
  const params: Record<string, string> = {};
  for (const [name, text] of Object.entries<string | undefined>(found.groups)) {
    if (text !== undefined) setOwn(params, name, asSent ? percentDecode(text) : text);
  }
  return params;
}
