import { DOMParser } from '@xmldom/xmldom';

export async function getPrice(endpoint: string, itemId: number): Promise<number> {
  const response = await fetch(endpoint, {
    method: 'POST',
    headers: { 'Content-Type': 'text/xml; charset=utf-8', SOAPAction: '"urn:shop#GetPrice"' },
    body: `<?xml version="1.0" encoding="utf-8"?>
      <soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">
        <soap:Body><GetPrice xmlns="urn:shop"><ItemId>${itemId}</ItemId></GetPrice></soap:Body>
      </soap:Envelope>`,
  });
  const document = new DOMParser().parseFromString(await response.text(), 'text/xml');
  const textOf = (name: string) => document.getElementsByTagNameNS('*', name).item(0)?.textContent;
  if (!response.ok) throw new Error(`SOAP fault: ${textOf('faultstring')}`);
  return Number(textOf('Price'));
}
