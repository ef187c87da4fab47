import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { post } from '../../support/client.js';
import { webMock } from '../../support/server.js';

test('a header, parameter or field that is read as a property is not undefined', async () => {
  await post('/?token=t&get=1', 'pin=1', { Authorization: 'Bearer a' });
  const request = webMock.history.last;
  const { headers, query } = request;
  expect([headers['authorization'], headers.Authorization, query.token, request.formData().pin]).toEqual([
    'Bearer a',
    'Bearer a',
    't',
    '1',
  ]);
  expect(headers).toHaveProperty('authorization');
  expect([headers.cookie, query.other, request.formData().other]).toEqual([undefined, undefined, undefined]);
  expect(headers).not.toHaveProperty('cookie');
});

test('their own members are as they were', async () => {
  await post('/?get=1&size=9', '', { get: 'x' });
  const { headers, query } = webMock.history.last;
  expect([headers.get('get'), query.get('get'), query.size]).toEqual(['x', '1', 2]);
  expect(query).toEqual(new URLSearchParams('get=1&size=9'));
  expect(inspect(headers)).toContain("[ 'get', 'x' ]");
});
