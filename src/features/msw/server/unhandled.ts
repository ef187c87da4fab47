import { requireOneOf, wrongArgument } from '../../../platform/arguments.js';
import { isRecord } from '../../../platform/kinds.js';
import type { ListenOptions, UnhandledStrategy } from './types.js';

const STRATEGIES: readonly UnhandledStrategy[] = ['warn', 'bypass', 'error'];

/** A page's scripts, styles, fonts and images, of which msw prints nothing. */
const ASSET = /\.(?:css|m?jsx?|tsx?|ttf|otf|woff2?|eot|gif|jpe?g|png|avif|webp|svg|ico)$/i;

/** Thrown to fail the client's request. */
export class Refusal extends Error {}

export interface Unhandled {
  readonly request: Request;
  readonly requestId: string;
  /** Names the request's URL, and the nearest handlers. */
  readonly report: string;
}

/** Returns to let the request go to its origin, or throws. */
export type Policy = (unhandled: Unhandled) => unknown;

/** As in msw, other options are ignored. A runner passes its own context to `beforeAll(server.listen)`. */
export function declarePolicy(options: unknown = {}): Policy {
  if (typeof options === 'string')
    throw wrongArgument(
      'listen: the argument',
      'an object',
      options,
      `Write { onUnhandledRequest: '${options}' }.`,
    );
  const { onUnhandledRequest: forRequest, onUnhandledFrame: forFrame }: ListenOptions = isRecord(options)
    ? options
    : {};
  if (typeof forFrame === 'function') {
    return ({ request, requestId: id, report }) =>
      forFrame({
        frame: { protocol: 'http', data: { id, request } },
        defaults: { warn: () => warn(report), error: () => printError(report) },
      });
  }
  if (typeof forRequest === 'function') {
    const refuse = (report: string): never => {
      printError(report);
      throw new Refusal(report);
    };
    return ({ request, report }) =>
      forRequest(request, { warning: () => warn(report), error: () => refuse(report) });
  }
  const name = forFrame === undefined ? 'onUnhandledRequest' : 'onUnhandledFrame';
  const strategy = requireOneOf(
    `listen: ${name}, unless it is a function,`,
    forFrame ?? forRequest ?? 'warn',
    STRATEGIES,
  );
  return (unhandled) => applyStrategy(strategy, unhandled);
}

function applyStrategy(strategy: UnhandledStrategy, { request, report }: Unhandled): void {
  const isPrinted = !ASSET.test(request.url.replace(/\?.*/, ''));
  if (strategy === 'warn' && isPrinted) warn(report);
  if (strategy !== 'error') return;
  if (isPrinted) printError(report);
  throw new Refusal(report);
}

// These go through `console`, as msw's do, since some suites fail a test on them.

function warn(report: string): void {
  console.warn(`webmocks: this request goes to its real origin. ${report}`);
}

function printError(report: string): void {
  console.error(`webmocks: ${report}`);
}
