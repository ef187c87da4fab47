import { giveGrace, letClientsRun, type Traffic } from './traffic.js';
import type { Verifier } from './verifier.js';

/**
 * Lets the requests of a test that has ended finish, since cutting one off is an unhandled rejection in its client.
 * The test is judged by what was so when it ended, and by the verdicts that were open. What else goes wrong is only printed.
 */
export async function letRequestsFinish(traffic: Traffic, verifier: Verifier): Promise<void> {
  const takeLateProblems = verifier.drawLine();
  await letClientsRun();
  if (traffic.isBusy()) await giveGrace(() => traffic.isBusy());
  for (const { message } of takeLateProblems()) console.warn(`webmocks, after the end of a test: ${message}`);
  verifier.closeVerdicts('the end of the test');
}
