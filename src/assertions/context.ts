import type { Origins } from '../matching/declare-pattern.js';
import type { Scene } from '../reporting/scene.js';
import type { Verifier } from '../verification/verifier.js';
import type { Waits } from '../verification/waits.js';

/** What assertions use of their server. */
export interface AssertionContext {
  readonly scene: Scene;
  readonly origins: Origins;
  readonly verifier: Verifier;
  readonly waits: Waits;
}
