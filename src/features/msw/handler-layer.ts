import type { Core } from '../../core/dispatch/core.js';
import { sendError } from '../../core/dispatch/dispatcher.js';
import { builtin } from '../../platform/load.js';
import { describeRequest } from '../../core/reporting/describe.js';
import { describeStub } from '../../core/reporting/stub-report.js';
import { fetchRequestOf } from '../../http/request/fetch-request.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { unlessCancelled } from '../../http/response/cancellable.js';
import { deliver } from '../../http/response/deliver.js';
import { applyResult } from '../../http/response/responder.js';
import { PlainResponseBuilder } from '../../http/response/response-builder.js';
import { ResponsePlan } from '../../http/response/response-plan.js';
import type { ResponseWriter } from '../../http/response/response-writer.js';
import type { Answerer } from '../../core/stubs/answerer.js';
import type { Action } from '../../core/stubs/stub-entry.js';
import type { DeclaredHandler } from './declared-handler.js';

/** The handlers of a test, or of the defaults. */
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
    const candidates = this.#handlers.filter((declared) => mayAnswer(declared, request));
    let call: ReturnType<typeof callFor> | undefined;
    for (const declared of candidates) {
      try {
        call ??= callFor(request, this.#core);
        const result = await unlessCancelled(declared.handler.run(call), request.signal);
        if (request.signal.aborted) return true;
        if (!result?.response) continue;
        declared.uses++;
        request.stub = declared.handle;
        this.#send(result.response, request, writer).catch((error) =>
          this.#fail(declared, error, request, writer),
        );
      } catch (error) {
        request.stub = declared.handle;
        this.#fail(declared, error, request, writer);
      }
      return true;
    }
    return false;
  }

  async #send(response: Response, request: RequestRecord, writer: ResponseWriter): Promise<void> {
    // This is how `passthrough()` marks its response.
    if (response.headers.get('x-msw-intention') === 'passthrough')
      return this.#passThrough().perform(request, writer);
    const plan = new ResponsePlan();
    await applyResult(response, new PlainResponseBuilder(plan), plan);
    await deliver(plan, request, writer);
  }

  #fail(declared: DeclaredHandler, error: unknown, request: RequestRecord, writer: ResponseWriter): void {
    if (request.signal.aborted && (error as Error | undefined)?.name === 'AbortError') return;
    const what = `the handler ${describeStub(declared)}, for ${describeRequest(request)}`;
    sendError(writer, this.#core.verifier.addError(what, error, declared.site).message);
  }
}

function mayAnswer({ isRemoved, handler }: DeclaredHandler, request: RequestRecord): boolean {
  const { method } = handler.info;
  return !isRemoved && (typeof method !== 'string' || method.toUpperCase() === request.method);
}

function callFor(
  request: RequestRecord,
  { origins }: Core,
): Parameters<DeclaredHandler['handler']['run']>[0] {
  // Without a base, msw reads a relative path against `location`.
  const baseUrl = origins.isOwn(request.origin) ? request.origin : undefined;
  return {
    // The client has sent its cookies. With any other `credentials`, msw would add the document's.
    request: fetchRequestOf(request, request.rawBody, 'omit'),
    requestId: builtin('node:crypto').randomUUID(),
    resolutionContext: { baseUrl, quiet: true },
  };
}
