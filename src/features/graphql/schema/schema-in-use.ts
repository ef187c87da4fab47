import type { DocumentNode, GraphQLSchema } from 'graphql';
import type { Core } from '../../../core/dispatch/core.js';
import type { Path } from '../../../core/matching/declare-pattern.js';
import { matchPath } from '../../../core/matching/path-pattern.js';
import type { RequestPattern } from '../../../core/matching/request-pattern.js';
import { requireOptions, wrongArgument } from '../../../platform/arguments.js';
import type { Site } from '../../../platform/call-site.js';
import { isContainer, isRecord, setOwn } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import { readForm } from '../../../http/request/form-body.js';
import { copyJSON } from '../../../http/request/json-body.js';
import { isMultipart } from '../../../http/request/multipart.js';
import {
  NO_PARAMS,
  type Reading,
  type RequestRecord,
  undecided,
} from '../../../http/request/request-record.js';
import { valuesNamed } from '../../../http/request/url-encoded.js';
import { declareOperation } from '../conditions.js';
import type { Variables } from '../document.js';
import type { Operation } from '../operation.js';
import { readParameter } from '../transports.js';
import { readSchema } from './read-schema.js';
import { faultsOfDocument } from './validate-document.js';

export interface GraphQLSchemaOptions {
  /** Where the schema is served. By default, on any path. */
  path?: Path;
  /** A sample value for each custom scalar. */
  scalars?: Readonly<Record<string, unknown>>;
}

/** The package copies the variables for each check and each execution, at some hundreds of bytes for an object. */
const MAX_VALUES = 1_000_000;
/** As many faults of the variables as the package's own execution reports. */
const MAX_ERRORS = 50;

/** Clients send the same few documents again and again. */
const verdicts = new WeakMap<GraphQLSchema, WeakMap<DocumentNode, string[]>>();

/** A schema on one server. */
export class SchemaInUse {
  readonly name: string;
  readonly schema: GraphQLSchema;
  readonly scalars: ReadonlyMap<string, unknown>;
  /** Any operation on its path. */
  readonly pattern: RequestPattern;
  readonly core: Core;
  readonly site: Site;
  readonly #faults = new WeakMap<Operation, Reading<string[]>>();

  constructor(source: unknown, options: unknown, core: Core, site: Site) {
    this.core = core;
    this.site = site;
    const { scalars = {}, ...where } = requireOptions('useGraphQLSchema: the options', options, [
      'path',
      'scalars',
    ]);
    this.pattern = declareOperation('useGraphQLSchema', ['*', where], core.origins);
    const { name, schema } = readSchema(source);
    this.name = name;
    this.schema = schema;
    if (!isRecord(scalars))
      throw wrongArgument('useGraphQLSchema: scalars', 'an object of names and samples', scalars);
    this.scalars = new Map(Object.entries(scalars));
    const unknown = Object.keys(scalars).find((it) => !load('graphql').isScalarType(schema.getType(it)));
    if (unknown !== undefined)
      throw new TypeError(
        `useGraphQLSchema: scalars has a sample for ${unknown}, which is no scalar of ${name}.`,
      );
  }

  appliesTo(request: RequestRecord): boolean {
    const { path, conditions } = this.pattern;
    const ofPlace = conditions.filter(({ readsBody }) => !readsBody);
    return (
      matchPath(path, request) !== undefined &&
      ofPlace.every((it) => it.check(request, 'screen', NO_PARAMS).length === 0)
    );
  }

  /** What a server would refuse the operation for, or why that cannot be known. */
  faultsOf(operation: Operation, request: RequestRecord): Reading<string[]> {
    const faults = this.#faults.get(operation) ?? this.#findFaults(operation, request);
    this.#faults.set(operation, faults);
    return faults;
  }

  #findFaults(operation: Operation, request: RequestRecord): Reading<string[]> {
    const { definition, document, variables } = operation;
    const ofDocument = this.#validate(document.node);
    if (ofDocument.length > 0) return { value: ofDocument };
    if (!this.schema.getRootType(definition.operation))
      return { value: [`The schema has no ${definition.operation} type.`] };
    if (countValuesIn(variables) > MAX_VALUES)
      return undecided('its variables are past the limit of 1,000,000 values for a check against a schema');
    const { errors = [] } = load('graphql').getVariableValues(
      this.schema,
      definition.variableDefinitions ?? [],
      variablesOf(operation, request),
      { maxErrors: MAX_ERRORS },
    );
    return { value: errors.map(({ message }) => message) };
  }

  #validate(document: DocumentNode): string[] {
    const known = verdicts.get(this.schema) ?? new WeakMap<DocumentNode, string[]>();
    const faults = known.get(document) ?? faultsOfDocument(this.schema, document);
    verdicts.set(this.schema, known.set(document, faults));
    return faults;
  }
}

/** How many values an object or an array holds, at any depth. */
function countValuesIn(value: unknown): number {
  if (!isContainer(value)) return 0;
  const parts: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return parts.reduce((count: number, part) => count + countValuesIn(part), parts.length);
}

/** An operation's variables as a server has them: with no bigint, and with something where an upload's `map` puts a file. */
export function variablesOf({ variables }: Operation, request: RequestRecord): Variables {
  const holder = { variables: copyJSON(variables, Number) as Variables };
  const prefix = request.position > 0 ? `${request.position - 1}.` : '';
  for (const path of pathsOfFiles(request).filter((it) => it.startsWith(prefix)))
    putFileAt(holder, path.slice(prefix.length).split('.'));
  return holder.variables;
}

function pathsOfFiles(request: RequestRecord): string[] {
  if (!isMultipart(request)) return [];
  const form = request.read(readForm);
  const map = form.cause === undefined ? readParameter('map', valuesNamed(form.value, 'map')[0]) : form;
  return map.cause === undefined && isRecord(map.value) ? Object.values(map.value).flat().map(String) : [];
}

function putFileAt(owner: unknown, [key, ...rest]: string[]): void {
  if (typeof owner !== 'object' || owner === null || key === undefined || !Object.hasOwn(owner, key)) return;
  if (rest.length === 0) setOwn(owner as Record<string, unknown>, key, 'a file');
  else putFileAt(Reflect.get(owner, key), rest);
}
