import { describeRequest } from '../reporting/describe.js';
import type { ServerState } from '../reporting/server-state.js';
import { asResponseBody, describeStub, unmatchedReport } from '../reporting/stub-report.js';
import { assemble } from '../reporting/text.js';
import { isPreflight } from '../../http/request/preflight.js';
import type { RequestRecord } from '../../http/request/request-record.js';

import { deliver, mustWait, waitFor } from '../../http/response/deliver.js';
import { type Head, type ResponseWriter, plainText } from '../../http/response/response-writer.js';

import { DEPTH } from '../stubs/depth.js';
import type { Step, StubEntry } from '../stubs/stub-entry.js';
import type { Selection, StubRegistry } from '../stubs/stub-registry.js';
import { UnmatchedReports } from '../verification/unmatched-reports.js';
import type { Verifier } from '../verification/verifier.js';
import { preflightHead, withCORS } from './cors.js';
import { debugLog, exchangeLine, isDebugging } from './debug-log.js';
import type { Listeners } from './listeners.js';

/** Passes a request on, perhaps as several or with a writer of its own, or else records and answers it itself. */
export type Stage = (
  request: RequestRecord,
  writer: ResponseWriter,
  next: (request: RequestRecord, writer: ResponseWriter) => void,
) => void;

export interface DispatcherOptions {
  readonly cors: boolean;
  readonly strict: boolean;
  /** Called before each request meets the stages. */
  readonly beforeEachRequest?: () => void;
}

/** The server's `Handler`: takes each request through the stubs and the history to a response. */
export class Dispatcher {
  /** Each request goes through these, in order, before it meets the stubs. They last until `reset()`. */
  stages: readonly Stage[] = [];
  /** What a request that nothing has matched gets, once it is in the history. */
  answerUnmatched = (_request: RequestRecord, writer: ResponseWriter, report: string): void =>
    writer.send(...plainText(501, asResponseBody(report)));
  readonly #debugging = isDebugging();
  readonly #stubs: StubRegistry;
  readonly #state: ServerState;
  readonly #listeners: Listeners;
  readonly #verifier: Verifier;
  readonly #options: DispatcherOptions;
  readonly unmatchedReports: UnmatchedReports;

  constructor(
    stubs: StubRegistry,
    state: ServerState,
    listeners: Listeners,
    verifier: Verifier,
    options: DispatcherOptions,
    unmatchedReports = new UnmatchedReports(),
  ) {
    this.#stubs = stubs;
    this.#state = state;
    this.#listeners = listeners;
    this.#verifier = verifier;
    this.#options = options;
    this.unmatchedReports = unmatchedReports;
  }

  answer(request: RequestRecord, writer: ResponseWriter): void {
    this.#options.beforeEachRequest?.();
    request.ownPreflight = this.#options.cors && isPreflight(request);
    this.#pass(0, request, writer);
  }

  #pass(index: number, request: RequestRecord, writer: ResponseWriter): void {
    const stage = this.stages[index];
    if (!stage) {
      void this.#answerFrom(DEPTH.test, request, writer);
      return;
    }
    try {
      stage(request, writer, (...next) => this.#pass(index + 1, ...next));
    } catch (error) {
      this.record(request);
      const { message } = this.#verifier.addError(`the handling of ${describeRequest(request)}`, error, {
        frames: [],
      });
      sendError(writer, message);
    }
  }

  /** Tries the layers of stubs from this depth down. Gives a promise only if one of them takes time to decide. */
  #answerFrom(depth: number, request: RequestRecord, writer: ResponseWriter): Promise<void> | undefined {
    const answererDepth = request.ownPreflight ? Infinity : this.#stubs.answererBeneath(depth);
    const selection = this.#stubs.select(request, depth, answererDepth);
    if (selection) {
      this.#answerByStub(selection, request, writer);
      return undefined;
    }
    const answerer = this.#stubs.answerers.get(answererDepth);
    if (!answerer) {
      this.#answerWithoutStub(request, writer);
      return undefined;
    }
    this.record(request);
    request.deciding = answerer.answer(request, writer).then(async (isAnswered) => {
      if (!isAnswered) await this.#answerFrom(answererDepth, request, writer);
      request.deciding = undefined;
    });
    return request.deciding;
  }

  #answerByStub(selection: Selection, request: RequestRecord, writer: ResponseWriter): void {
    const { entry } = selection;
    if (selection.step) request.stub = entry.handle;
    this.record(request);
    if (!selection.step) return this.#fail('a condition', selection.error, entry, request, writer);

    const { step } = selection;
    const fail = (error: unknown): void =>
      this.#fail(`the ${step.action?.name ?? 'response'}`, error, entry, request, writer);
    try {
      const perform = (): Promise<void> | undefined => this.#perform(step, request, writer);
      const pending = mustWait(step.plan) ? waitFor(step.plan, request).then(perform) : perform();
      pending?.catch(fail);
    } catch (error) {
      fail(error);
    }
  }

  record(request: RequestRecord): void {
    if (request.isRecorded) return;
    this.#state.history.add(request);
    this.#listeners.emit('request', request);
  }

  refused(request: RequestRecord): void {
    this.#recordUnmatched(request);
  }

  finished(request: RequestRecord): void {
    if (this.#debugging) debugLog(exchangeLine(request));
  }

  finishHead(head: Head, request: RequestRecord): Head {
    return this.#options.cors ? withCORS(head, request) : head;
  }

  responded(request: RequestRecord): void {
    this.#listeners.emit('response', request);
  }

  overLimit(description: string): void {
    this.#verifier.add(() => ({ message: assemble([description]) }));
  }

  note(description: string): void {
    this.#state.history.note(description);
  }

  #answerWithoutStub(request: RequestRecord, writer: ResponseWriter): void {
    if (request.ownPreflight) {
      this.record(request);
      writer.send(preflightHead(request));
      return;
    }
    this.answerUnmatched(request, writer, this.#recordUnmatched(request));
  }

  /** Records a request that no stub has matched, and returns the report on it. */
  #recordUnmatched(request: RequestRecord): string {
    request.unmatched = true;
    const message = unmatchedReport(request, this.#state);
    if (this.#options.strict) this.#verifier.add(() => ({ message }));
    this.unmatchedReports.add(request, message, this.#state);
    if (this.#debugging) debugLog(message);
    this.record(request);
    this.#listeners.emit('unmatched', request);
    return message;
  }

  #perform(step: Step, request: RequestRecord, writer: ResponseWriter): Promise<void> | undefined {
    if (writer.closed) return undefined;
    return step.action ? step.action.perform(request, writer) : deliver(step.plan, request, writer);
  }

  #fail(
    part: string,
    error: unknown,
    entry: StubEntry,
    request: RequestRecord,
    writer: ResponseWriter,
  ): void {
    // Passing on `request.signal` is the right way to stop, and ends in this error.
    if (request.signal.aborted && (error as Error | undefined)?.name === 'AbortError') return;
    const what = `${part} of the stub ${describeStub(entry)}, for ${describeRequest(request)}`;
    const { message } = this.#verifier.addError(what, error, entry.site);
    sendError(writer, message);
  }
}

export function sendError(writer: ResponseWriter, message: string, status = 500): void {
  if (writer.headSent) writer.fail('close');
  else writer.send(...plainText(status, asResponseBody(message)));
}
