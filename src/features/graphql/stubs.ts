import type { Core } from '../../core/dispatch/core.js';
import type { RequestPattern } from '../../core/matching/request-pattern.js';
import type { Site } from '../../platform/call-site.js';
import { type Completion, ResponsePlan } from '../../http/response/response-plan.js';
import { DEPTH } from '../../core/stubs/depth.js';
import type { StubEntry } from '../../core/stubs/stub-entry.js';
import { readOperation } from './operation.js';
import { withSampleResult } from './schema/sample.js';
import { SchemaInUse } from './schema/schema-in-use.js';
import { GraphQLStage } from './stage.js';

/** Declares the stub, and from now until `reset()` has the server speak GraphQL. */
export function stubOperation(pattern: RequestPattern, site: Site, core: Core): StubEntry {
  return adopt(core.stubs.add(pattern, site), GraphQLStage.of(core), false);
}

export function useSchema(source: unknown, options: unknown, core: Core, site: Site): SchemaInUse {
  const contract = new SchemaInUse(source, options, core, site);
  GraphQLStage.of(core).schemas.unshift(contract);
  return contract;
}

export function stubEveryOperation(contract: SchemaInUse, site: Site): void {
  const { core, pattern, name } = contract;
  const stage = GraphQLStage.of(core);
  if (!stage.schemas.includes(contract)) {
    throw new Error(
      `stubAll: a reset() has ended the use of ${name}. Call useGraphQLSchema in each test, or in a beforeEach.`,
    );
  }
  adopt(core.stubs.addFallback(pattern, site, DEPTH.sample, []), stage, true);
}

/** With a schema, a response that has no body gets a sample. */
function adopt(entry: StubEntry, stage: GraphQLStage, needsSample: boolean): StubEntry {
  const complete: Completion = (plan, request) => {
    const contract = plan.body || plan.status !== 200 ? undefined : stage.schemaFor(request);
    const operation = request.read(readOperation);
    if (contract && operation.cause === undefined)
      return withSampleResult(plan, undefined, operation.value, request, contract);
    if (needsSample)
      throw new Error(`No sample can be made, since ${operation.cause}. Declare a stub for this operation.`);
    return plan;
  };
  stage.stubs.add(entry);
  entry.startPlansWith(() => Object.assign(new ResponsePlan(), { complete }));
  return entry;
}
