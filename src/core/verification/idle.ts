import type { Callable } from '../../platform/call-site.js';
import { describeCall, describeRequest } from '../reporting/describe.js';
import { assemble, count } from '../reporting/text.js';
import type { RequestRecord } from '../../http/request/request-record.js';
import { letClientsRun, type Traffic, whileTrue } from './traffic.js';
import { siteOfWait, type Waits } from './waits.js';

const MAX_NAMED = 10;

export function waitForIdle(traffic: Traffic, ms: number, callee: Callable, waits: Waits): Promise<void> {
  const site = siteOfWait(callee);
  const beginWait = (): Promise<void> => {
    const wait = waits.begin<void>(
      () => 'idle()',
      site,
      ms,
      (late) => (traffic.isBusy() ? late.fail(busyReport(traffic, ms)) : late.resolve()),
    );
    void whileTrue(() => wait.pending && traffic.isBusy()).then(() => wait.resolve());
    return wait.promise;
  };
  if (traffic.isBusy()) return beginWait();
  return letClientsRun().then(() => (traffic.isBusy() ? beginWait() : undefined));
}

function busyReport(traffic: Traffic, ms: number): string {
  const arrived = traffic.inFlight().map((request) => `${describeRequest(request)}: ${stateOf(request)}`);
  const onTheirWay = traffic
    .onTheirWay()
    .map(({ outline }) => `${describeCall(outline, 120)}: begun by a client, and not yet here`);
  const lines = [...arrived, ...onTheirWay];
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
