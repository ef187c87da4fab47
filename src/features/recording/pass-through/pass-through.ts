import type { Dispatcher as Client } from 'undici';
import type { Core } from '../../../core/dispatch/core.js';
import { sendError } from '../../../core/dispatch/dispatcher.js';

import { refuseExtra } from '../../../platform/arguments.js';
import { addTo, ignore, messageOf } from '../../../platform/kinds.js';
import { describeRequest } from '../../../core/reporting/describe.js';
import { assemble } from '../../../core/reporting/text.js';
import { valuesInLines } from '../../../http/request/headers-view.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { isBodiless } from '../../../http/response/response-plan.js';
import type { ResponseWriter } from '../../../http/response/response-writer.js';
import type { Action } from '../../../core/stubs/stub-entry.js';
import { endToEnd, forClientAt, type Line, lengthLast } from './relayed-headers.js';
import { newClient, newPipeClient } from './upstream-client.js';
import { type Base, declareDestination, type Destination } from './upstream.js';

export type { PassThroughOptions, Upstream } from './upstream.js';

/** With more bytes than this on their way to the client, the real server has to wait. */
const MAX_OWED = 256 * 1024;

/** Hears what the real server says in one exchange, before the client does. */
export interface Observer {
  /** The last word on the headers that go out. */
  send(headers: Line[]): Line[];
  head(status: number, reason: string, headers: readonly Line[]): void;
  data(bytes: Buffer): void;
  end(trailers: readonly Line[]): void;
  failed(): void;
}

export function declarePassThrough(call: string, args: readonly unknown[], core: Core): Action {
  const [upstream, options = {}, ...extra] = args;
  refuseExtra(call, extra);
  return passThrough(declareDestination(call, upstream, options), core);
}

/** Sends a request to its own origin. Where that cannot be reached it rejects with the cause, and fails no test. */
export function passThroughToOrigin(core: Core, socketPath?: string): Action {
  return {
    ...declarePassThrough('passthrough()', [], core),
    async perform(request, writer) {
      const client = socketPath
        ? newPipeClient(request.origin, socketPath)
        : newClient(request.origin, undefined, core.origins);
      try {
        await relay(client, { origin: request.origin, path: '' }, request, writer, undefined);
      } finally {
        client.destroy().catch(ignore);
      }
    },
  };
}

export function passThrough(
  destination: Destination,
  core: Core,
  observe?: (request: RequestRecord, base: Base) => Observer,
): Action {
  return {
    name: 'pass-through',
    instead: "A pass-through sends the real server's response. To change one, use toRespondWith and fetch.",
    async perform(request, writer) {
      const base = destination.base ?? { origin: request.origin, path: '' };
      const observer = observe?.(request, base);
      let client: Client | undefined;
      try {
        if (core.origins.isOwn(base.origin)) {
          throw new Error(
            destination.base
              ? 'The upstream is this server itself.'
              : 'There is nowhere to send it: give an upstream, or have the client call an intercepted origin.',
          );
        }
        client = newClient(base.origin, destination.ca, core.origins);
        await relay(client, base, request, writer, observer);
      } catch (error) {
        if (request.signal.aborted) return;
        observer?.failed();
        if (!client) throw error;
        const outcome = writer.headSent ? 'broke off its answer to' : 'could not be reached for';
        const message = assemble([
          `The upstream ${base.origin} ${outcome} ${describeRequest(request)}: ${causeOf(error)}`,
        ]);
        core.verifier.add(() => ({ message }));
        sendError(writer, message, 502);
      } finally {
        client?.destroy().catch(ignore);
      }
    },
  };
}

/** The `Host` that a client chose for an intercepted origin stays. Any other names this server. */
function linesToSend(request: RequestRecord, base: Base): Line[] {
  const own =
    base.origin === request.origin ? /^(?:content-length|expect)$/i : /^(?:host|content-length|expect)$/i;
  return endToEnd(request.headerLines).filter(([name]) => !own.test(name));
}

function relay(
  client: Client,
  base: Base,
  request: RequestRecord,
  writer: ResponseWriter,
  observer: Observer | undefined,
): Promise<void> {
  const lines = linesToSend(request, base);
  const options = {
    origin: base.origin,
    path: base.path + request.path + request.search,
    method: request.method,
    headers: byName(observer?.send(lines) ?? lines),
    body: request.rawBody.length > 0 ? request.rawBody : undefined,
  };
  // The transport reads these only when the body has ended.
  const trailers: string[] = [];
  const textOf = (raw: readonly (Buffer | string)[] | null): string[] =>
    (raw ?? []).map((it) => it.toString('latin1'));
  let resume = ignore;
  let owed = 0;

  return new Promise((resolve, reject) => {
    request.signal.addEventListener('abort', () => resolve());
    client.dispatch(options, {
      onConnect: ignore,
      // Through a plain proxy, undici leaves out the reason.
      onHeaders(status, raw, onDrain, text = '') {
        if (status < 200) return true;
        resume = onDrain;
        const received = endToEnd(textOf(raw));
        const reason = text.replace(/[^\t\x20-\x7e]/g, '');
        observer?.head(status, reason, received);
        const headers = lengthLast(forClientAt(request.origin, received, base)).flat();
        const head = { status, reason: reason || undefined, headers };
        if (request.method !== 'HEAD' && !isBodiless(status)) {
          writer.open(valuesInLines(headers, 'content-length').length > 0 ? head : { ...head, trailers });
          return true;
        }
        // It ends here, whatever its Content-Length says.
        observer?.end([]);
        writer.send(head);
        resolve();
        return true;
      },
      onData(bytes) {
        // The parser uses its buffer again.
        const piece = Buffer.from(bytes);
        observer?.data(piece);
        owed += piece.length;
        void writer.write(piece).then(() => {
          owed -= piece.length;
          if (owed === 0 && !writer.closed) resume();
        });
        return owed < MAX_OWED;
      },
      onComplete(raw) {
        trailers.push(...textOf(raw));
        observer?.end(endToEnd(trailers));
        writer.end();
        resolve();
      },
      onError: reject,
    });
  });
}

/** Given a list, undici's proxy agent would keep only the last line of each name. */
function byName(lines: readonly Line[]): Record<string, string | string[]> {
  const values = new Map<string, string[]>();
  for (const [name, value] of lines) addTo(values, /^host$/i.test(name) ? 'host' : name, value);
  return Object.fromEntries([...values].map(([name, all]) => [name, all.length === 1 ? all[0]! : all]));
}

function causeOf(error: unknown): string {
  const { errors, code } = error as { errors?: unknown[]; code?: string };
  const fix = /CERT|SIGNATURE/.test(code ?? '') ? '. To trust it, pass { ca }' : '';
  return `${errors?.map(messageOf).join(', ') ?? messageOf(error)}${fix}.`;
}
