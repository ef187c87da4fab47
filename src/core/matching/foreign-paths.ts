import { parsePath, type PathPattern } from './path-pattern.js';

// Other routers have syntax that is plain text here. A pattern with it would match nothing, and so prove nothing.

/** Syntax that no real path has, and what to write instead. */
const MISTAKES: readonly (readonly [syntax: RegExp, advice: string])[] = [
  [/^[A-Z]+ +\//, 'a method in it. The method and the path are separate arguments.'],
  [/^(?:localhost|\d+(?:\.\d+){3}):\d+\//, 'a host but no scheme. Give the path alone, or a full URL.'],
  [/^\^\\?\//, 'the syntax of a regular expression. Give it as a RegExp, not as a string.'],
  [/\/:\w+\?(?:\/|$)/, "an optional parameter. Write it as a group: '/users{/:id}'."],
  [
    /\/:\w+(?:\([^)]*[\\[|+*^?]|\{(?:[\\[]|\.[+*]))/,
    "a parameter with a pattern. Write '/users/:id', or give the whole path as a RegExp. For the character (, write %28.",
  ],
  [
    /\/:\w+\+(?:\/|$)/,
    "a repeated parameter. Write '/files/*rest' for one or more segments, or %2B for the character.",
  ],
  [/\/\{\w+\s*[:=*]/, 'a parameter in braces. Write :name, or give the whole path as a RegExp.'],
];

/** `[id]`, `<int:id>`, `$id`, `%s`, `(\d+)`, `:id(a)`, `(.:format)` and `:from-:to`. Each could also be a real segment. */
const LOOKALIKE =
  /^(?:\$\w*[iI]d|%[sd])$|^\[+[.\p{L}_][\p{L}\d_.=-]*\]+(?:\.\w+)?$|<[\p{L}_][^>]*>|\\[dwS]|\([^)]*\||\[\^|\][+{]|^:\w+(?:\(\p{L}+\)|\))|(?<!\{)[-.(@,=']:[\p{L}_]/u;
const LOOKALIKE_START = /[[<\\($%]|[^/]:/;
const TAKES_MANY = /^\[+\.\.\.|^<path:/;

export function refuseForeignSyntax(text: string): void {
  if (!/[:{^ ]/.test(text)) return;
  const [, advice] = MISTAKES.find(([syntax]) => syntax.test(text)) ?? [];
  if (advice) throw new TypeError(`The path '${text}' has ${advice}`);
}

/** Reads a user's path. Where it has text like another router's syntax, it notes what that router would match. */
export function parseUsersPath(text: string): PathPattern {
  const source = /^\{*\//.test(text) ? text : `/${text}`;
  const pattern = parsePath(source);
  if (text.startsWith('*/') && !/[{}]/.test(text)) {
    const cause =
      'a * at the start is one segment, and not any origin and prefix as in msw; give the whole path';
    return { ...pattern, foreign: { path: parsePath(`{/*__any}${text.slice(1)}`), cause } };
  }
  if (pattern.type === 'free' || !LOOKALIKE_START.test(source)) return pattern;
  const segments = source.split('/');
  const found = segments.find((segment) => LOOKALIKE.test(segment));
  if (found === undefined) return pattern;
  const plain = segments.map((segment, i) => {
    if (!LOOKALIKE.test(segment)) return segment.replace(/\($/, '');
    return TAKES_MANY.test(segment) ? '*' : `:__${i}`;
  });
  const cause = `${found} is literal text in a path; for a parameter, write a whole segment as :name, or use a RegExp`;
  return { ...pattern, foreign: { path: parsePath(plain.join('/')), cause } };
}
