import { wrongArgument } from '../../platform/arguments.js';
import { isIterable } from '../../platform/kinds.js';

// msw is the user's, and is never loaded here. Its handlers are known by their shape, in msw 2 and in msw 3.

/** What `http.get(…)`, `graphql.query(…)` and the like return in msw. */
export type RequestHandler = object;

export interface MswHandler {
  readonly info: {
    readonly header: string;
    readonly callFrame?: string;
    /** For `http`. */
    readonly method?: string | RegExp;
    readonly path?: unknown;
    /** For `graphql`. */
    readonly operationType?: string;
  };
  /** For `graphql`. */
  readonly endpoint?: unknown;
  readonly options?: { readonly once?: boolean };
  readonly resolver?: unknown;
  isUsed: boolean;
  /** From msw 2.14 on. */
  reset?(): void;
  restore?(): void;
  run(call: HandlerCall): Promise<{ response?: Response } | null>;
}

export interface HandlerCall {
  readonly request: Request;
  readonly requestId: string;
  readonly resolutionContext: { readonly baseUrl: string | undefined; readonly quiet: true };
}

export function declareHandlers(call: string, given: unknown): MswHandler[] {
  if (isIterable(given))
    return Array.from(given, (item, index) => declareHandler(`${call}: the item at index ${index}`, item));
  const fix = 'info' in Object(given) || kindOf(given) !== undefined ? 'Put it in [ ].' : '';
  throw wrongArgument(`${call}: the argument`, "an array of msw's handlers", given, fix);
}

function declareHandler(what: string, given: unknown): MswHandler {
  const kind = kindOf(given);
  if (kind === 'websocket' || kind === 'EventHandler') {
    throw new TypeError(
      `${what} is a ws handler or a GraphQL subscription, which webmocks cannot run. ` +
        "Declare it as webMock.stubRequest('GET', url).toAcceptWebSocket().",
    );
  }
  const { run, info } = Object(given) as Partial<MswHandler>;
  if (typeof run !== 'function' || typeof info?.header !== 'string') {
    const fix = Array.isArray(given) ? 'Spread the inner array with `...`.' : '';
    throw wrongArgument(what, "a handler made by msw's http or graphql", given, fix);
  }
  // Only from msw 2 on does a handler copy a standard Request.
  if (typeof Reflect.get(given as object, 'markAsSkipped') === 'function')
    throw new TypeError(`${what} is a handler of msw 1. Upgrade to msw 2 or 3.`);
  return given as MswHandler;
}

/** Whether a handler is of msw 2, whose own server stands in for `fetch`. That of msw 3 reads sockets. */
export function isOfMsw2(handler: MswHandler): boolean {
  return !('pendingResolutions' in handler);
}

function kindOf(value: unknown): unknown {
  const { kind, __kind: olderKind } = Object(value) as Record<string, unknown>;
  return kind ?? olderKind;
}

/** The path or URL that it was declared with, if that is text. */
export function targetOf({ info, endpoint }: MswHandler): string | undefined {
  const target = info.path ?? endpoint;
  return typeof target === 'string' ? target : undefined;
}

/** The origin that a handler spells out. A first label that is `*` or a parameter makes it a wildcard. */
export function originOf(handler: MswHandler): string | undefined {
  const pattern = /^(https?:\/\/)((?:\*|:\w+)\.)?([\p{L}\d_.-]+|\[[\da-f:]+\])(:\d+)?(?:[/?#]|\*|$)/iu;
  const [, scheme, wildcard, host, port = ''] = pattern.exec(targetOf(handler) ?? '') ?? [];
  if (host === undefined || host.endsWith('.')) return undefined;
  return `${scheme}${wildcard ? '*.' : ''}${host}${port}`;
}
