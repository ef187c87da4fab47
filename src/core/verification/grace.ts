import { nextTurn, now } from '../../platform/timers.js';
import { isBusy, type Traffic, untilQuiet } from './idle.js';
import type { Verifier } from './verifier.js';

const GRACE_MS = 250;

/**
 * Lets the requests of a test that has ended finish, since cutting one off is an unhandled rejection in its client.
 * The test is judged by what was so when it ended, and what goes wrong later is only printed.
 */
export async function letRequestsFinish(traffic: Traffic, verifier: Verifier): Promise<void> {
  const takeLateProblems = verifier.drawLine();
  await nextTurn();
  if (isBusy(traffic)) {
    const deadline = now() + GRACE_MS;
    await untilQuiet(traffic, () => now() < deadline);
  }
  for (const { message } of takeLateProblems()) console.warn(`webmocks, after the end of a test: ${message}`);
}
