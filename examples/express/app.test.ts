import request from 'supertest';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Status, WebMock } from 'webmocks';
import { createApp } from './app.js';

let webMock: WebMock;
let app: ReturnType<typeof createApp>;
beforeEach(async () => {
  webMock = await WebMock.start();
  webMock.stubRequest('POST', '/hook').toRespond(Status.NoContent);
  app = createApp({ paymentsURL: webMock.urlFor('payments'), hookURL: webMock.urlFor('hook') });
});
afterEach(() => webMock.stop());

const checkOut = () => request(app).post('/checkout').send({ order: 7, amount: 1200, card: 'tok_1' });
const stubCharge = (status: number) =>
  webMock.stubRequest('POST', '/payments/charges').toRespond(status).withJSON({ id: 'ch_1' });

test('charges the card, and tells the subscriber', async () => {
  stubCharge(Status.Created);

  await checkOut().expect(200, { paid: true });

  webMock.assert.post('/payments/charges').withFormData('source', { token: 'tok_1' }).wasRequestedOnce();
  await webMock.assert.post('/hook').withJSON('charge', 'ch_1').wasRequestedWithin(5000);
});

test('tells nobody when the card is declined', async () => {
  stubCharge(Status.PaymentRequired);

  await checkOut().expect(402, { paid: false });

  webMock.assert.post('/hook').wasNotRequested();
});

test('keeps the card out of the webhook', async () => {
  stubCharge(Status.Created);

  await checkOut().expect(200);

  // The webhook may still be on its way. The stop() in afterEach waits for it, and then judges.
  webMock.assert.post('/hook').withBody(/tok_1/).wasNotRequested();
});

test('a webhook that the test denies fails it, though nothing awaited the webhook', async () => {
  stubCharge(Status.Created);

  await checkOut().expect(200);

  const denyAndStop = async () => {
    webMock.assert.post('/hook').wasNotRequested();
    await webMock.stop();
  };
  await expect(denyAndStop()).rejects.toThrow('Expected POST /hook not to be requested');
});
