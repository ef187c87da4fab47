import { WebMock, type WebMockOptions } from 'webmocks';
import {
  CLEAR,
  DEFAULTS,
  END_FEATURES,
  LET_FINISH,
  PARTS,
  PRINT_UNMATCHED,
  type RunningTest,
  SET_TEST,
} from '../core/verification/runner-keys.js';
import type { Undo } from '../platform/undo.js';

export interface Runner {
  /** What concurrent tests should do. */
  readonly forConcurrent: string;
  /** Why the code that is running now must not use the server at all, if that is so. */
  objection(): string | undefined;
}

/** Who has the server. Tests that overlap stay in that phase until the last of them has ended. */
type Turn =
  | { readonly phase: 'between tests' }
  | { readonly phase: 'one test'; wasUsed: boolean }
  | { readonly phase: 'overlap'; readonly wasUsed: boolean; running: number };

/** The members that show a test's state, and so are closed to tests that overlap. */
const LOOKING = ['baseURL', 'assert', 'history', 'urlFor'];

/** The methods that declare what lasts until the next reset, and so need a test. */
const DECLARING = /^(?:stub(?!Registry)|use|failConnections)/;

/** The `WebMock` of `useWebMock`: one server that the tests of a file take in turn. */
export class SharedWebMock extends WebMock {
  #turn: Turn = { phase: 'between tests' };
  readonly #unsubscribers: Undo[] = [];
  readonly #runner: Runner;

  static {
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(WebMock.prototype))) {
      if (!LOOKING.includes(name) && !DECLARING.test(name)) continue;
      const inherited = (member.get ?? member.value) as (...args: unknown[]) => unknown;
      const guarded = function (this: SharedWebMock, ...args: unknown[]): unknown {
        this.#guard(name);
        return inherited.apply(this, args);
      };
      Object.defineProperty(this.prototype, name, { ...member, [member.get ? 'get' : 'value']: guarded });
    }
  }

  constructor(options: WebMockOptions | number | undefined, runner: Runner) {
    super(options);
    this.#runner = runner;
    this[DEFAULTS].isDeferred = true;
  }

  override on(...args: Parameters<WebMock['on']>): Undo {
    const unsubscribe = super.on(...args);
    if (this.isInTest) this.#unsubscribers.push(unsubscribe);
    return unsubscribe;
  }

  get isInTest(): boolean {
    return this.#turn.phase !== 'between tests';
  }

  /** A test that begins while another is running shares its stubs and its history, and so may not look at either. */
  beginTest(test: RunningTest | undefined): 'alone' | 'beside another' {
    const turn = this.#turn;
    if (turn.phase !== 'between tests') {
      this.#turn = { phase: 'overlap', wasUsed: turn.wasUsed, running: this.#running + 1 };
      return 'beside another';
    }
    this.#turn = { phase: 'one test', wasUsed: false };
    // What a beforeAll has sent, or the last test sent late, is none of this test's.
    this[PRINT_UNMATCHED]();
    this[SET_TEST](test);
    this[DEFAULTS].isDeferred = false;
    // Unlike reset(), this leaves alone a request that a beforeAll has begun for the test to await.
    this[CLEAR](() => this[PARTS].server.receiver.cancelAll());
    return 'alone';
  }

  /** Throws what `verify()` does, unless another test is still running. */
  async endTest(began: 'alone' | 'beside another'): Promise<void> {
    const wasJoined = began === 'alone' && this.#turn.phase === 'overlap' && this.#turn.wasUsed;
    if (this.#running === 1) {
      for (const unsubscribe of this.#unsubscribers.splice(0)) unsubscribe();
      await this[LET_FINISH]();
    }
    if (this.#turn.phase === 'overlap' && this.#turn.running > 1) this.#turn.running--;
    else this.#endLastTest();
    if (wasJoined) throw this.#overlapError();
  }

  get #running(): number {
    if (this.#turn.phase === 'overlap') return this.#turn.running;
    return this.isInTest ? 1 : 0;
  }

  #endLastTest(): void {
    this.#turn = { phase: 'between tests' };
    this[DEFAULTS].isDeferred = true;
    this[END_FEATURES]();
    this[SET_TEST](undefined);
    this.verify();
  }

  #overlapError(): Error {
    return new Error(
      `Two tests are using the server of useWebMock at the same time. ${this.#runner.forConcurrent}`,
    );
  }

  /** Throws if the code that is running now may not use this member. */
  #guard(member: string): void {
    const objection = this.#runner.objection();
    if (objection !== undefined) throw new Error(objection);
    if (this[DEFAULTS].isRunning) return;

    const turn = this.#turn;
    if (turn.phase === 'overlap') throw this.#overlapError();
    if (turn.phase === 'one test') turn.wasUsed = true;
    else if (DECLARING.test(member)) {
      const action = member.startsWith('stub') ? 'declare a stub' : `call ${member}`;
      throw new Error(
        `With useWebMock, ${action} inside a test or a beforeEach that comes after useWebMock(): the server is ` +
          `reset after each test. Concurrent tests cannot share it. ${this.#runner.forConcurrent}`,
      );
    }
  }
}
