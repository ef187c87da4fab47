import type { Callable } from '../platform/call-site.js';
import { describeRequest } from '../reporting/describe.js';
import { assemble, count } from '../reporting/text.js';
import type { RequestRecord } from '../request/request-record.js';
import type { Waits } from './waits.js';

export interface Traffic {
  inFlight(): RequestRecord[];
  readonly idleWatchers: Set<() => void>;
}

const MAX_NAMED = 10;

export function waitForIdle(traffic: Traffic, ms: number, callee: Callable, waits: Waits): Promise<void> {
  if (traffic.inFlight().length === 0) return Promise.resolve();
  const wait = waits.begin<void>(
    () => 'idle()',
    callee,
    ms,
    (late) => late.fail(busyReport(traffic.inFlight(), ms)),
  );
  const watcher = (): void => wait.resolve();
  traffic.idleWatchers.add(watcher);
  wait.onEnd(() => traffic.idleWatchers.delete(watcher));
  return wait.promise;
}

function busyReport(requests: RequestRecord[], ms: number): string {
  const lines = requests.slice(0, MAX_NAMED).map((request) => {
    const phase = request.responseStatus === undefined ? 'waiting for' : 'receiving the body from';
    const state =
      request.number === 0
        ? 'still uploading'
        : `${phase} ${request.stub ? `the stub ${request.stub.toString()}` : 'the server'}`;
    return `  ${describeRequest(request)}: ${state}`;
  });
  return assemble([
    `Expected the server to be idle within ${ms} ms, but it has ${count(requests.length, 'request')} in flight:`,
    ...lines,
  ]);
}
