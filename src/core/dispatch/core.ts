import type { Origins } from '../matching/declare-pattern.js';
import type { ServerState } from '../reporting/server-state.js';
import type { StubRegistry } from '../stubs/stub-registry.js';
import type { RunningTest } from '../verification/runner-keys.js';
import type { Verifier } from '../verification/verifier.js';
import type { Waits } from '../verification/waits.js';
import type { Dispatcher } from './dispatcher.js';

/** One server's core, as the features and the fluent API above it use it. */
export interface Core {
  readonly stubs: StubRegistry;
  readonly state: ServerState;
  readonly origins: Origins;
  readonly verifier: Verifier;
  readonly waits: Waits;
  readonly dispatcher: Dispatcher;
  readonly options: { readonly strict: boolean; readonly maxBodyBytes: number; readonly maxHistory: number };
  /** Each is called once, at the next `reset()` or `stop()`, after the exchanges in flight were cancelled. */
  readonly onEnd: Set<() => void>;
  /** Under a runner's entry: the test that is using the server. */
  test?: RunningTest;
}
