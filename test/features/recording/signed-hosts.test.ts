import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { textOf } from '../../support/client.js';
import { file, real, record } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

const signed = {
  headers: {
    authorization: 'AWS4-HMAC-SHA256 Credential=a/b, SignedHeaders=accept;host;x-amz-date, Signature=c',
  },
};

test.each([
  ['a header', 403, '', () => textOf('/', signed)],
  ['a query', 403, '', () => textOf('/?X-Amz-SignedHeaders=accept%3Bhost')],
  ['a header, with status 400', 400, '{"__type":"InvalidSignatureException"}', () => textOf('/', signed)],
])('the refusal of a Host that was signed in %s is not written', async (_where, status, body, call) => {
  real.stubRequest('*', '*').toRespond(status).withBody(body);
  await expect(record(call)).rejects.toThrow(`webMock.intercept('${real.baseURL}')`);
  expect(existsSync(file)).toBe(false);
});

test('a 403 is written if the server took another signed request', async () => {
  real.stubRequest('*', '*').toRespond(200).thenRespond(403);
  expect(await record(async () => [await textOf('/a', signed), await textOf('/b', signed)])).toContain('403');
});

test('a 403 is written if the origin is intercepted', async () => {
  real.stubRequest('*', '*').toRespond(403);
  webMock.intercept(real.baseURL);
  const call = async () => (await fetch(real.baseURL, signed)).text();
  expect(await record(call, { upstream: undefined })).toContain('"status": 403');
});
