import { features } from '#features';
import { PatternBuilder } from '../core/matching/pattern-builder.js';
import type { JSONMatch } from '../core/matching/values.js';

/** The conditions on a request, with those that features add. */
export abstract class RequestPatternBuilder<Next> extends PatternBuilder<Next> {
  /**
   * A GraphQL operation's variables include these, as for `withJSONIncluding`. Default values are filled in.
   * @example .withVariables({ id: '1' })
   */
  withVariables(values: JSONMatch, ...none: []): Next {
    return this.extend(() => features.graphql().variables(values, none));
  }
}
