import { requireOptions, wrongArgument } from '../../platform/arguments.js';
import { isRegExp, unwrapURL } from '../../platform/kinds.js';
import { declareOrigin } from '../../platform/origin.js';
import { addressOf, type Endpoint, endpointOf, endpointOfURL, isLoopback } from './endpoint.js';

export interface BlockOptions {
  /** What stays reachable: `'db'`, `'db:5432'`, an origin, or a `RegExp` that is tested on `host:port`. */
  allow?: readonly (string | RegExp | { readonly href: string })[];
  /** With `false`, loopback is blocked too, except for every `WebMock`. */
  loopback?: boolean;
}

type Allows = (endpoint: Endpoint) => boolean;

export function declareAllowed(options: unknown): Allows {
  const { allow = [], loopback = true } = requireOptions('blockNetwork: the argument', options, [
    'allow',
    'loopback',
  ]);
  if (!Array.isArray(allow)) throw wrongArgument('blockNetwork: allow', 'an array', allow, 'Put it in [ ].');
  if (typeof loopback !== 'boolean') throw wrongArgument('blockNetwork: loopback', 'true or false', loopback);
  const entries = Array.from(allow, declareEntry);
  return (endpoint) => (loopback && isLoopback(endpoint.host)) || entries.some((allows) => allows(endpoint));
}

function declareEntry(given: unknown): Allows {
  if (isRegExp(given)) return (endpoint) => addressOf(endpoint).search(given) >= 0;
  const text = unwrapURL(given);
  if (typeof text === 'string' && text.includes('://')) {
    const address = addressOf(endpointOfURL(declareOrigin('blockNetwork: allow: the origin', text))!);
    return (endpoint) => addressOf(endpoint) === address;
  }
  // With the flag `i`, V8 would fold the case of every letter as it parses this file, which takes a millisecond.
  const parts = /^(?:([\p{L}\d_.-]+|\[[\da-fA-F:.]+\])(?::(\d+))?|([\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*))$/u;
  const [, name, port, bareIPv6] = (typeof text === 'string' && parts.exec(text)) || [];
  if (!(name ?? bareIPv6) || Number(port) < 1 || Number(port) > 65535) {
    const wanted = "a host such as 'db', 'db:5432', an origin or a RegExp";
    throw wrongArgument(
      'blockNetwork: each entry of allow',
      wanted,
      text,
      'For a wildcard, use a RegExp on host:port.',
    );
  }
  const { host } = endpointOf((name ?? bareIPv6)!, 0, false);
  return (endpoint) => endpoint.host === host && (port === undefined || endpoint.port === Number(port));
}
