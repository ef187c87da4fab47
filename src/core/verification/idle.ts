import type { Callable } from '../../platform/call-site.js';
import { clip } from '../../platform/clip.js';
import { after, nextTurn } from '../../platform/timers.js';
import { describeRequest } from '../reporting/describe.js';
import { assemble, count } from '../reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { siteOfWait, type Waits } from './waits.js';

/** The requests to one server that are not over. */
export interface Traffic {
  /** Those that have reached it. */
  inFlight(): RequestRecord[];
  /** Those that a client of this thread has begun, and to which it has no answer. They may have reached it. */
  begun(): { readonly method: string; readonly url: URL }[];
}

const MAX_NAMED = 10;

export function isBusy(traffic: Traffic): boolean {
  return traffic.inFlight().length > 0 || traffic.begun().length > 0;
}

/** Resolves when there is no traffic, or when nobody waits for that any more. */
export async function untilQuiet(traffic: Traffic, isAwaited: () => boolean): Promise<void> {
  await letClientsRun();
  while (isAwaited() && isBusy(traffic)) {
    await new Promise<void>((resolve) => after(1, resolve));
    await letClientsRun();
  }
}

export function waitForIdle(traffic: Traffic, ms: number, callee: Callable, waits: Waits): Promise<void> {
  const site = siteOfWait(callee);
  const beginWait = (): Promise<void> => {
    const wait = waits.begin<void>(
      () => 'idle()',
      site,
      ms,
      (late) => (isBusy(traffic) ? late.fail(busyReport(traffic, ms)) : late.resolve()),
    );
    void untilQuiet(traffic, () => wait.pending).then(() => wait.resolve());
    return wait.promise;
  };
  if (isBusy(traffic)) return beginWait();
  return letClientsRun().then(() => (isBusy(traffic) ? beginWait() : undefined));
}

/** A client takes some promises and a tick to begin a request, and a turn to read a response and act on it. */
async function letClientsRun(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

function busyReport(traffic: Traffic, ms: number): string {
  const arrived = traffic.inFlight().map((request) => `${describeRequest(request)}: ${stateOf(request)}`);
  const onTheirWay = traffic
    .begun()
    .map(({ method, url }) => `${method} ${clip(url.pathname, 120)}: begun by a client, and not yet here`);
  const lines = arrived.length > 0 ? arrived : onTheirWay;
  return assemble([
    `Expected the server to be idle within ${ms} ms, but it has ${count(lines.length, 'request')} in flight:`,
    ...lines.slice(0, MAX_NAMED).map((line) => `  ${line}`),
  ]);
}

function stateOf({ number, responseStatus, stub }: RequestRecord): string {
  if (number === 0) return 'still uploading';
  const phase = responseStatus === undefined ? 'waiting for' : 'receiving the body from';
  return `${phase} ${stub ? `the stub ${stub.toString()}` : 'the server'}`;
}
