import { refuseExtra } from '../../platform/arguments.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import { BodyPatternBuilder, type Optional } from './body-pattern-builder.js';
import { basicAuth, bearerToken } from './conditions/authorization.js';
import { cookie, noCookie } from './conditions/cookie.js';
import { file, type FileMatch } from './conditions/file.js';
import { formField, noFormField, onlyFormFields } from './conditions/form.js';
import { header, headers, noHeader } from './conditions/header.js';
import { part, type PartMatch } from './conditions/part.js';
import { noQueryParam, onlyQueryParams, queryParam, queryParams } from './conditions/query.js';
import type { FieldMatch, Named, TextMatch } from './values.js';

/** The conditions that stubs and assertions share. All that are chained must hold. */
export abstract class PatternBuilder<Next> extends BodyPatternBuilder<Next, WebMockRequest> {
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
}
