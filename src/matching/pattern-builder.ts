import { refuseExtra } from '../platform/arguments.js';
import type { Condition } from './condition.js';
import { basicAuth, bearerToken } from './conditions/authorization.js';
import { body } from './conditions/body.js';
import { cookie, noCookie } from './conditions/cookie.js';
import { file, type FileMatch } from './conditions/file.js';
import { formField, noFormField, onlyFormFields } from './conditions/form.js';
import { header, headers, noHeader } from './conditions/header.js';
import { jsonAt, jsonBody, noJSONAt } from './conditions/json.js';
import { part, type PartMatch } from './conditions/part.js';
import { matching } from './conditions/predicate.js';
import { noQueryParam, onlyQueryParams, queryParam, queryParams } from './conditions/query.js';
import { xmlAt, xmlBody, type XPathOptions } from './conditions/xml.js';
import type { RequestPredicate } from './declare-pattern.js';
import type { FieldMatch, JSONMatch, Named, TextMatch, XMLMatch } from './values.js';

/** No argument, or one that is not `undefined`. */
type Optional<Value> = [] | [value: Value];

/** The conditions that stubs and assertions share. All that are chained must hold. */
export abstract class PatternBuilder<Next> {
  /**
   * Adds the conditions that `declare` makes of the user's arguments. `declare` throws on a mistake in them.
   * @internal
   */
  protected abstract extend(declare: () => Condition | Condition[]): Next;

  /**
   * One line of this header matches, or all of them joined with `, `. With no value, it was sent.
   * @example .withHeader('Accept', /json/)
   */
  withHeader(name: string, ...value: Optional<TextMatch>): Next {
    return this.extend(() => header(name, value));
  }

  /** `withHeader` for each entry. */
  withHeaders(values: Named<TextMatch>, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withHeaders', none);
      return headers(values);
    });
  }

  /** This header was not sent. */
  withoutHeader(name: string, ...none: []): Next {
    return this.extend(() => noHeader(name, none));
  }

  /**
   * One value of this query parameter matches. An array means exactly these values, in order, and an
   * object stands for bracketed names.
   * @example .withQueryParam('tag', ['a', 'b']).withQueryParam('filter', { state: 'open' })
   */
  withQueryParam(name: string, ...value: Optional<FieldMatch>): Next {
    return this.extend(() => queryParam(name, value));
  }

  /** `withQueryParam` for each entry. Other parameters are allowed. */
  withQueryParams(values: Named<FieldMatch>, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withQueryParams', none);
      return queryParams(values);
    });
  }

  /** The query has these parameters, and no others. `{}` means none. */
  withOnlyQueryParams(values: Named<FieldMatch>, ...none: []): Next {
    return this.extend(() => onlyQueryParams(values, none));
  }

  /** This query parameter was not sent. */
  withoutQueryParam(name: string, ...none: []): Next {
    return this.extend(() => noQueryParam(name, none));
  }

  /** This cookie matches, as sent or decoded. With no value, it was sent. */
  withCookie(name: string, ...value: Optional<TextMatch>): Next {
    return this.extend(() => cookie(name, value));
  }

  /** This cookie was not sent. */
  withoutCookie(name: string, ...none: []): Next {
    return this.extend(() => noCookie(name, none));
  }

  /** The `Authorization` header has these Basic credentials. */
  withBasicAuth(user: TextMatch, password: TextMatch, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withBasicAuth', none);
      return basicAuth(user, password);
    });
  }

  /** The `Authorization` header has a Bearer token that matches. With no value, any token. */
  withBearerToken(...value: Optional<TextMatch>): Next {
    return this.extend(() => bearerToken(value));
  }

  /** The request's text matches, or its bytes are these. For the body of a response, call `toRespond()` first. */
  withBody(value: TextMatch | Uint8Array, ...none: []): Next {
    return this.extend(() => body(value, none));
  }

  /** One field of this name matches, in a URL-encoded or multipart form. Arrays and objects are as for a query. */
  withFormData(name: string, ...value: Optional<FieldMatch>): Next {
    return this.extend(() => formField(name, value));
  }

  /**
   * The form has these fields, and no others. `{}` means none.
   * @example .withOnlyFormData({ amount: 500, metadata: { order: 7 }, expand: ['customer'] })
   */
  withOnlyFormData(values: Named<FieldMatch>, ...none: []): Next {
    return this.extend(() => onlyFormFields(values, none));
  }

  /** The body is a form without this field, bracketed names under it included, or is empty. */
  withoutFormData(name: string, ...none: []): Next {
    return this.extend(() => noFormField(name, none));
  }

  /**
   * One part of a multipart body has all of these.
   * @example .withPart({ contentType: /json/, json: { title: 'Report' } })
   */
  withPart(details: PartMatch, ...none: []): Next {
    return this.extend(() => part(details, none));
  }

  /**
   * A multipart form has a file in this field.
   * @example .withFile('avatar', { filename: /\.png$/, contentType: 'image/png' })
   */
  withFile(name: string, ...details: Optional<FileMatch>): Next {
    return this.extend(() => file(name, details));
  }

  /**
   * A value at this path in the JSON body matches, with its type. With no value, the path exists.
   * @example .withJSON('items[0].qty', 2).withJSON('$.items[?@.sku == "A1"]')
   */
  withJSON(path: string, ...value: Optional<JSONMatch>): Next {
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
   * The text of a node that this XPath selects matches, or the XPath's own result does. With no value, the
   * result is true. A name without a prefix matches in any namespace.
   * @example .withXML('/Order/Id', 7).withXML('count(//Line) > 1')
   */
  withXML<Result extends string | number | boolean = string>(
    xpath: string,
    ...rest: Optional<XMLMatch<Result> | XPathOptions> | [value: XMLMatch<Result>, options: XPathOptions]
  ): Next {
    return this.extend(() => xmlAt(xpath, rest));
  }

  /** The body has the same elements, attributes and text, whatever the indentation, attribute order or prefixes. */
  withXMLBody(xml: string, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withXMLBody', none);
      return xmlBody(xml);
    });
  }

  /**
   * The predicate returns `true`. It runs only if everything else holds.
   * @example .matching((request) => request.body.length > 1024)
   */
  matching(predicate: RequestPredicate, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('matching', none);
      return matching(predicate);
    });
  }
}
