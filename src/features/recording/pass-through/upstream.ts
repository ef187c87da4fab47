import { requireOptions, wrongArgument } from '../../../platform/arguments.js';
import { isBytes, unwrapURL } from '../../../platform/kinds.js';
import { parseURL } from '../../../platform/parse-url.js';

/** The real server's base URL, which may have a path. */
export type Upstream = string | { readonly href: string };

export interface PassThroughOptions {
  /** Authorities in PEM by which the real server is trusted, in the place of Node's own. */
  ca?: string | Uint8Array | readonly (string | Uint8Array)[];
}

/** Where the paths of requests are rooted. */
export interface Base {
  readonly origin: string;
  /** `''`, or a path with no slash at its end. */
  readonly path: string;
}

export interface Destination {
  /** Without one, each request's own origin. */
  readonly base: Base | undefined;
  readonly ca: string[] | undefined;
}

export function declareDestination(call: string, upstream: unknown, options: unknown): Destination {
  const { ca } = requireOptions(`${call}: the options`, options, ['ca']);
  const authorities =
    ca === undefined ? undefined : [ca].flat().map((it) => (isBytes(it) ? Buffer.from(it).toString() : it));
  if (authorities?.some((it) => typeof it !== 'string' || !it.includes('-----BEGIN '))) {
    throw new TypeError(
      `${call}: ca must be PEM, as text or bytes. If you have a path, read the file first.`,
    );
  }
  return {
    base: upstream === undefined ? undefined : declareBase(call, upstream),
    ca: authorities as string[] | undefined,
  };
}

function declareBase(call: string, upstream: unknown): Base {
  const text = unwrapURL(upstream);
  const url = typeof text === 'string' && /^https?:\/\//i.test(text) ? parseURL(text) : undefined;
  if (!url) throw wrongArgument(`${call}: the upstream`, 'an http:// or https:// URL', text);
  if (url.search || url.hash || url.username || url.password) {
    throw new TypeError(
      `${call}: the upstream takes an origin and a path, but no credentials, query or fragment. Have the client send those.`,
    );
  }
  return { origin: url.origin, path: url.pathname.replace(/\/+$/, '') };
}
