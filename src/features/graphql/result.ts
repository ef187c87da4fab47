import { wrongArgument } from '../../platform/arguments.js';
import { isRecord } from '../../platform/kinds.js';
import type { ResponsePlan } from '../../http/response/response-plan.js';

/** An error of a result, or only its message. */
export type GraphQLError =
  | string
  | {
      readonly message: string;
      readonly path?: readonly (string | number)[];
      readonly locations?: unknown;
      readonly extensions?: unknown;
    };

const results = new WeakMap<ResponsePlan, { data?: unknown; errors?: unknown }>();

/** The whole result so far, since `withData` and `withErrors` add to each other. */
export function resultWithData(plan: ResponsePlan, data: unknown): object {
  if (data !== null && !isRecord(data)) throw wrongArgument('withData: the data', 'an object or null', data);
  return extend(plan, { data });
}

export function resultWithErrors(plan: ResponsePlan, given: unknown): object {
  const errors = [given].flat().map((error) => {
    if (typeof error === 'string') return { message: error };
    const { message, toJSON } = (error ?? {}) as { message?: unknown; toJSON?: unknown };
    if (typeof message !== 'string')
      throw wrongArgument('withErrors: each error', 'a string, or an object with a message', error);
    // An Error's message is not enumerable.
    return typeof toJSON === 'function' ? error : { message, ...(error as object) };
  });
  if (errors.length === 0)
    throw new TypeError('withErrors needs at least one error. For none, leave it out.');
  return extend(plan, { errors });
}

/** The errors of a plan whose body is no more than those. */
export function errorsAlone(plan: ResponsePlan): unknown {
  const result = results.get(plan);
  return result && !('data' in result) ? result.errors : undefined;
}

function extend(plan: ResponsePlan, part: object): object {
  const result = { ...results.get(plan), ...part };
  results.set(plan, result);
  return result;
}
