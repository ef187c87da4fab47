import type { Stub, WebMock } from 'webmocks';

interface Search {
  q: string;
  page?: number;
}
interface Filter {
  search: Search;
  sort: Search[];
}
interface Dated {
  range: { after: Date };
}
declare const [webMock, stub, search, filter, dated]: [WebMock, Stub, Search, Filter, Dated];
declare const maybe: string | undefined;

webMock.urlFor('a', search);
stub.withHeaders(search).withQueryParams(search).withQueryParams(filter).withQueryParam('f', filter);
stub.withOnlyQueryParams(filter).withOnlyFormData(filter).withFormData('f', [search]);
stub.withHeader('a').withCookie('a').withBearerToken().withFile('a').withJSON('a').withXML('/a');
stub.withQueryParams({ a: (text) => text.startsWith('x') }).withFormData('a', (text) => text.startsWith('x'));
stub.withXMLBody('<a/>', { ignore: ['//n'], anyOrder: true, namespaces: { a: 'b' } });
stub.toRespond().withHeaders(search).withBody('a', null);

// @ts-expect-error A header has no structure.
stub.withHeaders(filter);
// @ts-expect-error Nor has the query of urlFor.
webMock.urlFor('a', filter);
// @ts-expect-error A date has many spellings.
stub.withQueryParams(dated);
// @ts-expect-error A query as text.
stub.withQueryParams('a=1');
// @ts-expect-error Names without values.
stub.withHeaders(['a']);
// @ts-expect-error A value that may be undefined.
stub.withQueryParam('a', maybe);
// @ts-expect-error So may this one.
stub.withQueryParams({ a: maybe });
// @ts-expect-error A predicate cannot be async.
stub.withFormData('a', async () => true);
