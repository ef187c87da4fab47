import { describeValue } from '../../../core/reporting/describe.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { contentTypeOf } from '../../../http/request/text-body.js';
import { readQuery } from '../../../http/request/url-encoded.js';
import { checkBody, checkType } from './check-body.js';
import { checkValue, didYouMean } from './check-value.js';
import { checkCredentials, credentialsIn } from './credentials.js';
import type { Findings } from './findings.js';
import type { Parameter } from '../reading/operation.js';
import { type Read, readParameter, strayBrackets } from './parameters.js';
import type { Route } from '../reading/router.js';

/** OpenAPI 3 describes these elsewhere, and says to ignore a parameter for them. */
const RESERVED = /^(?:accept|content-type|authorization)$/i;

export function checkRequest(route: Route, request: RequestRecord, findings: Findings): void {
  const { operation } = route;
  findings.attempt('params', () => checkParameters(route, request, findings));
  findings.attempt('auth', () => checkCredentials(operation, request, findings));
  findings.attempt('body', () => {
    const { body } = operation;
    if (request.rawBody.length === 0) {
      const isEmptyForm = /urlencoded/i.test(contentTypeOf(request) ?? '');
      if (!body?.required) return;
      if (!isEmptyForm && !takesEmpty(body.content, request))
        return findings.add('body', 'it is missing (required)', body.place);
    }
    if (!body || body.content.length === 0) {
      if (findings.exact && !body) findings.add('body', 'the operation takes none (exact)', operation.place);
      return;
    }
    const media = checkType(body, contentTypeOf(request), findings);
    if (media) checkBody(media, request, findings);
  });
}

/** Whether an empty body may be what the operation takes, as an empty file is. */
function takesEmpty(content: readonly { type: string }[], request: RequestRecord): boolean {
  const type = contentTypeOf(request);
  return (
    type !== undefined &&
    !/json|xml|multipart/i.test(type) &&
    content.some((it) => !/json|xml/i.test(it.type))
  );
}

function checkParameters({ operation, params }: Route, request: RequestRecord, findings: Findings): void {
  const taken = new Set(operation.template.marks.map(([name]) => name));
  for (const parameter of operation.parameters) {
    if (parameter.in === 'header' && !operation.document.isSwagger && RESERVED.test(parameter.name)) continue;
    findings.attempt(parameter.in, () => {
      const read = readParameter(parameter, operation, request, params);
      if (parameter.in.startsWith('query')) for (const name of read?.taken ?? []) taken.add(name);
      // A path parameter that its path lacks is the document's slip, and no client can send it.
      if (read ?? parameter.in !== 'path') checkParameter(parameter, read, findings);
    });
  }
  if (!findings.exact) return;
  const declared = operation.parameters.filter((it) => it.in === 'query').map(({ name }) => name);
  for (const name of credentialsIn('query', operation)) taken.add(name);
  for (const [name] of request.read(readQuery)) {
    if (taken.has(name) || declared.includes(name)) continue;
    findings.add(
      'query',
      `${describeValue(name, 80)}: no parameter declares it${didYouMean(name, declared)} (exact)`,
      operation.place,
    );
  }
}

export function checkParameter(parameter: Parameter, read: Read | undefined, findings: Findings): void {
  const { name, place, schema, required } = parameter;
  if (!read) {
    if (required) findings.add(parameter.in, `${name}: it is missing (required)`, place);
    return;
  }
  const bracketed = findings.exact && parameter.in === 'query' ? strayBrackets(parameter, read) : undefined;
  const allowsEmpty = read.isEmpty || read.value === '' ? place.get('allowEmptyValue') : undefined;
  if (read.fault !== undefined) findings.add(parameter.in, `${name}: ${read.fault} (style)`, place);
  else if (bracketed !== undefined)
    findings.add(
      parameter.in,
      `${name}: it was sent as ${bracketed}, but its style has no brackets (exact)`,
      place,
    );
  else if (allowsEmpty === false) findings.add(parameter.in, `${name}: it is empty (allowEmptyValue)`, place);
  else if (allowsEmpty !== true)
    findings.addViolations(parameter.in, checkValue(schema, read.value, name, findings.exact));
}
