import { clip } from '../../platform/clip.js';
import { fits, stubToPaste, valueCode, withoutVolatile } from '../../core/reporting/paste-stub.js';
import type { Wording, RequestRecord } from '../../http/request/request-record.js';

import { readCall, readOperation } from './operation.js';
import { readEnvelope } from './transports.js';

const WORDING: Wording = {
  describe(request, room) {
    const operation = request.read(readOperation);
    const call = request.read(readCall);
    const persisted = call.cause === undefined ? `persisted ${call.value.name}` : 'GraphQL';
    const what =
      operation.cause === undefined
        ? `${operation.value.definition.operation} ${operation.value.name ?? 'with no name'}`
        : persisted;
    const place = request.position > 0 ? `, operation ${request.position} of its batch` : '';
    return `${request.method} ${clip(request.path, room)} (${clip(what, 80)}${place})`;
  },
  stubToPaste(request) {
    const operation = request.read(readOperation);
    if (operation.cause !== undefined) return stubToPaste(request);
    const { name, query, variables } = operation.value;
    const oneLine = /["#]/.test(query) ? query : query.replace(/\s+/g, ' ').trim();
    const [which = "'*'"] = [valueCode(name ?? oneLine)].filter(fits);
    const values = valueCode(withoutVolatile(variables));
    const condition =
      values === '{}' || !fits(values) || values.includes('1e999') ? '' : `.withVariables(${values})`;
    return `webMock.stubGraphQL(${which})${condition}.toRespond().withData({});`;
  },
};

/** Whether a request is meant as GraphQL, and is not merely a search with a parameter `query`. */
export function isGraphQL(request: RequestRecord): boolean {
  const sent = request.read(readEnvelope);
  if (sent.cause !== undefined) return false;
  return [sent.value]
    .flat()
    .some(
      ({ query }) => typeof query !== 'string' || /^$|\{|^\s*(?:query|mutation|subscription)\b/.test(query),
    );
}

/** Has reports name a request by its operation. */
export function useWording(request: RequestRecord): RequestRecord {
  if (!request.wording && isGraphQL(request)) request.wording = WORDING;
  return request;
}
