import { refuseExtra } from '../../platform/arguments.js';
import type { Condition } from './condition.js';
import { body } from './conditions/body.js';
import { jsonAt, jsonBody, noJSONAt } from './conditions/json.js';
import { matching } from './conditions/predicate.js';
import { xmlAt, type XPathOptions } from './conditions/xml.js';
import { xmlBody, type XMLBodyOptions } from './conditions/xml-body.js';
import type { JSONMatch, TextMatch, XMLMatch } from './values.js';

/** The conditions on anything that has a body. All that are chained must hold. */
export abstract class BodyPatternBuilder<Next, Subject> {
  /**
   * Adds the conditions that `declare` makes of the user's arguments. `declare` throws on a mistake in them.
   * @internal
   */
  protected abstract extend(declare: () => Condition | Condition[]): Next;

  /** The body's text matches, or its bytes are these. For the body of a response, call `toRespond()` first. */
  withBody(value: TextMatch | Uint8Array, ...none: []): Next {
    return this.extend(() => body(value, none));
  }

  /** The JSON body has something at this path. A `null` is something. */
  withJSON(path: string): Next;
  /**
   * A value at this path in the JSON body matches, with its type.
   * @example .withJSON('items[0].qty', 2).withJSON('$.items[?@.sku == "A1"]')
   */
  withJSON(path: string, value: JSONMatch): Next;
  withJSON(path: string, ...value: unknown[]): Next {
    return this.extend(() => jsonAt(path, value));
  }

  /** The body is JSON with nothing at this path, or is empty. A `null` is something. */
  withoutJSON(path: string, ...none: []): Next {
    return this.extend(() => noJSONAt(path, none));
  }

  /** The whole JSON body equals this, whatever the order of keys. */
  withJSONBody(value: JSONMatch, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withJSONBody', none);
      return jsonBody(value, 'exact');
    });
  }

  /** As `withJSONBody`, but objects may have more keys, at any depth. Arrays match by length and order. */
  withJSONIncluding(value: JSONMatch, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withJSONIncluding', none);
      return jsonBody(value, 'including');
    });
  }

  /**
   * The text of a node that this XPath selects matches, or the XPath's own result does. A name without a prefix
   * matches in any namespace.
   * @example .withXML('/Order/Id', 7)
   */
  withXML<Result extends string | number | boolean = string>(
    xpath: string,
    value: XMLMatch<Result>,
    options?: XPathOptions,
  ): Next;
  /**
   * This XPath selects a node, or its result is true.
   * @example .withXML('count(//Line) > 1')
   */
  withXML(xpath: string): Next;
  /** This XPath, with prefixes for these namespaces, selects a node, or its result is true. */
  withXML(xpath: string, options: XPathOptions): Next;
  withXML(xpath: string, ...rest: unknown[]): Next {
    return this.extend(() => xmlAt(xpath, rest));
  }

  /**
   * The body has the same elements, attributes and text, whatever the indentation, attribute order or prefixes.
   * @example .withXMLBody(envelope, { ignore: ['//Nonce', '//@created'], anyOrder: true })
   */
  withXMLBody(xml: string, options?: XMLBodyOptions, ...none: []): Next {
    return this.extend(() => xmlBody(xml, options, none));
  }

  /**
   * The predicate returns `true`. It runs only if everything else holds.
   * @example .matching((request) => request.body.length > 1024)
   */
  matching(predicate: (subject: Subject) => boolean, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('matching', none);
      return matching(predicate);
    });
  }
}
