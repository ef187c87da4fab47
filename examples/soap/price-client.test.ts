import { expect } from 'vitest';
import { Status } from 'webmocks';
import { test } from 'webmocks/vitest';
import { getPrice } from './price-client.js';

const envelope = (body: object) => ({
  's:Envelope': { '@_xmlns:s': 'http://schemas.xmlsoap.org/soap/envelope/', 's:Body': body },
});

test('asks for the price of an item', async ({ webMock }) => {
  webMock
    .stubRequest('POST', '/soap')
    .withXML('/Envelope/Body/GetPrice/ItemId', 7)
    .toRespond()
    .withXML(envelope({ GetPriceResponse: { Price: '12.50' } }));

  expect(await getPrice(webMock.urlFor('soap'), 7)).toBe(12.5);

  webMock.assert
    .post('/soap')
    .withHeader('SOAPAction', /GetPrice/)
    .withXML('//shop:GetPrice', { namespaces: { shop: 'urn:shop' } })
    .wasRequested();
});

test('turns a fault into an error', async ({ webMock }) => {
  webMock
    .stubRequest('POST', '/soap')
    .toRespond(Status.InternalServerError)
    .withXML(envelope({ 's:Fault': { faultstring: 'No such item' } }));

  await expect(getPrice(webMock.urlFor('soap'), 8)).rejects.toThrow('No such item');
});
