import type { RequestRecord } from '../../http/request/request-record.js';
import { after, nextTurn, now, untilStill } from '../../platform/timers.js';
import type { BegunRequest } from '../reporting/server-state.js';

/** The requests to one server that are not over. */
export interface Traffic {
  /** Whether there is any such request, or an answer that its client has yet to read. */
  isBusy(): boolean;
  /** The requests that have reached the server. */
  inFlight(): RequestRecord[];
  /** The requests that a client of this thread has begun, and that have not reached the server. */
  onTheirWay(): BegunRequest[];
  /** A number that changes whenever the server takes a connection or reads from one. */
  progress(): number;
}

/** How long a request that has been begun is given to arrive, once nobody else waits for it. */
export const GRACE_MS = 250;

/** Resolves when a condition no longer holds. It looks only once the clients have had time to act. */
export async function whileTrue(holds: () => boolean): Promise<void> {
  await letClientsRun();
  while (holds()) {
    await new Promise<void>((resolve) => after(1, resolve));
    await letClientsRun();
  }
}

/** As `whileTrue`, for no longer than the grace. */
export function giveGrace(isNeeded: () => boolean): Promise<void> {
  const deadline = now() + GRACE_MS;
  return whileTrue(() => now() < deadline && isNeeded());
}

/** A client takes some promises and a tick to begin a request, and a turn to read a response and act on it. */
export async function letClientsRun(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

/** A timer may fire before the sockets are read. This reads what has arrived, and what was begun before `due`. */
export async function catchUp(traffic: Traffic, due: number, isAwaited: () => boolean): Promise<void> {
  const deadline = now() + GRACE_MS;
  const mayWait = (): boolean => now() < deadline && isAwaited();
  const isInTime = ({ begunAt }: RequestRecord): boolean => begunAt !== undefined && begunAt <= due;
  const isAnyComing = (): boolean =>
    traffic.onTheirWay().some(({ outline }) => isInTime(outline)) ||
    traffic.inFlight().some((request) => !request.isRecorded && isInTime(request));
  await untilStill(() => traffic.progress(), mayWait);
  if (mayWait() && isAnyComing()) await whileTrue(() => mayWait() && isAnyComing());
}
