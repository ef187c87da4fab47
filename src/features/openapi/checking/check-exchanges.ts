import type { Core } from '../../../core/dispatch/core.js';
import type { Stage } from '../../../core/dispatch/dispatcher.js';
import type { Site } from '../../../platform/call-site.js';
import { describeRequest } from '../../../core/reporting/describe.js';
import { isPreflight } from '../../../http/request/preflight.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { offerSample } from '../../../http/response/sample-hook.js';
import type { Side } from '../../../core/stubs/stub-entry.js';
import { fill } from '../sampling/answer.js';
import { type Call, callOf, callsOf } from './calls.js';

import { checkRequest } from './check-request.js';
import { checkHead, checkResponseBody } from './check-response.js';
import { InspectedWriter } from '../../../http/response/inspected-writer.js';
import { Contract } from '../contract.js';
import { Findings } from './findings.js';

import { breachReport, noOperationReport } from './report.js';

const contractsOf = new WeakMap<Stage, Contract[]>();

/** Has every exchange checked until the next `reset()`. All of a server's documents share one stage. */
export function useContract(source: unknown, options: unknown, core: Core, site: Site): Contract {
  const contract = new Contract(source, options, core);
  const stage = core.dispatcher.stages.find((it) => contractsOf.has(it)) ?? addStage(core, site);
  contractsOf.get(stage)?.unshift(contract);
  contract.stage = stage;
  return contract;
}

function addStage(core: Core, site: Site): Stage {
  const contracts: Contract[] = [];
  const stage = checkingStage(contracts, core, site);
  contractsOf.set(stage, contracts);
  // First, so that it sees what goes over the wire.
  core.dispatcher.stages = [stage, ...core.dispatcher.stages];
  return stage;
}

function checkingStage(contracts: readonly Contract[], core: Core, site: Site): Stage {
  const isExempt = (request: RequestRecord, side: Side): boolean =>
    core.stubs.answering(request)?.isOutsideContract(side) ?? false;
  const fail = (request: RequestRecord, report: () => string): void =>
    core.verifier.add(() => ({
      message: report(),
      frames: (core.stubs.answering(request)?.site ?? site).frames,
    }));

  /** An error here must change no answer. */
  const check = <T>(
    request: RequestRecord,
    run: (call: Call, findings: Findings) => T,
    status?: number,
  ): T | undefined => {
    const call = callOf(request);
    if (!call || isExempt(request, status === undefined ? 'request' : 'response')) return undefined;
    const findings = new Findings(call.contract.exact);
    let result: T | undefined;
    try {
      findings.attempt(status === undefined ? 'request' : 'body', () => (result = run(call, findings)));
    } catch (error) {
      core.verifier.addError(
        `the check of ${describeRequest(request)} against ${call.contract.document.name}`,
        error,
        site,
      );
    }
    if (!findings.isClean) fail(request, () => breachReport(call.operation, request, findings, status));
    return result;
  };

  return (request, writer, next) => {
    const confined = contracts.filter(({ origin }) => origin === request.origin);
    const applying = confined.length > 0 ? confined : contracts.filter(({ origin }) => origin === undefined);
    const calls = applying.flatMap((contract) =>
      contract.router.routesOf(request).map((route) => ({ ...route, contract })),
    );
    if (applying.length === 0 || (calls.length === 0 && isPreflight(request)) || request.ownPreflight)
      return next(request, writer);
    callsOf.set(request, calls);
    const [first] = calls;
    if (first) {
      offerSample(request, (plan, overrides) => {
        const { operation, contract } = callOf(request) ?? first;
        return fill(plan, request, operation, contract.exact, { overrides });
      });
    }

    // Which stub answers is known only once the request is passed on, and by then the response may be on its way.
    let isChecked = false;
    const checkOnce = (): void => {
      if (isChecked) return;
      isChecked = true;
      if (calls.length > 0) check(request, (call, findings) => checkRequest(call, request, findings));
      else if (!isExempt(request, 'request')) fail(request, () => noOperationReport(applying, request));
    };
    next(
      request,
      new InspectedWriter(
        writer,
        (head, isEmpty) => {
          checkOnce();
          const media = check(
            request,
            ({ operation }, findings) => checkHead(operation, head, isEmpty, findings),
            head.status,
          );
          return (
            media &&
            ((content) =>
              check(request, (_, findings) => checkResponseBody(media, content, findings), head.status))
          );
        },
        core.options.maxBodyBytes,
      ),
    );
    if (request.deciding) void request.deciding.then(() => applying.some((it) => it.isInUse) && checkOnce());
    else checkOnce();
  };
}
