import { Readable } from 'node:stream';
import { awsSettings } from '../support/aws.cjs';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { S3 } from '@aws-sdk/client-s3';
import { Client } from '@elastic/elasticsearch';
import axios from 'axios';
import FormData from 'form-data';
import soap from 'soap';
import { expect } from 'vitest';
import { test } from 'webmocks/vitest';

test("S3's upload of a stream is read", async ({ webMock }) => {
  webMock.stubRequest('PUT', '*');
  const Body = Readable.from([Buffer.from('password=1')]);
  await new S3(awsSettings(webMock.baseURL)).putObject({
    Bucket: 'bucket',
    Key: 'key',
    Body,
    ContentLength: 10,
  });
  const request = webMock.assert
    .put('/bucket/key')
    .withHeader('Content-Encoding', 'aws-chunked')
    .wasRequested();
  expect(request.text()).toBe('password=1');
  expect(() =>
    webMock.assert
      .put('*')
      .withBody(/password/)
      .wasNotRequested(),
  ).toThrow('the only request matched');
});

test.for([false, true])(
  "Elasticsearch's bulk is read, with compression %s",
  async (compression, { webMock }) => {
    webMock
      .stubRequest('POST', '/_bulk')
      .toRespond()
      .withHeader('X-Elastic-Product', 'Elasticsearch')
      .withJSON({});
    const operations = [{ index: { _index: 'users' } }, { secret: 's' }];
    await new Client({ node: webMock.baseURL, compression }).bulk({ operations });
    expect(
      webMock.assert.post('/_bulk').withJSON('$..secret').withJSONBody(operations).wasRequested().jsonLines(),
    ).toEqual(operations);
  },
);

test("form-data's Buffer with no file name keeps its bytes", async ({ webMock }) => {
  webMock.stubRequest('POST', '/');
  const [form, content] = [new FormData(), Buffer.from([0xff, 0xd8, 0, 0x80])];
  form.append('token', 'abc');
  form.append('photo', content);
  await axios.post(webMock.baseURL, form);
  expect(
    webMock.assert.post('/').withFormData('token', 'abc').wasRequested().formData().get('photo'),
  ).toMatchObject({ filename: '', content });
});

test('a soap call that has no stub rejects', async ({ webMock }) => {
  const wsdl = `
    <definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:t="urn:t" xmlns:x="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t">
      <message name="Item"><part name="id" type="x:string"/></message>
      <portType name="Port"><operation name="GetPrice"><input message="t:Item"/><output message="t:Item"/></operation></portType>
      <binding name="Binding" type="t:Port">
        <soap:binding style="rpc" transport="http://schemas.xmlsoap.org/soap/http"/>
        <operation name="GetPrice">
          <soap:operation soapAction="urn:GetPrice"/>
          <input><soap:body use="literal"/></input><output><soap:body use="literal"/></output>
        </operation>
      </binding>
      <service name="Shop"><port name="Port" binding="t:Binding"><soap:address location="${webMock.urlFor('soap')}"/></port></service>
    </definitions>`;
  webMock.stubRequest('GET', '/wsdl').toRespond().withXML(wsdl.trim());
  const client = await soap.createClientAsync(webMock.urlFor('wsdl'));
  await expect(client.GetPriceAsync({ id: '7' })).rejects.toThrow();
  expect(() => webMock.assert.noUnmatchedRequests()).toThrow("withXML('/Envelope/Body/GetPrice/id', '7')");
});

test("the stub to paste for DynamoDB's GetItem does not answer DeleteItem", async ({ webMock }) => {
  const [dynamo, item] = [
    new DynamoDB(awsSettings(webMock.baseURL)),
    { TableName: 'users', Key: { id: { S: '1' } } },
  ];
  await expect(dynamo.getItem(item)).rejects.toThrow();
  let report;
  try {
    webMock.assert.noUnmatchedRequests();
  } catch ({ message }) {
    report = message;
  }
  new Function('webMock', report.split('\n').at(-1))(webMock);
  await dynamo.getItem(item);
  await expect(dynamo.deleteItem(item)).rejects.toThrow();
  expect(() => webMock.assert.get('/').wasRequested()).toThrow('POST / (DynamoDB_20120810.DeleteItem)');
});
