import type { ServerState, StubFacts } from '../reporting/server-state.js';
import { describeStub, unusedStubReport } from '../reporting/stub-report.js';
import { assemble } from '../reporting/text.js';
import type { Verifier } from './verifier.js';

/** Each of these reports looks through the whole history. */
const MAX_EXPLAINED = 10;

/** The stubs that have answered less often than they should, each with the state that it belongs to. */
export function unusedStubs(
  state: ServerState,
  among = state.stubs(false),
): { stub: StubFacts; state: ServerState }[] {
  return [...among].flatMap((stub) => [
    ...(stub.uses < stub.usesNeeded ? [{ stub, state }] : []),
    ...(stub.inner && stub.uses > 0 ? unusedStubs(stub.inner) : []),
  ]);
}

/** For `strict`: makes a problem of each unused stub, once. */
export class UnusedStubs {
  readonly #reported = new WeakSet<StubFacts>();
  readonly #state: ServerState;
  readonly #verifier: Verifier;

  constructor(state: ServerState, verifier: Verifier) {
    this.#state = state;
    this.#verifier = verifier;
  }

  collect(): void {
    const unused = unusedStubs(this.#state).filter(({ stub }) => !this.#reported.has(stub));
    unused.forEach(({ stub, state }, i) => {
      this.#reported.add(stub);
      this.#verifier.add(() => ({
        message:
          i < MAX_EXPLAINED
            ? unusedStubReport(stub, state)
            : assemble([`The stub ${describeStub(stub)}, is unused.`]),
        frames: stub.site.frames,
      }));
    });
  }
}
