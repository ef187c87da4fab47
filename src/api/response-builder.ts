import { features } from '#features';
import type { GraphQLError } from '../features/graphql/index.js';
import { refuseExtra } from '../platform/arguments.js';
import type { WebMockRequest } from '../http/request/web-mock-request.js';
import type { FetchResponse } from '../http/response/responder.js';
import { PlainResponseBuilder } from '../http/response/response-builder.js';
import { useSample } from '../http/response/sample-hook.js';
import type { Overrides } from './contract-types.js';

/** Describes one response. Every call changes it and returns it. */
export class ResponseBuilder<Body = unknown> extends PlainResponseBuilder<Body> {
  /**
   * With `useOpenAPI` or `useGraphQLSchema`: the body is the contract's sample, with these values merged in at any depth.
   * @example api.stub('getOrder').toRespond().withSample({ lines: [{ qty: 2 }] })
   */
  withSample(overrides?: Overrides<Body>, ...none: []): this {
    refuseExtra('withSample', none);
    useSample(this.content(), overrides);
    return this;
  }
  /**
   * With `useOpenAPI`: the body is the document's example of this name, for the operation and status.
   * @example api.stub('getOrder').toRespond(404).withExample('gone')
   */
  withExample(name: string, ...none: []): this {
    refuseExtra('withExample', none);
    features.openapi().useExample(this.content(), name);
    return this;
  }

  /**
   * The `data` of a GraphQL result. For `stubGraphQL` it must have every field that the client selects.
   * @example .withData({ user: { name: 'A' } })
   */
  withData(data: object | null, ...none: []): this {
    refuseExtra('withData', none);
    return this.withJSON(features.graphql().resultWithData(this.content(), data) as Body);
  }

  /**
   * The `errors` of a GraphQL result. A string is an error's message.
   * @example .withData({ user: null }).withErrors([{ message: 'Forbidden', path: ['user'] }])
   */
  withErrors(errors: GraphQLError | readonly GraphQLError[], ...none: []): this {
    refuseExtra('withErrors', none, 'Pass several as an array.');
    return this.withJSON(features.graphql().resultWithErrors(this.content(), errors) as Body);
  }
}

type Result<Body> = void | ResponseBuilder<Body> | FetchResponse;

/** Fills in `response`, or returns a Fetch `Response`. */
export type Responder<Body = unknown> = (
  request: WebMockRequest,
  response: ResponseBuilder<Body>,
) => Result<Body> | PromiseLike<Result<Body>>;

/** The builder that a responder gets. The types hide the sequence methods; this tells JavaScript users why. */
export class ResponderBuilder<Body> extends ResponseBuilder<Body> {
  static {
    for (const name of [
      'once',
      'times',
      'optional',
      'outsideContract',
      'thenRespond',
      'thenRespondWith',
      'thenFail',
      'thenPassThrough',
    ]) {
      Object.defineProperty(this.prototype, name, {
        value() {
          throw new TypeError(
            `${name}() cannot be called inside a responder. Chain it after toRespondWith(…).`,
          );
        },
      });
    }
  }
}
