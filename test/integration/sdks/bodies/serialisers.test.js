import { awsSettings } from '../support/aws.cjs';
import { S3 } from '@aws-sdk/client-s3';
import grpc from '@grpc/grpc-js';
import axios from 'axios';
import Stripe from 'stripe';
import { expect } from 'vitest';
import { anyOrder, WebMock } from 'webmocks';
import { test } from 'webmocks/vitest';

test("Stripe's forms and queries are matched with the objects that it was given", async ({ webMock }) => {
  webMock.stubRequest('*', '*').toRespond().withJSON({ data: [] });
  const stripe = new Stripe('sk_test_dummy', { host: '127.0.0.1', port: webMock.port, protocol: 'http' });
  const line_items = [
    { price: 'p1', quantity: 2 },
    { price_data: { currency: 'eur', product_data: { images: ['a', 'b'] } } },
  ];
  const session = { mode: 'payment', metadata: { order: 7 }, expand: ['customer'], line_items };
  const filter = { created: { gte: 5 }, expand: ['data.customer'] };
  await stripe.checkout.sessions.create(session);
  await stripe.charges.list(filter);

  const posts = webMock.assert.post('/v1/checkout/sessions');
  posts
    .withOnlyFormData(session)
    .withFormData('line_items', anyOrder(line_items.toReversed()))
    .wasRequested();
  posts.withOnlyFormData({ ...session, metadata: {} }).wasNotRequested();
  webMock.assert.get('/v1/charges').withOnlyQueryParams(filter).wasRequested();
});

test.for([null, false, true])(
  "axios's data is matched as it was given, with indexes: %s",
  async (indexes, { webMock }) => {
    webMock.stubRequest('*', '*');
    const data = {
      id: [1, 2],
      filter: { state: 'open', tags: ['a', 'b'] },
      sort: [{ by: 'x' }, { by: 'y' }],
    };
    const serialise = { paramsSerializer: { indexes }, formSerializer: { indexes }, params: data };
    await axios.postForm(webMock.baseURL, data, serialise);
    await axios.post(webMock.baseURL, data, {
      ...serialise,
      headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
    });
    webMock.assert.post('/').withOnlyQueryParams(data).withOnlyFormData(data).wasRequestedTimes(2);
  },
);

test('S3 reads a range', async ({ webMock }) => {
  webMock.stubRequest('GET', '/bucket/key').toRespond().withBody('0123456789').withRanges();
  const object = await new S3(awsSettings(webMock.baseURL)).getObject({
    Bucket: 'bucket',
    Key: 'key',
    Range: 'bytes=2-4',
  });
  expect([await object.Body.transformToString(), object.ContentRange]).toEqual(['234', 'bytes 2-4/10']);
});

test('grpc-js gets a message, and then a status', async () => {
  await using webMock = await WebMock.start({ http2: true });
  const framed = (text) => Buffer.concat([Buffer.from([0, 0, 0, 0, text.length]), Buffer.from(text)]);
  webMock
    .stubRequest('POST', '/shop.Prices/Get')
    .withBody(framed('A1'))
    .toRespond()
    .withBody(framed('9.50'), 'application/grpc')
    .withTrailer('grpc-status', 0)
    .thenRespond()
    .withBody('', 'application/grpc')
    .withTrailer('grpc-status', grpc.status.NOT_FOUND);
  const client = new grpc.Client(`127.0.0.1:${webMock.port}`, grpc.credentials.createInsecure());
  const call = () =>
    new Promise((resolve) =>
      client.makeUnaryRequest('/shop.Prices/Get', Buffer.from, String, 'A1', (error, value) =>
        resolve(error?.code ?? value),
      ),
    );
  expect([await call(), await call()]).toEqual(['9.50', grpc.status.NOT_FOUND]);
  client.close();
});
