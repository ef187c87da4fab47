import { features } from '#features';
import type { GraphQLError } from '../graphql/index.js';
import { refuseExtra } from '../platform/arguments.js';
import type { WebMockRequest } from '../request/web-mock-request.js';
import type { FetchResponse } from '../response/responder.js';
import { PlainResponseBuilder } from '../response/response-builder.js';

/** Describes one response. Every call changes it and returns it. */
export class ResponseBuilder extends PlainResponseBuilder {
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
    return this.withJSON(features.graphql().resultWithData(this.content(), data));
  }

  /**
   * The `errors` of a GraphQL result. A string is an error's message.
   * @example .withData({ user: null }).withErrors([{ message: 'Forbidden', path: ['user'] }])
   */
  withErrors(errors: GraphQLError | readonly GraphQLError[], ...none: []): this {
    refuseExtra('withErrors', none, 'Pass several as an array.');
    return this.withJSON(features.graphql().resultWithErrors(this.content(), errors));
  }
}

type Result = void | ResponseBuilder | FetchResponse;

/** Fills in `response`, or returns a Fetch `Response`. */
export type Responder = (request: WebMockRequest, response: ResponseBuilder) => Result | PromiseLike<Result>;

/** The builder that a responder gets. The types hide the sequence methods; this tells JavaScript users why. */
export class ResponderBuilder extends ResponseBuilder {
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
