import { type OpenAPI, type Stub, WebMock, type WebMockOptions } from 'webmocks';
import {
  DEFAULTS,
  END_FEATURES,
  LET_FINISH,
  PRINT_UNMATCHED,
  type RunningTest,
  SET_TEST,
} from '../core/verification/runner-keys.js';

export interface Runner {
  /** What concurrent tests should do. */
  readonly forConcurrent: string;
  /** Why the code that is running now must not use the server at all, if that is so. */
  objection(): string | undefined;
}

/** The `WebMock` of `useWebMock`: one server that the tests of a file take in turn. */
export class SharedWebMock extends WebMock {
  #testsRunning = 0;
  /** These two hold from the start of a test until no test is running. */
  #hasOverlap = false;
  #wasUsed = false;
  #unsubscribers: (() => void)[] = [];
  readonly #runner: Runner;

  constructor(options: WebMockOptions | number | undefined, runner: Runner) {
    super(options);
    this.#runner = runner;
    this[DEFAULTS].isDeferred = true;
  }

  override get baseURL(): string {
    this.#checkCaller();
    return super.baseURL;
  }

  override get assert(): WebMock['assert'] {
    this.#checkCaller();
    return super.assert;
  }

  override get history(): WebMock['history'] {
    this.#checkCaller();
    return super.history;
  }

  override urlFor(...args: Parameters<WebMock['urlFor']>): string {
    this.#checkCaller();
    return super.urlFor(...args);
  }

  override stubRequest(...args: unknown[]): Stub {
    this.#requireTest('declare a stub');
    return super.stubRequest(...(args as [string, string]));
  }

  override stubGraphQL(...args: Parameters<WebMock['stubGraphQL']>): Stub {
    this.#requireTest('declare a stub');
    return super.stubGraphQL(...args);
  }

  override useHandlers(...args: Parameters<WebMock['useHandlers']>): void {
    this.#requireTest('call useHandlers');
    super.useHandlers(...args);
  }

  override useRecording(...args: unknown[]): void {
    this.#requireTest('call useRecording');
    super.useRecording(...(args as []));
  }

  override useGraphQLSchema(
    ...args: Parameters<WebMock['useGraphQLSchema']>
  ): ReturnType<WebMock['useGraphQLSchema']> {
    this.#requireTest('call useGraphQLSchema');
    return super.useGraphQLSchema(...args);
  }

  override useOpenAPI<Paths, Operations>(
    ...args: Parameters<WebMock['useOpenAPI']>
  ): OpenAPI<Paths, Operations> {
    this.#requireTest('call useOpenAPI');
    return super.useOpenAPI(...args);
  }

  override failConnections(...args: Parameters<WebMock['failConnections']>): () => void {
    this.#requireTest('call failConnections');
    return super.failConnections(...args);
  }

  override on(...args: Parameters<WebMock['on']>): () => void {
    const unsubscribe = super.on(...args);
    if (this.#testsRunning > 0) this.#unsubscribers.push(unsubscribe);
    return unsubscribe;
  }

  get isInTest(): boolean {
    return this.#testsRunning > 0;
  }

  /** A test that begins while another is running shares its stubs and its history, and so may not look at either. */
  beginTest(test: RunningTest | undefined): 'alone' | 'beside another' {
    this.#hasOverlap = ++this.#testsRunning > 1;
    if (this.#hasOverlap) return 'beside another';
    this.#wasUsed = false;
    this[PRINT_UNMATCHED]();
    this[SET_TEST](test);
    this[DEFAULTS].isDeferred = false;
    // What a beforeAll has sent, or the last test sent late, is none of this test's.
    this.reset();
    return 'alone';
  }

  /** Throws what `verify()` does, unless another test is still running. */
  async endTest(began: 'alone' | 'beside another'): Promise<void> {
    const wasJoined = began === 'alone' && this.#wasUsed && this.#hasOverlap;
    if (this.#testsRunning === 1) {
      for (const unsubscribe of this.#unsubscribers.splice(0)) unsubscribe();
      await this[LET_FINISH]();
    }
    if (--this.#testsRunning === 0) this.#endLastTest();
    if (wasJoined) throw this.#overlapError();
  }

  #endLastTest(): void {
    this.#hasOverlap = false;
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

  #checkCaller(): void {
    const objection = this.#runner.objection();
    if (objection !== undefined) throw new Error(objection);
    if (this[DEFAULTS].isRunning) return;
    if (this.#hasOverlap) throw this.#overlapError();
    this.#wasUsed = true;
  }

  #requireTest(action: string): void {
    this.#checkCaller();
    if (this.isInTest || this[DEFAULTS].isRunning) return;
    throw new Error(
      `With useWebMock, ${action} inside a test or a beforeEach that comes after useWebMock(): the server is ` +
        `reset after each test. Concurrent tests cannot share it. ${this.#runner.forConcurrent}`,
    );
  }
}
