import { expect, expectTypeOf } from 'vitest';
import { anyOrder, Status, type Stub, type StubResponse, WebMock, type WebMockRequest } from 'webmocks';
import { test, useWebMock } from 'webmocks/vitest';
import { z } from 'zod';

interface Order {
  sku: string;
  call?: number;
}
declare const order: Order;
declare const maybe: string | undefined;

await using webMock = await WebMock.start({ https: { requestCert: true }, strict: true });
const stub = webMock.stubRequest('POST', new URL(webMock.urlFor('a', { n: [1, 2] })));
const chain = webMock.assert.post(/a/);

expectTypeOf(
  stub
    .withHeaders(new Headers())
    .withHeader('a', (value) => value.startsWith('x'))
    .withQueryParams(new URLSearchParams())
    .withQueryParam('a', [1, /b/, z.string()])
    .withJSON('qty', (qty: number) => qty > 0)
    .withJSON('qty', (qty) => qty === 1)
    .withJSONBody(order)
    .withJSON('tags', anyOrder(['a', /b/, { c: 1 }]))
    .withOnlyFormData({ a: { b: [1, { c: (text) => text.startsWith('x') }] }, d: anyOrder([1]) })
    .withPart({ headers: { a: /b/ }, json: order })
    .withoutJSON('a')
    .optional()
    .withJSONIncluding({ a: [expect.any(String), /x/, null, new Date(), 1n, (n) => n === 1], b: z.number() })
    .withXML('/a', (text) => text.startsWith('x'), { namespaces: { a: 'b' } })
    .withXML('count(//a)', (count: number) => count > 1)
    .withXML('/a', { namespaces: { a: 'b' } })
    .withFile('f', { content: new Uint8Array() })
    .withPriority(1),
).toEqualTypeOf<Stub>();
expectTypeOf(
  stub.toRespond(Status.Ok).withJSON(order).once().thenFail('reset').times(2).thenRespond().withBody('a'),
).toEqualTypeOf<StubResponse>();
stub.toRespondWith((request, response) => response.withHeader('a', request.headers.get('a')));
stub.toRespondWith(async (request) => (request.json<Order>().sku ? Response.json({}) : undefined));
stub.toRespond().withStream(() => new Blob([]).stream());

expectTypeOf(chain.withBearerToken().wasRequested()).toEqualTypeOf<WebMockRequest>();
expectTypeOf(chain.wasRequestedTimes({ atLeast: 1 })).toEqualTypeOf<WebMockRequest[]>();
expectTypeOf(chain.wasRequestedWithin(1)).toEqualTypeOf<Promise<WebMockRequest>>();
expectTypeOf(chain.wasRequested().body).toEqualTypeOf<Buffer<ArrayBuffer>>();
expectTypeOf(chain.wasRequested().json()).toBeUnknown();
expectTypeOf(useWebMock({ cors: true })).toEqualTypeOf<WebMock>();
test.concurrent('fixture', ({ webMock }) => void expectTypeOf(webMock).toEqualTypeOf<WebMock>());
expect(stub).not.toHaveBeenRequested();
expectTypeOf(expect(chain).toHaveBeenRequestedTimes(2)).toBeVoid();
expectTypeOf(expect.poll(() => stub).toHaveBeenRequested()).toEqualTypeOf<Promise<void>>();

// @ts-expect-error A count is needed.
expect(chain).toHaveBeenRequestedTimes();
// @ts-expect-error A value that may be undefined.
stub.withHeader('a', maybe);
// @ts-expect-error A predicate cannot be async.
stub.matching(async () => true);
// @ts-expect-error Nor can one on a JSON value.
stub.withJSON('a', async () => true);
// @ts-expect-error The path comes first.
stub.withJSON({ a: 1 });
// @ts-expect-error A condition after toRespond.
stub.toRespond().withQueryParam('a');
// @ts-expect-error A count before toRespond.
stub.once();
// @ts-expect-error A fault has no body.
stub.toFail('close').withBody('a');
// @ts-expect-error No such fault.
stub.toFail('timeout');
// @ts-expect-error No sequence inside a responder.
stub.toRespondWith((_, response) => response.once());
// @ts-expect-error A responder returns no data.
stub.toRespondWith(() => ({ id: 1 }));
// @ts-expect-error An assertion has no response.
chain.toRespond();
// @ts-expect-error A finished chain is no step.
webMock.assert.inOrder(chain.wasRequested(), chain);
// @ts-expect-error The history is read-only.
webMock.history.pop();
// @ts-expect-error The builders are exported as types alone.
void (await import('webmocks')).Stub;
// @ts-expect-error No such option.
await WebMock.start({ prot: 1 });
