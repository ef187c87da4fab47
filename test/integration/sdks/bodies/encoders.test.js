// A random value goes through an encoder that users have. Conditions must then agree with that value.
import axios from 'axios';
import fc from 'fast-check';
import FormData from 'form-data';
import qs from 'qs';
import soap from 'soap';
import { expect } from 'vitest';
import { test } from 'webmocks/vitest';

const forAll = (webMock, arbitrary, check, numRuns = 40) =>
  fc.assert(
    fc.asyncProperty(arbitrary, (value) => {
      webMock.resetHistory();
      return check(value);
    }),
    { seed: 28, numRuns },
  );

function outcomeOf(chain) {
  try {
    chain.wasNotRequested();
    return 'misses';
  } catch ({ message }) {
    return message.includes('cannot be known') ? 'undecided' : 'holds';
  }
}

const NAMES = ['a', 'ab', 'b', 'é', 'c d'];
const name = fc.constantFrom(...NAMES);
const text = fc.string({ unit: fc.constantFrom(...'ab1 &=+%[].<>"é😀'), minLength: 1, maxLength: 5 });
const scalar = fc.oneof(text, fc.integer(), fc.boolean());
const listOf = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const objectOf = (item) => fc.dictionary(name, item, { minKeys: 1, maxKeys: 3, noNullPrototype: true });
const flat = fc.oneof(scalar, listOf(scalar));
const dataWith = (...lists) => objectOf(fc.oneof(flat, objectOf(fc.oneof(flat, objectOf(flat))), ...lists));
// Without indexes, only a key that comes again shows where the next object starts.
const rackItem = fc.record({ id: scalar, tags: listOf(fc.record({ code: scalar })) });

/** The value with its last leaf changed. */
function changed(value) {
  if (typeof value !== 'object') return `${value}x`;
  const key = Object.keys(value).at(-1);
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: changed(value[key]) });
}

/** `readsAll` is false for a spelling that conditions do not read, and must not take for a miss. */
function expectFieldsAgree(posts, data, readsAll) {
  for (const [one, only, without] of [
    ['withQueryParam', 'withOnlyQueryParams', 'withoutQueryParam'],
    ['withFormData', 'withOnlyFormData', 'withoutFormData'],
  ]) {
    expect(outcomeOf(posts[only](data))).toMatch(readsAll ? /holds/ : /holds|undecided/);
    expect(outcomeOf(posts[only](changed(data)))).toBe('misses');
    for (const [key, value] of Object.entries(data)) {
      // A plain list means that very name, and so leaves `a[]` open.
      const isOpen = !readsAll || (Array.isArray(value) && typeof value[0] !== 'object');
      expect(outcomeOf(posts[one](key, value))).toMatch(isOpen ? /holds|undecided/ : /holds/);
      expect(outcomeOf(posts[one](key, changed(value)))).toBe('misses');
    }
    for (const key of NAMES) {
      const outcomes = [outcomeOf(posts[one](key)), outcomeOf(posts[without](key))];
      if (readsAll) expect(outcomes).toEqual(key in data ? ['holds', 'misses'] : ['misses', 'holds']);
      else expect(outcomes.join()).toMatch(key in data ? /holds,misses|undecided,undecided/ : 'misses,holds');
    }
  }
}

test.for([
  [{ arrayFormat: 'indices' }, dataWith(listOf(objectOf(flat)), listOf(listOf(scalar))), true],
  [{ arrayFormat: 'brackets' }, dataWith(listOf(rackItem)), true],
  [{ arrayFormat: 'repeat' }, dataWith(), true],
  [{ arrayFormat: 'comma' }, dataWith(), false],
  [{ allowDots: true }, dataWith(listOf(objectOf(flat))), false],
])('qs with %j', ([options, values, readsAll], { webMock }) => {
  webMock.stubRequest('*', '*');
  return forAll(webMock, values, async (data) => {
    const encoded = qs.stringify(data, options);
    await axios.post(`${webMock.baseURL}/?${encoded}`, encoded);
    expectFieldsAgree(webMock.assert.post('/'), data, readsAll);
  });
});

test.for([[null], [false], [true]])(
  'axios with indexes: %s, as a query and a multipart form',
  ([indexes], { webMock }) => {
    webMock.stubRequest('*', '*');
    return forAll(webMock, dataWith(listOf(objectOf(flat))), async (data) => {
      await axios.postForm(webMock.baseURL, data, {
        params: data,
        paramsSerializer: { indexes },
        formSerializer: { indexes },
      });
      expectFieldsAgree(webMock.assert.post('/'), data, true);
    });
  },
);

