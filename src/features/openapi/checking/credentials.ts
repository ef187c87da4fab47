import { readCookies } from '../../../http/request/cookies.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { readQuery, valuesNamed } from '../../../http/request/url-encoded.js';
import type { Findings } from './findings.js';
import type { Operation } from '../reading/operation.js';
import type { Place } from '../reading/place.js';

/** The standard ones, and such as GitHub's `token` and Twitch's `OAuth`. */
const OAUTH_SCHEME = /^(?:bearer|dpop|oauth2?|.*token)$/i;

/** Checks that the credentials of one of the operation's alternatives are there. Their values are not looked at. */
export function checkCredentials(operation: Operation, request: RequestRecord, findings: Findings): void {
  const alternatives = schemesOf(operation).map((schemes) =>
    schemes.flatMap((scheme) => lackOf(scheme, request) ?? []),
  );
  if (alternatives.length === 0) return;
  findings.kinds.add('auth');
  if (alternatives.some((lacking) => lacking.length === 0)) return;
  const wanted = new Set(alternatives.map((lacking) => lacking.join(' and ')));
  findings.add(
    'auth',
    `credentials are missing: expected ${[...wanted].join(', or ')} (security)`,
    operation.security,
  );
}

/** The names of the query parameters or cookies that hold the operation's credentials. */
export function credentialsIn(where: string, operation: Operation): string[] {
  return schemesOf(operation)
    .flat()
    .flatMap((scheme) => {
      if (scheme.get('in') === where) return scheme.text('name') ?? [];
      return where === 'query' && scheme.get('type') === 'oauth2' ? 'access_token' : [];
    });
}

function schemesOf({ security, document: { root, references, isSwagger } }: Operation): Place[][] {
  const defined = isSwagger ? root.at('securityDefinitions') : root.at('components').at('securitySchemes');
  return security.items().map((alternative) =>
    alternative.members().map((name) => {
      if (!defined.at(name.key).exists) throw name.error('no security scheme has that name');
      return references.follow(defined.at(name.key));
    }),
  );
}

/** What the request lacks for a scheme, if anything. */
function lackOf(scheme: Place, request: RequestRecord): string | undefined {
  const unless = (isThere: unknown, what: string): string | undefined =>
    isThere ? undefined : `${what} for ${scheme.key}`;

  const [sentScheme = '', credentials] = request.headerValues('authorization')[0]?.split(/ +/) ?? [];
  const type = scheme.text('type');
  switch (type) {
    case 'apiKey': {
      const name = scheme.text('name') ?? '';
      const where = scheme.text('in') ?? 'header';
      const values = valuesIn(request, where, name);
      return unless(values.some(Boolean), `the ${where === 'query' ? 'query parameter' : where} ${name}`);
    }
    case 'basic':
    case 'http': {
      const name = scheme.text('scheme') ?? 'basic';
      const title = name.charAt(0).toUpperCase() + name.slice(1);
      return unless(
        credentials && sentScheme.toLowerCase() === name.toLowerCase(),
        `"Authorization: ${title} …"`,
      );
    }
    case 'oauth2':
    case 'openIdConnect':
      return unless(
        (credentials && OAUTH_SCHEME.test(sentScheme)) ||
          valuesIn(request, 'query', 'access_token').some(Boolean),
        '"Authorization: Bearer …"',
      );
    case 'mutualTLS':
      return unless(request.clientCertificate, 'a client certificate');
    default:
      throw scheme.at('type').mustBe('apiKey, http, oauth2, openIdConnect or mutualTLS');
  }
}

function valuesIn(request: RequestRecord, where: string, name: string): string[] {
  if (where === 'query') return valuesNamed(request.read(readQuery), name);
  if (where === 'cookie') return valuesNamed(request.read(readCookies), name);
  return request.headerValues(name.toLowerCase());
}
