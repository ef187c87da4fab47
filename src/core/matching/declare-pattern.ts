import { refuseExtra, wrongArgument } from '../../platform/arguments.js';
import { isRegExp, unwrapURL } from '../../platform/kinds.js';
import { builtin } from '../../platform/load.js';
import { declareOrigin } from '../../platform/origin.js';
import { parseURL } from '../../platform/parse-url.js';
import { toByteText } from '../../http/request/percent-encoding.js';
import { parseURLEncoded } from '../../http/request/url-encoded.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import type { Condition } from './condition.js';
import { impliedOrigin, originIs } from './conditions/origin.js';
import { matching } from './conditions/predicate.js';
import { literalQueryParam } from './conditions/query.js';
import { parseUsersPath, refuseForeignSyntax } from './foreign-paths.js';
import { ANY_PATH, regExpPath } from './path-pattern.js';
import { RequestPattern } from './request-pattern.js';

/**
 * `'/users/7'`, `'/users/:id'`, `'/users{/:id}'`, `'/files/*'`,  `'/search?q=a'`, `'*'`, a `RegExp`, or a full URL of this
 * server or of an intercepted origin.
 */
export type Path = string | RegExp | { readonly href: string };

export type RequestPredicate = (request: WebMockRequest) => boolean;

/** The origins that a full URL may have. */
export interface Origins {
  isOwn(origin: string): boolean;
  isIntercepted(origin: string): boolean;
  /** What else to do about one that is neither. */
  advice?(): string | undefined;
}

const FULL_URL = /^([a-z][a-z\d+.-]*:\/\/[^/?#{]*)(.*)$/is;

/** The pattern for the arguments `(method, path)` or `(predicate)`. */
export function declarePattern(call: string, args: readonly unknown[], origins: Origins): RequestPattern {
  const byPredicate = typeof args[0] === 'function';
  refuseExtra(call, args.slice(byPredicate ? 1 : 2), 'Chain conditions after it, such as .withHeader(…).');
  if (byPredicate) return new RequestPattern('*', ANY_PATH, [matching(args[0])]);

  const method = declareMethod(call, args[0]);
  const path = unwrapURL(args[1]);
  if (path === '*') return new RequestPattern(method, ANY_PATH);
  if (isRegExp(path)) return new RequestPattern(method, regExpPath(path));
  if (typeof path !== 'string') {
    const fix =
      typeof path === 'function'
        ? "For a predicate, pass '*' and add .matching(…)."
        : "Pass '*' for any path.";
    throw wrongArgument(`${call}: the path`, 'a string, a URL or a RegExp', path, fix);
  }
  return declareTarget(method, path, origins);
}

function declareMethod(call: string, method: unknown): string {
  const name = typeof method === 'string' ? method.toUpperCase() : '';
  if (name === '*' || builtin('node:http').METHODS.includes(name)) return name;
  const fix = name.includes('/')
    ? 'The method comes first, and the path is a second argument.'
    : "The methods that Node can receive are listed in METHODS of 'node:http'.";
  throw wrongArgument(`${call}: the method`, "an HTTP method such as 'GET', or '*'", method, fix);
}

function declareTarget(method: string, text: string, origins: Origins): RequestPattern {
  if (text.includes('#')) {
    throw new TypeError(`The path '${text}' has a #, but clients send no fragment. Remove it, or write %23.`);
  }
  refuseForeignSyntax(text);
  const [, origin, target = text] = FULL_URL.exec(text) ?? [];
  const queryAt = target.indexOf('?');
  const path = queryAt < 0 ? target : target.slice(0, queryAt);
  const query = queryAt < 0 ? [] : parseURLEncoded(toByteText(target.slice(queryAt + 1)));
  const conditions = query.map((pair) => literalQueryParam(...pair));

  if (origin !== undefined) conditions.unshift(originCondition(origin, text, origins));
  return new RequestPattern(method, parseUsersPath(path), conditions.length > 0 ? conditions : undefined);
}

function originCondition(written: string, url: string, origins: Origins): Condition {
  const origin = parseURL(written.replace(/^ws/i, 'http'))?.origin ?? written;
  if (origins.isOwn(origin)) return impliedOrigin(origin, (sent) => origins.isOwn(sent));
  // This throws for what could not be intercepted, so that the advice below works.
  declareOrigin(`The origin of '${url}'`, origin === 'null' ? written : origin, { wildcard: true });
  if (origins.isIntercepted(origin)) return originIs(origin);
  throw new TypeError(
    `The URL '${url}' is not on this server. Give the path alone and point the client at ` +
      `webMock.urlFor(…), or call webMock.intercept('${origin}') first. ${origins.advice?.() ?? ''}`.trimEnd(),
  );
}
