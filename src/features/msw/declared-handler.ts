import type { History } from '../../core/history/history.js';
import { originIs } from '../../core/matching/conditions/origin.js';
import { ANY_PATH, parsePath, type PathPattern, regExpPath } from '../../core/matching/path-pattern.js';
import { RequestPattern } from '../../core/matching/request-pattern.js';
import { locationOf, type Site } from '../../platform/call-site.js';
import { isRegExp } from '../../platform/kinds.js';
import { parseURL } from '../../platform/parse-url.js';
import type { StubFacts } from '../../core/reporting/server-state.js';
import { escapeControls } from '../../core/reporting/text.js';
import { viewOf } from '../../http/request/request-view.js';
import type { StubHandle, WebMockRequest } from '../../http/request/web-mock-request.js';
import { type HandlerCall, type MswHandler, originOf, targetOf } from './msw-handler.js';

const FOREIGN = {
  noun: 'handler',
  whyNot: 'It did not answer: msw found that it does not match, or its resolver returned nothing.',
};

/** One of msw's handlers on one server: `request.stub` for what it answered, and a stub to reports. */
export class DeclaredHandler implements StubFacts {
  readonly foreign = FOREIGN;
  readonly hasResponse = true;
  readonly usesNeeded = 0;
  readonly inner = undefined;
  uses = 0;
  isRemoved = false;
  #handle: StubHandle | undefined;
  #pattern: RequestPattern | undefined;
  readonly handler: MswHandler;
  /** The handler itself, or a copy that keeps for this server how far it is used up. */
  readonly #running: MswHandler;
  readonly #history: History;
  /** Where the handler was given to the server. */
  readonly #useSite: Site;

  constructor(handler: MswHandler, history: History, useSite: Site, running = handler) {
    this.#running = running;
    this.handler = handler;
    this.#history = history;
    this.#useSite = useSite;
  }

  mayAnswer(method: string): boolean {
    const { method: own } = this.handler.info;
    return !this.isRemoved && (typeof own !== 'string' || own.toUpperCase() === method);
  }

  async run(call: HandlerCall): ReturnType<MswHandler['run']> {
    try {
      return await this.#running.run(call);
    } finally {
      // A test may ask the handler that it has made.
      if (this.#running.isUsed) this.handler.isUsed = true;
    }
  }

  get usedUp(): boolean {
    return this.#running.isUsed && this.handler.options?.once === true;
  }

  get site(): Site {
    const { callFrame } = this.handler.info;
    // Installed under another name, msw takes its own frame for the user's.
    if (callFrame === undefined || callFrame.includes('node_modules')) return this.#useSite;
    const frame = `    at ${callFrame.trim().replace(/^at /, '')}`;
    return { frames: [frame], toString: () => locationOf(frame) };
  }

  get handle(): StubHandle {
    const answered = (): WebMockRequest[] => this.#history.answeredBy(this.handle).map((it) => viewOf(it));
    return (this.#handle ??= {
      get requests() {
        return answered();
      },
      remove: () => void (this.isRemoved = true),
      toString: () =>
        escapeControls(`${this.handler.info.header} (a handler, declared at ${this.site.toString()})`),
    });
  }

  /** Near enough to msw's own matching to rank near misses. It never decides who answers. */
  get pattern(): RequestPattern {
    if (this.#pattern) return this.#pattern;
    const { method, header } = this.handler.info;
    const origin = parseURL(originOf(this.handler) ?? '')?.origin;
    return (this.#pattern = new RequestPattern(
      typeof method === 'string' ? method.toUpperCase() : '*',
      approximatePath(this.handler),
      origin === undefined ? [] : [originIs(origin)],
      header,
    ));
  }
}

function approximatePath(handler: MswHandler): PathPattern {
  const { path: declared } = handler.info;
  if (isRegExp(declared)) return regExpPath(declared);
  const path = (targetOf(handler) ?? '*').replace(/^\w+:\/\/[^/]*/, '').replace(/\?.*/, '');
  if (path === '*') return ANY_PATH;
  try {
    return parsePath(path.replace(/^\*\//, '{/*prefix}/').replace(/^(?![/{])/, '/'));
  } catch {
    // msw has spellings that are none here, such as a * inside a segment.
    return { type: 'literal', source: path, canonical: path };
  }
}
