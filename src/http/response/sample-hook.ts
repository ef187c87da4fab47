import { parseJSON } from '../request/json-body.js';
import type { RequestRecord } from '../request/request-record.js';
import type { ResponsePlan } from './response-plan.js';
import { writeJSON } from './write-json.js';

/** Completes a plan with what a contract would answer, and with these values merged in. */
export type SampleSource = (plan: ResponsePlan, overrides: unknown) => ResponsePlan;

const sources = new WeakMap<RequestRecord, SampleSource>();

/** Lets a feature that has a contract for this request supply its sample. */
export function offerSample(request: RequestRecord, source: SampleSource): void {
  sources.set(request, source);
}

/** Has a plan take its body from the sample that a feature offers for each request. */
export function useSample(plan: ResponsePlan, given: unknown): void {
  const overrides = given === undefined ? undefined : asJSON(given);
  plan.body = undefined;
  plan.complete = (sent, request) => {
    const source = sources.get(request);
    if (source) return source(sent, overrides);
    throw new Error(
      'withSample() needs useOpenAPI(…) or useGraphQLSchema(…), and a request that is one of its operations.',
    );
  };
}

/** A value as it will be sent, with a text for each `Date`. */
function asJSON(value: unknown): unknown {
  const json = parseJSON(writeJSON('withSample: the overrides', value));
  if (json.cause === undefined) return json.value.root;
  throw new TypeError(`withSample: the overrides cannot be used, since ${json.cause}.`);
}
