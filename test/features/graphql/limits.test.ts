import { describe, expect, test } from 'vitest';
import { send } from '../../support/client.js';
import { field, form, multi } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

const query = 'mutation M { m }';
const json = (value) => ({ headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) });
const fields = (values) => String(new URLSearchParams(values));
const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels);
const notRequested = (name) => () => webMock.assert.graphQL(name).wasNotRequested();

describe.each([
  ['1,000 levels', nested(900), nested(1001)],
  ['10,000 digits', '1'.repeat(10_000), '1'.repeat(10_001)],
])('JSON text past %s is undecided', (limit, within, past) => {
  const hash = (a) => `{"persistedQuery":{},"a":${a}}`;
  test.each([
    ['the variables of a form', (a) => form(fields({ query, variables: `{"a":${a}}` }))],
    ['the variables of a query', (a) => ({ path: `/?${fields({ query, variables: `{"a":${a}}` })}` })],
    ['the variables of JSON', (a) => json({ query, variables: `{"a":${a}}` })],
    ['the variables of a batch', (a) => json([{ query, variables: `{"a":${a}}` }])],
    [
      'the variables of a persisted operation',
      (a) => json({ id: '1', operationName: 'M', variables: `{"a":${a}}` }),
    ],
    ['extensions', (a) => form(fields({ operationName: 'M', extensions: hash(a) }))],
    [
      'extensions beside an empty query',
      (a) => json([{ query: '', operationName: 'M', extensions: hash(a) }]),
    ],
    [
      'the operations of an upload',
      (a) => multi(`${field('operations', `\r\n\r\n{"query":"${query}","variables":{"a":${a}}}`)}--b--`),
    ],
  ])('in %s', async (_place, requestWith) => {
    webMock.stubRequest('*', '*').toRespond();
    await send(requestWith(within));
    webMock.assert.graphQL('M').wasRequestedOnce();
    notRequested('Other')();
    await send(requestWith(past));
    expect(notRequested('Other')).toThrow(new RegExp(`cannot be known[^]*${limit}`));
  });

  test('beside an id alone, where a text that is no JSON is a miss', async () => {
    webMock.stubRequest('*', '*').toRespond();
    await send(json({ id: '1', variables: '{' }));
    notRequested('M')();
    await send(json({ id: '1', variables: `{"a":${past}}` }));
    expect(notRequested('M')).toThrow('cannot be known');
  });
});
