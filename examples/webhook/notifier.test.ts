import { createHmac } from 'node:crypto';
import { expect } from 'vitest';
import { Status } from 'webmocks';
import { test } from 'webmocks/vitest';
import { notify } from './notifier.js';

test('sends a signed event for a paid order', async ({ webMock }) => {
  webMock.stubRequest('POST', '/hook').toRespond(Status.NoContent);

  notify(webMock.urlFor('hook'), 'secret', { id: 7, paid: true });

  const request = await webMock.assert
    .post('/hook')
    .withJSONBody({ type: 'order.paid', id: 7, at: expect.any(String) })
    .wasRequestedWithin(5000);
  expect(request.headers.get('x-signature')).toBe(
    createHmac('sha256', 'secret').update(request.rawBody).digest('hex'),
  );
});

test('sends nothing for an unpaid order', async ({ webMock }) => {
  notify(webMock.urlFor('hook'), 'secret', { id: 7, paid: false });

  await webMock.assert.post('*').wasNotRequestedWithin(100);
});
