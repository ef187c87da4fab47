import type { Core } from '../../core/dispatch/core.js';
import { sendError } from '../../core/dispatch/dispatcher.js';
import { builtin } from '../../platform/load.js';
import { fetchRequestOf } from '../../http/request/fetch-request.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import type { ResponseWriter } from '../../http/response/response-writer.js';
import type { Answerer } from '../../core/stubs/answerer.js';
import type { Action } from '../../core/stubs/stub-entry.js';
import { askHandlers } from './ask-handlers.js';
import type { DeclaredHandler } from './declared-handler.js';
import type { HandlerCall } from './msw-handler.js';
import { isPassthrough, reportError, sendResponse } from './send-response.js';

/** The handlers that `useHandlers` has given to a test, or to the defaults. */
export class HandlerLayer implements Answerer {
  /** In the order in which they are asked. */
  #handlers: readonly DeclaredHandler[] = [];
  readonly #core: Core;
  readonly #passThrough: () => Action;

  constructor(core: Core, passThrough: () => Action) {
    this.#core = core;
    this.#passThrough = passThrough;
  }

  prepend(added: readonly DeclaredHandler[]): void {
    const again = new Set(added.map(({ handler }) => handler));
    this.#handlers = [...added, ...this.#handlers.filter(({ handler }) => !again.has(handler))];
  }

  facts(): DeclaredHandler[] {
    return this.#handlers.filter(({ isRemoved }) => !isRemoved).reverse();
  }

  async answer(request: RequestRecord, writer: ResponseWriter): Promise<boolean> {
    const outcome = await askHandlers(this.#handlers, request, () => this.#callFor(request));
    if (outcome.type === 'none') return false;
    if (outcome.type === 'cancelled') return true;

    const fail = (error: unknown): void => {
      const report = reportError(outcome.declared, error, request, this.#core.verifier);
      if (report !== undefined) sendError(writer, report);
    };
    if (outcome.type === 'error') fail(outcome.error);
    else this.#send(outcome.response, request, writer).catch(fail);
    return true;
  }

  async #send(response: Response, request: RequestRecord, writer: ResponseWriter): Promise<void> {
    if (isPassthrough(response)) await this.#passThrough().perform(request, writer);
    else await sendResponse(response, request, writer);
  }

  #callFor(request: RequestRecord): HandlerCall {
    // Without a base, msw reads a relative path against `location`.
    const baseUrl = this.#core.origins.isOwn(request.origin) ? request.origin : undefined;
    return {
      // The client has sent its cookies. With any other `credentials`, msw would add the document's.
      request: fetchRequestOf(request, request.rawBody, 'omit'),
      requestId: builtin('node:crypto').randomUUID(),
      resolutionContext: { baseUrl, quiet: true },
    };
  }
}
