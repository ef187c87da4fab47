import { features } from '#features';
import { Assertion } from '../core/assertions/assertion.js';
import type { GraphQLOperation, GraphQLOptions } from '../features/graphql/index.js';
import { declarePattern, type Path, type RequestPredicate } from '../core/matching/declare-pattern.js';
import { refuseExtra, wrongArgument } from '../platform/arguments.js';
import { type Callable, CallSite } from '../platform/call-site.js';
import type { StubHandle } from '../http/request/web-mock-request.js';
import { DECLARED, type Declared, type StubEntry } from '../core/stubs/stub-entry.js';
import { failure } from '../core/verification/failure.js';
import { AssertionChain } from './assertion-chain.js';
import type { Core } from '../core/dispatch/core.js';
import { finisher } from '../core/assertions/unfinished.js';
import {
  checkNoneUnmatched,
  checkOrder,
  checkStubsUsed,
  noneUnmatchedLater,
} from '../core/assertions/whole-history.js';

/** Starts an assertion on the history. */
export class Assertions {
  readonly #core: Core;

  /** @internal */
  constructor(core: Core) {
    this.#core = core;
  }

  /** GET requests to this path. */
  get(path: Path, ...none: []): AssertionChain {
    return this.#begin(this.get, ['GET', path, ...none]);
  }

  /** POST requests to this path. */
  post(path: Path, ...none: []): AssertionChain {
    return this.#begin(this.post, ['POST', path, ...none]);
  }

  /** PUT requests to this path. */
  put(path: Path, ...none: []): AssertionChain {
    return this.#begin(this.put, ['PUT', path, ...none]);
  }

  /** PATCH requests to this path. */
  patch(path: Path, ...none: []): AssertionChain {
    return this.#begin(this.patch, ['PATCH', path, ...none]);
  }

  /** DELETE requests to this path. */
  delete(path: Path, ...none: []): AssertionChain {
    return this.#begin(this.delete, ['DELETE', path, ...none]);
  }

  /** HEAD requests to this path. */
  head(path: Path, ...none: []): AssertionChain {
    return this.#begin(this.head, ['HEAD', path, ...none]);
  }

  /** OPTIONS requests to this path. */
  options(path: Path, ...none: []): AssertionChain {
    return this.#begin(this.options, ['OPTIONS', path, ...none]);
  }

  /** Requests with this method, or `'*'`, to this path. */
  request(method: string, path: Path): AssertionChain;
  /** Requests for which the predicate returns `true`. */
  request(predicate: RequestPredicate): AssertionChain;
  request(...args: unknown[]): AssertionChain {
    return this.#begin(this.request, args);
  }

  /**
   * GraphQL operations of this name, or `'*'`, or with this document. Each of a batch counts on its own.
   * @example assert.graphQL('GetUser').withVariables({ id: '1' }).wasRequestedOnce()
   */
  graphQL(operation: GraphQLOperation, options: GraphQLOptions = {}, ...none: []): AssertionChain {
    const pattern = features
      .graphql()
      .declareOperation('assert.graphQL', [operation, options, ...none], this.#core.origins);
    return new AssertionChain(new Assertion(pattern, this.#core, new CallSite(this.graphQL)));
  }

  /**
   * Requests that match these chains came in this order. Others may come between.
   * @example assert.inOrder(assert.post('/login'), assert.get('/me'))
   */
  get inOrder(): (...chains: AssertionChain[]) => void {
    const core = this.#core;
    return finisher('inOrder', core.verifier, (callee, ...chains: AssertionChain[]) => {
      const patterns = AssertionChain.patternsOf('inOrder', chains, core);
      if (patterns.length < 2)
        throw new TypeError('inOrder needs at least two chains. For one, use wasRequested().');
      failOn(checkOrder(patterns, core.state), callee);
    });
  }

  /**
   * Every stub has answered, through every counted step. Given stubs, it checks only those.
   * @example assert.allStubsUsed(login, orders)
   */
  get allStubsUsed(): (...stubs: StubHandle[]) => void {
    return finisher('allStubsUsed', this.#core.verifier, (callee, ...stubs: unknown[]) => {
      const entries = new Set(stubs.map((stub) => this.#entryOf(stub)));
      failOn(checkStubsUsed(this.#core.state, entries.size > 0 ? entries : undefined), callee);
    });
  }

  /** No request in the history got the 501 for want of a stub. */
  get noUnmatchedRequests(): () => void {
    return finisher('noUnmatchedRequests', this.#core.verifier, (callee, ...extra: unknown[]) => {
      refuseExtra('noUnmatchedRequests', extra, 'It looks at every request.');
      failOn(checkNoneUnmatched(this.#core.state), callee);
      const open = noneUnmatchedLater(this.#core.state, callee);
      if (open) this.#core.verifier.lateChecks.add(open);
    });
  }

  #entryOf(stub: unknown): StubEntry {
    const declared = (stub as { [DECLARED]?: Declared } | null | undefined)?.[DECLARED];
    if (!declared) {
      const fix = Array.isArray(stub) ? 'Spread the list: allStubsUsed(...stubs).' : '';
      throw wrongArgument('allStubsUsed: each argument', 'a stub for requests, or its response', stub, fix);
    }
    if (declared.registry !== this.#core.stubs)
      throw new TypeError('allStubsUsed: a stub belongs to another WebMock.');
    return declared.entry;
  }

  #begin(starter: Callable, args: unknown[]): AssertionChain {
    const pattern = declarePattern(`assert.${starter.name}`, args, this.#core.origins);
    return new AssertionChain(new Assertion(pattern, this.#core, new CallSite(starter)));
  }
}

function failOn(report: string | undefined, callee: Callable): void {
  if (report !== undefined) throw failure(report, callee);
}