test('form-data, with fields and files', ({ webMock }) => {
  webMock.stubRequest('*', '*');
  return forAll(webMock, objectOf(fc.oneof(text, fc.uint8Array({ maxLength: 20 }))), async (data) => {
    const form = new FormData();
    for (const [key, value] of Object.entries(data)) {
      if (typeof value === 'string') form.append(key, value);
      else form.append(key, Buffer.from(value), `${key}.bin`);
    }
    await axios.post(webMock.baseURL, form);
    const posts = webMock.assert.post('/');
    for (const [key, value] of Object.entries(data)) {
      const isField = typeof value === 'string';
      const sent = (it) =>
        isField ? posts.withFormData(key, it) : posts.withFile(key, { filename: `${key}.bin`, content: it });
      expect(outcomeOf(sent(value))).toBe('holds');
      expect(outcomeOf(sent(isField ? changed(value) : Uint8Array.of(...value, 0)))).toBe('misses');
    }
    for (const key of NAMES) {
      expect([outcomeOf(posts.withFormData(key)), outcomeOf(posts.withoutFormData(key))]).toEqual(
        key in data ? ['holds', 'misses'] : ['misses', 'holds'],
      );
    }
  });
});

test('multipart inside multipart', ({ webMock }) => {
  webMock.stubRequest('*', '*');
  const { tree } = fc.letrec((tie) => ({ tree: listOf(fc.oneof({ maxDepth: 4 }, text, tie('tree'))) }));
  const encode = (parts) => {
    const form = new FormData();
    for (const part of parts) {
      const [content, contentType] = typeof part === 'string' ? [part, 'application/http'] : encode(part);
      form.append('part', content, { contentType });
    }
    return [form.getBuffer(), `multipart/mixed; boundary=${form.getBoundary()}`];
  };
  return forAll(webMock, tree, async (parts) => {
    const [body, type] = encode(parts);
    await axios.post(webMock.baseURL, body, { headers: { 'content-type': type } });
    const sent = (content) => webMock.assert.post('/').withPart({ content, contentType: 'application/http' });
    for (const leaf of parts.flat(Infinity))
      expect([outcomeOf(sent(leaf)), outcomeOf(sent(changed(leaf)))]).toEqual(['holds', 'misses']);
  });
});

const wsdlFor = (
  address,
) => `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:t="urn:t" xmlns:x="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t">
    <message name="Item"><part name="Key" type="x:string"/><part name="Tag" type="x:string"/></message>
    <portType name="Port"><operation name="Put"><input message="t:Item"/></operation></portType>
    <binding name="Binding" type="t:Port">
      <soap:binding style="rpc" transport="http://schemas.xmlsoap.org/soap/http"/>
      <operation name="Put"><soap:operation soapAction="urn:Put"/><input><soap:body use="literal"/></input></operation>
    </binding>
    <service name="Store"><port name="Port" binding="t:Binding"><soap:address location="${address}"/></port></service>
  </definitions>`;

test.for([false, true])('the soap client, with MTOM: %s', async (forceMTOM, { webMock }) => {
  webMock
    .stubRequest('GET', '/wsdl')
    .toRespond()
    .withXML(wsdlFor(webMock.urlFor('soap')));
  webMock.stubRequest('POST', '/soap').toRespond(202);
  const client = await soap.createClientAsync(webMock.urlFor('wsdl'));
  client.setSecurity(new soap.WSSecurity('user', 'dummy', { hasNonce: true }));

  await forAll(
    webMock,
    fc.record({ Key: text, Tag: listOf(text) }),
    async (item) => {
      await client.PutAsync(item, { forceMTOM });
      const envelope = client.lastRequest;
      webMock.resetHistory();
      await client.PutAsync({ Tag: item.Tag.toReversed(), Key: item.Key }, { forceMTOM });

      const posts = webMock.assert.post('/soap').withHeader('Content-Type', forceMTOM ? /^multipart/ : /xml/);
      const ignore = ['//Nonce', '//Timestamp', '//Created', '//UsernameToken/@Id'];
      expect(
        outcomeOf(posts.withXML('//Key', item.Key).withXML('count(//Tag[not(*)])', item.Tag.length)),
      ).toBe('holds');
      expect(outcomeOf(posts.withXML('//Key', `${item.Key} `))).toBe('misses');
      expect(outcomeOf(posts.withXMLBody(envelope, { ignore, anyOrder: true }))).toBe('holds');
      expect(outcomeOf(posts.withXMLBody(envelope, { ignore }))).toBe('misses');
      expect(
        outcomeOf(posts.withXMLBody(envelope.replace('</Key>', ' </Key>'), { ignore, anyOrder: true })),
      ).toBe('misses');
    },
    30,
  );
});
