import type { Core } from '../../../core/dispatch/core.js';
import type { Stage } from '../../../core/dispatch/dispatcher.js';
import { isPreflight } from '../../../http/request/preflight.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { InspectedWriter } from '../../../http/response/inspected-writer.js';
import { offerSample } from '../../../http/response/sample-hook.js';
import type { Site } from '../../../platform/call-site.js';
import { Contract } from '../contract.js';
import { fill } from '../sampling/answer.js';
import { type Call, callOf, callsOf } from './calls.js';
import { ExchangeCheck } from './exchange-check.js';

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
  // The stage comes first, so that it sees what goes over the wire.
  core.dispatcher.stages = [stage, ...core.dispatcher.stages];
  return stage;
}

function checkingStage(contracts: readonly Contract[], core: Core, site: Site): Stage {
  return (request, writer, next) => {
    const applying = contractsFor(request, contracts);
    const calls = applying.flatMap((contract) =>
      contract.router.routesOf(request).map((route) => ({ ...route, contract })),
    );
    const isUndocumentedPreflight = calls.length === 0 && isPreflight(request);
    if (applying.length === 0 || isUndocumentedPreflight || request.ownPreflight)
      return next(request, writer);
    callsOf.set(request, calls);
    if (calls[0]) offerSampleOf(request, calls[0]);

    const check = new ExchangeCheck(request, applying, core, site);
    const { maxBodyBytes } = core.options;
    next(
      request,
      new InspectedWriter(writer, (head, isEmpty) => check.checkResponse(head, isEmpty), maxBodyBytes),
    );
    // The stub that answers may excuse the request, so the check waits until that stub is known.
    if (!request.deciding) return check.checkRequest();
    void request.deciding.then(() => {
      if (applying.some(({ isInUse }) => isInUse)) check.checkRequest();
    });
  };
}

/** The documents that are confined to the request's origin, or else those that are confined to none. */
function contractsFor(request: RequestRecord, contracts: readonly Contract[]): Contract[] {
  const confined = contracts.filter(({ origin }) => origin === request.origin);
  return confined.length > 0 ? confined : contracts.filter(({ origin }) => origin === undefined);
}

function offerSampleOf(request: RequestRecord, first: Call): void {
  offerSample(request, (plan, overrides) => {
    const { operation, contract } = callOf(request) ?? first;
    return fill(plan, request, operation, contract.exact, { overrides });
  });
}
