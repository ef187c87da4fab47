import type { Undo } from '../../platform/undo.js';
import { begunRequests, isOnItsWay } from '../server/begun-requests.js';
import { urlOf } from '../server/client-calls.js';
import { endpointOfURL } from './endpoint.js';
import { decide, rules } from './rules.js';

/**
 * To be called before an intercept or a block ends. A client writes a request some time after it has begun it, so each
 * that is still on its way keeps the decision of this moment. `onRelease` is called as each of them arrives or fails.
 */
export function keepDecisionsForBegunRequests(onRelease: () => void): void {
  const { kept } = rules();
  for (const [request, begun] of begunRequests.unanswered) {
    const url = isOnItsWay(begun) && !kept.has(request) ? urlOf(begun.call) : undefined;
    const endpoint = url && endpointOfURL(url.origin);
    const decision = endpoint && decide(endpoint);
    if (!decision || decision.type === 'outage') continue;

    kept.set(request, { decision, endpoint });
    const undos: Undo[] = [() => kept.delete(request), begunRequests.watch(), onRelease];
    if (decision.type === 'route') undos.push(decision.route.sockets.expectOne());
    begun.onSettled = () => undos.forEach((undo) => undo());
  }
}
