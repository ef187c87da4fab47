import { features } from '#features';
import type { SchemaInUse } from '../features/graphql/index.js';
import { refuseExtra } from '../platform/arguments.js';
import { CallSite } from '../platform/call-site.js';

/** A GraphQL schema in use. */
export class GraphQLSchemaInUse {
  readonly #schema: SchemaInUse;

  /** @internal */
  constructor(schema: SchemaInUse) {
    this.#schema = schema;
  }

  /** Declares an optional stub, beneath all others, that answers every operation with a sample. */
  stubAll(...none: []): void {
    refuseExtra('stubAll', none);
    features.graphql().stubEveryOperation(this.#schema, new CallSite(this.stubAll));
  }
}
