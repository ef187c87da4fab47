import { expect, test } from 'vitest';
import { postJSON } from '../../support/client.js';
import { problems } from '../../support/openapi.js';
import { DOCUMENT } from '../../support/openapi-orders.js';
import { webMock } from '../../support/server.js';

test.each([
  [[], []],
  [['request'], ['stub']],
  [['response'], ['client']],
])('outsideContract(...%j) leaves %j to be blamed', async (side, blamed) => {
  webMock
    .useOpenAPI(DOCUMENT)
    .stub('save')
    .outsideContract(...side)
    .toRespond()
    .withJSON({});
  await postJSON('/', {});
  expect(Array.from(problems().matchAll(/The (\w+) is wrong/g), ([, who]) => who)).toEqual(blamed);
  expect(() => webMock.stubRequest('GET', '/').outsideContract('both')).toThrow("'request', 'response'");
});
