import { expect, test } from 'vitest';
import { anyOrder } from 'webmocks';
import { postJSON } from '../../support/client.js';
import { webMock } from '../../support/server.js';

test.each([
  [(p) => p.withoutJSON('$..b'), 'a[0].b: expected none, received 2'],
  [
    (p) => p.withOnlyQueryParams({ m: { a: 1 } }),
    /m\[a\]: expected 1, received "2"[^]*x: expected none, received "1"/,
  ],
  [(p) => p.withJSON('a', anyOrder([1, { b: 3 }])), 'a[0].b: expected 3, received 2'],
  [(p) => p.withJSON('a', anyOrder([1])), 'expected none, received {"b": 2} (left over'],
  [(p) => p.withJSON('a', anyOrder([1, 1, { b: 2 }])), 'expected 1, but no item is left for it'],
  [(p) => p.withoutFormData('a'), 'the body is no form'],
  [(p) => p.withPart({ name: 'a' }), 'not multipart'],
])('report %# says what differs', async (conditions, text) => {
  await postJSON('/?m[a]=2&x=1', { a: [{ b: 2 }, 1] });
  await expect(conditions(webMock.assert.post('/')).wasRequestedWithin(0)).rejects.toThrow(text);
});
