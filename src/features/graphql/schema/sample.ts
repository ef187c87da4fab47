import type { GraphQLLeafType, GraphQLOutputType, GraphQLResolveInfo } from 'graphql';
import { isRecord } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { ResponsePlan } from '../../../http/response/response-plan.js';
import { writeJSON } from '../../../http/response/write-json.js';
import type { Operation } from '../operation.js';
import { errorsAlone } from '../result.js';
import { type Candidate, type Data, execute, keyFor, misfitOf, pathOf, type Resolvers } from './execution.js';
import { type SchemaInUse, variablesOf } from './schema-in-use.js';

/** A client that finds a value under such a name asks for the next page, for ever. */
const NEXT_PAGE = /^next(?:Token|Cursor|Page\w*)?$/;
const PLAIN_SAMPLES = new Map<string, unknown>(
  Object.entries({ String: 'string', Int: 1, Float: 1.5, Boolean: false }),
);

/** The plan with a sample as its data, unless it has a body. An operation that is not valid gets what a server would say. */
export function withSampleResult(
  plan: ResponsePlan,
  overrides: unknown,
  operation: Operation,
  request: RequestRecord,
  contract: SchemaInUse,
): ResponsePlan {
  const errors = errorsAlone(plan);
  if (plan.body && errors === undefined) return plan;
  const faults = contract.faultsOf(operation, request);
  if (faults.cause !== undefined)
    throw new Error(`No sample can be made, since ${faults.cause}. Declare a stub for this operation.`);
  if (faults.value.length > 0)
    return withResult(plan, 400, { errors: faults.value.map((message) => ({ message })) });
  if (overrides !== undefined && !isRecord(overrides))
    throw new TypeError('withSample: for GraphQL, the overrides must be an object, as the data is.');
  const sampler = new Sampler(contract);
  const sample = execute(
    contract.schema,
    operation,
    variablesOf(operation, request),
    overrides ?? {},
    sampler,
  );
  const [fault] = [...sampler.faults, ...sample.faults, ...sampler.strayKeys()];
  if (fault !== undefined) throw new Error(`No sample can be made from ${contract.name}. At ${fault}.`);
  return withResult(plan, plan.status, { data: sample.data, errors });
}

function withResult(plan: ResponsePlan, status: number, result: object): ResponsePlan {
  const body = { type: 'text', text: writeJSON('The sample', result) } as const;
  return Object.assign(plan.copy(), { status, body, defaultType: 'application/json' });
}

class Sampler implements Resolvers {
  readonly faults: string[] = [];
  /** For each object of the overrides: where it stands, and its keys that are no field of its type and no alias. */
  readonly #stray = new Map<Data, { at: string; type: string; keys: Set<string> }>();
  /** The `id` that an object was asked for by. */
  readonly #askedIds = new WeakMap<object, string>();
  #lastId = 0;
  readonly #contract: SchemaInUse;

  constructor(contract: SchemaInUse) {
    this.#contract = contract;
  }

  field(source: Data, args: Data, info: GraphQLResolveInfo): unknown {
    const key = keyFor(source, info);
    this.#noteKeys(source, info);
    const value = key === undefined ? this.#sampleFor(source, args, info) : source[key];
    const fault = key === undefined ? undefined : misfitOf(value, info.returnType, pathOf(info));
    if (fault !== undefined) this.faults.push(fault);
    if (isRecord(value) && typeof args.id === 'string') this.#askedIds.set(value, args.id);
    return value;
  }

  /** The type of which most is selected, since that shows the client most. */
  type(candidates: readonly Candidate[]): Candidate | undefined {
    return candidates.toSorted((a, b) => b.lacking.length - a.lacking.length)[0];
  }

  strayKeys(): string[] {
    return [...this.#stray.values()].flatMap(({ at, type, keys }) =>
      [...keys].map((key) => `${at}${key}: the type ${type} has no such field`),
    );
  }

  #noteKeys(source: Data, info: GraphQLResolveInfo): void {
    const { parentType, path } = info;
    if (!this.#stray.has(source)) {
      const keys = Object.keys(source).filter(
        (key) => key !== '__typename' && !(key in parentType.getFields()),
      );
      this.#stray.set(source, {
        at: pathOf(info).slice(0, -String(path.key).length),
        type: parentType.name,
        keys: new Set(keys),
      });
    }
    this.#stray.get(source)?.keys.delete(String(path.key));
  }

  #sampleFor(source: Data, args: Data, { fieldName, returnType }: GraphQLResolveInfo): unknown {
    const { isNonNullType, getNamedType } = load('graphql');
    // A gateway needs one entity for each representation, with its type and its keys.
    if (fieldName === '_entities' && Array.isArray(args.representations)) return args.representations;
    if (NEXT_PAGE.test(fieldName) && !isNonNullType(returnType)) return null;
    const isOwnId = fieldName === 'id' && getNamedType(returnType).name === 'ID';
    return (isOwnId ? this.#askedIds.get(source) : undefined) ?? this.#sampleOf(returnType);
  }

  #sampleOf(type: GraphQLOutputType): unknown {
    const { isLeafType, isListType, isNonNullType } = load('graphql');
    if (isNonNullType(type)) return this.#sampleOf(type.ofType);
    if (isListType(type)) return [this.#sampleOf(type.ofType)];
    return isLeafType(type) ? this.#leafOf(type) : {};
  }

  #leafOf(type: GraphQLLeafType): unknown {
    if (load('graphql').isEnumType(type)) return type.getValues()[0]?.value;
    const { scalars } = this.#contract;
    if (scalars.has(type.name)) return scalars.get(type.name);
    // A client's cache would merge objects that had the same one.
    if (type.name === 'ID') return `id-${++this.#lastId}`;
    if (PLAIN_SAMPLES.has(type.name)) return PLAIN_SAMPLES.get(type.name);
    throw new Error(
      `the scalar ${type.name} has no sample. Give one to useGraphQLSchema, as { scalars: { ${type.name}: … } }`,
    );
  }
}
