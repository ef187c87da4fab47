// Some of these tests hold mistakes on purpose. Their titles say how each must end.
import { afterEach, beforeAll, describe, expect } from 'vitest';
import { test, useWebMock } from 'webmocks/vitest';

describe('the fixture with retry', { retry: 1 }, () => {
  let [attempts, tornDown] = [0, 0];
  // eslint-disable-next-line no-empty-pattern
  const withOther = test.extend({ other: async ({}, use) => (await use(1), tornDown++) });
  withOther('passes: the second attempt stands alone', ({ other, webMock }) => {
    if ((attempts += other) === 1) webMock.assert.get('/');
  });
  test('passes: other fixtures were torn down', () => expect([attempts, tornDown]).toEqual([2, 2]));
});

test.extend({ webMockOptions: { strict: true } })(
  'fails with No stub matched GET /strict',
  async ({ webMock }) => {
    await fetch(webMock.urlFor('strict'));
  },
);

test('fails with No stub matched GET /hidden', async ({ webMock }) => {
  expect((await fetch(webMock.urlFor('hidden'))).status).toBe(200);
});

describe('useWebMock', () => {
  const webMock = useWebMock();
  beforeAll(async () => void (await fetch(webMock.urlFor('early'))));
  afterEach(({ task }) => void (task.name.includes('never finished') && webMock.assert.get('/')));

  test('passes: the history starts empty', () => expect(webMock.history).toHaveLength(0));
  test('fails with never finished', () => {});
  test('fails with No stub matched GET /shared', async () => {
    expect((await fetch(webMock.urlFor('shared'))).status).toBe(200);
  });
  test('passes: an unmatched request alone is no failure', async () => {
    expect((await fetch(webMock.baseURL)).status).toBe(501);
  });
});
