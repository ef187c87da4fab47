import { type Stub, WebMock, type WebMockOptions } from 'webmocks';

/** The `WebMock` of `useWebMock`: one server that the tests of a file take in turn. */
export class SharedWebMock extends WebMock {
  #inTest = false;
  #unsubscribers: (() => void)[] = [];
  readonly #forConcurrent: string;

  /** `forConcurrent` says what concurrent tests should do under this runner. */
  constructor(options: WebMockOptions | number | undefined, forConcurrent: string) {
    super(options);
    this.#forConcurrent = forConcurrent;
  }

  override stubRequest(...args: unknown[]): Stub {
    if (!this.#inTest) {
      throw new Error(
        'With useWebMock, declare a stub inside a test or a beforeEach that comes after useWebMock(): the server is ' +
          `reset after each test. Concurrent tests cannot share it. ${this.#forConcurrent}`,
      );
    }
    return super.stubRequest(...(args as [string, string]));
  }

  override on(...args: Parameters<WebMock['on']>): () => void {
    const unsubscribe = super.on(...args);
    if (this.#inTest) this.#unsubscribers.push(unsubscribe);
    return unsubscribe;
  }

  beginTest(): void {
    if (this.#inTest) {
      throw new Error(
        `Two tests are using the server of useWebMock at the same time. ${this.#forConcurrent}`,
      );
    }
    this.#inTest = true;
  }

  endTest(): void {
    this.#inTest = false;
    for (const unsubscribe of this.#unsubscribers.splice(0)) unsubscribe();
  }
}
