import { type OpenAPI, type Responder, type Stub, type StubResponse, WebMock } from 'webmocks';
import type { operations, paths } from './shop.js';

const webMock = new WebMock();
const api = webMock.useOpenAPI<paths, operations>('shop.yaml');
const order = { id: 7n, state: 'new', at: new Date() } as const;

api
  .stub('getOrder', { id: 7 })
  .withHeader('a', 'b')
  .optional()
  .toRespond()
  .withJSON(order)
  .once()
  .thenRespond(404);
api
  .stub('GET /orders/{id}')
  .toRespond(200)
  .withSample({ lines: [{ qty: 2 }] })
  .thenRespond(503)
  .withJSON('down');
api.stub('createOrder').toRespond().withJSON(order).thenRespond(422).withJSON({ title: 'No' });
api.stub('getOrder').toRespondWith((_, response) => response.withJSON(order));
api.stub('getOrder').outsideContract().toRespond(418).withJSON({ any: 'thing' });
api.assert('getOrder', { id: 7 }).wasRequested();
webMock.useOpenAPI<paths>('shop.yaml').stub('POST /orders').toRespond(201);

// @ts-expect-error An operation that is not there.
api.stub('getOrders');
// @ts-expect-error A method that the path lacks.
api.assert('PUT /orders');
// @ts-expect-error A path parameter that is not there.
api.stub('getOrder', { orderId: 7 });
// @ts-expect-error A path parameter of another type.
api.stub('getOrder', { id: 'seven' });
// @ts-expect-error A path parameter where there are none.
api.stub('createOrder', { id: 7 });
// @ts-expect-error A status that is not documented.
api.stub('getOrder').toRespond(201);
const found = api.stub('getOrder').toRespond();
// @ts-expect-error The same, later in a sequence.
found.thenRespond(418);
// @ts-expect-error A value outside an enum.
found.withJSON({ ...order, state: 'lost' });
// @ts-expect-error A required property is missing.
found.withJSON({ id: 7 });
// @ts-expect-error A property that belongs in requests.
found.withJSON({ id: 7, state: 'new', pin: '1' });
// @ts-expect-error An override of another type.
found.withSample({ lines: [{ qty: 'two' }] });
// @ts-expect-error An override that is no property.
found.withSample({ stat: 'new' });
// @ts-expect-error The body of another status.
api.stub('createOrder').toRespond(400).withJSON(order);
// @ts-expect-error A body where there is none.
api.stub('getOrder').toRespond(404).withJSON({});
// @ts-expect-error A wrong body in a responder.
api.stub('getOrder').toRespondWith((_, response) => response.withJSON({ id: 'x' }));

// Code that was written without the types.
const loose: OpenAPI = webMock.useOpenAPI('shop.yaml');
const responder: Responder = (_, response) => response.withJSON(1);
const status: number | undefined = Math.random() > 0.5 ? 200 : undefined;
export const stubs: Stub[] = [loose.stub('anything', { a: true })];
export const responses: StubResponse[] = [loose.stub('a').toRespond(status).withJSON(null).withSample(1)];
loose.stub('a').toRespondWith(responder);
