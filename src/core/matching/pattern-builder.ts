import { refuseExtra } from '../../platform/arguments.js';
import type { WebMockRequest } from '../../http/request/web-mock-request.js';
import { BodyPatternBuilder } from './body-pattern-builder.js';
import { basicAuth, bearerToken } from './conditions/authorization.js';
import { cookie, noCookie } from './conditions/cookie.js';
import { file, type FileMatch } from './conditions/file.js';
import { formField, noFormField, onlyFormFields } from './conditions/form.js';
import { header, headers, noHeader } from './conditions/header.js';
import { part, type PartMatch } from './conditions/part.js';
import { noQueryParam, onlyQueryParams, queryParam, queryParams } from './conditions/query.js';
import type { FieldMatch, Members, Named, Nested, NestedMembers, TextMatch } from './values.js';

/** The conditions that stubs and assertions share. All that are chained must hold. */
export abstract class PatternBuilder<Next> extends BodyPatternBuilder<Next, WebMockRequest> {
  /** This header was sent. */
  withHeader(name: string): Next;
  /**
   * One line of this header matches, or all of them joined with `, `.
   * @example .withHeader('Accept', /json/)
   */
  withHeader(name: string, value: TextMatch): Next;
  withHeader(name: string, ...value: unknown[]): Next {
    return this.extend(() => header(name, value));
  }

  /** `withHeader` for each entry. */
  withHeaders(values: Named<TextMatch>): Next;
  /** `withHeader` for each entry. */
  withHeaders<Shape>(values: Members<Shape, TextMatch>): Next;
  withHeaders(values: unknown, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withHeaders', none);
      return headers(values);
    });
  }

  /** This header was not sent. */
  withoutHeader(name: string, ...none: []): Next {
    return this.extend(() => noHeader(name, none));
  }

  /** This query parameter was sent, or a bracketed name under it. */
  withQueryParam(name: string): Next;
  /**
   * One value of this query parameter matches. An array means exactly these values, in order, and an
   * object stands for bracketed names.
   * @example .withQueryParam('tag', ['a', 'b']).withQueryParam('filter', { state: 'open' })
   */
  withQueryParam(name: string, value: FieldMatch): Next;
  /**
   * One value of this query parameter matches. An array means exactly these values, in order, and an
   * object stands for bracketed names.
   * @example .withQueryParam('tag', ['a', 'b']).withQueryParam('filter', { state: 'open' })
   */
  withQueryParam<Shape>(name: string, value: Shape & Nested<Shape>): Next;
  withQueryParam(name: string, ...value: unknown[]): Next {
    return this.extend(() => queryParam(name, value));
  }

  /** `withQueryParam` for each entry. Other parameters are allowed. */
  withQueryParams(values: Named<FieldMatch>): Next;
  /** `withQueryParam` for each entry. Other parameters are allowed. */
  withQueryParams<Shape>(values: NestedMembers<Shape>): Next;
  withQueryParams(values: unknown, ...none: []): Next {
    return this.extend(() => {
      refuseExtra('withQueryParams', none);
      return queryParams(values);
    });
  }

  /** The query has these parameters, and no others. `{}` means none. */
  withOnlyQueryParams(values: Named<FieldMatch>): Next;
  /** The query has these parameters, and no others. `{}` means none. */
  withOnlyQueryParams<Shape>(values: NestedMembers<Shape>): Next;
  withOnlyQueryParams(values: unknown, ...none: []): Next {
    return this.extend(() => onlyQueryParams(values, none));
  }

  /** This query parameter was not sent, nor a bracketed name under it. */
  withoutQueryParam(name: string, ...none: []): Next {
    return this.extend(() => noQueryParam(name, none));
  }

  /** This cookie was sent. */
  withCookie(name: string): Next;
  /** This cookie matches, as sent or decoded. */
  withCookie(name: string, value: TextMatch): Next;
  withCookie(name: string, ...value: unknown[]): Next {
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

  /** The `Authorization` header has a Bearer token. */
  withBearerToken(): Next;
  /** The `Authorization` header has a Bearer token that matches. */
  withBearerToken(token: TextMatch): Next;
  withBearerToken(...value: unknown[]): Next {
    return this.extend(() => bearerToken(value));
  }

  /** This field of a form was sent, or a bracketed name under it. */
  withFormData(name: string): Next;
  /** One field of this name matches, in a URL-encoded or multipart form. Arrays and objects are as for a query. */
  withFormData(name: string, value: FieldMatch): Next;
  /** One field of this name matches, in a URL-encoded or multipart form. Arrays and objects are as for a query. */
  withFormData<Shape>(name: string, value: Shape & Nested<Shape>): Next;
  withFormData(name: string, ...value: unknown[]): Next {
    return this.extend(() => formField(name, value));
  }

  /**
   * The form has these fields, and no others. `{}` means none.
   * @example .withOnlyFormData({ amount: 500, metadata: { order: 7 }, expand: ['customer'] })
   */
  withOnlyFormData(values: Named<FieldMatch>): Next;
  /**
   * The form has these fields, and no others. `{}` means none.
   * @example .withOnlyFormData({ amount: 500, metadata: { order: 7 }, expand: ['customer'] })
   */
  withOnlyFormData<Shape>(values: NestedMembers<Shape>): Next;
  withOnlyFormData(values: unknown, ...none: []): Next {
    return this.extend(() => onlyFormFields(values, none));
  }

  /** The body is a form without this field, bracketed names under it included, or is empty. */
  withoutFormData(name: string, ...none: []): Next {
    return this.extend(() => noFormField(name, none));
  }

  /**
   * One part of a multipart body, or a part inside one, has all of these.
   * @example .withPart({ contentType: /json/, json: { title: 'Report' } })
   */
  withPart(details: PartMatch, ...none: []): Next {
    return this.extend(() => part(details, none));
  }

  /** A multipart form has a file in this field. */
  withFile(name: string): Next;
  /**
   * A multipart form has a file with all of these in this field.
   * @example .withFile('avatar', { filename: /\.png$/, contentType: 'image/png' })
   */
  withFile(name: string, details: FileMatch): Next;
  withFile(name: string, ...details: unknown[]): Next {
    return this.extend(() => file(name, details));
  }
}
