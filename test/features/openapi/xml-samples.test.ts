import { expect, test } from 'vitest';
import { statusOf, textOf } from '../../support/client.js';
import { documentOf, INTEGER, object, problems, ref, STRING } from '../../support/openapi.js';
import { webMock } from '../../support/server.js';

const as = (xml, schema = STRING) => ({ ...schema, xml });
const doc = (properties) => as({ name: 'doc' }, object(properties));
const list = (items = STRING) => ({ type: 'array', items });
const schemas = {
  Pet: object({ id: as({ attribute: true }, INTEGER) }),
  Pets: list(object({ id: INTEGER })),
  Content: as({ nodeType: 'none' }, object({ html: as({ nodeType: 'cdata' }, { const: '<b>]]>' }) })),
};

function serve(openapi, schema) {
  const paths = { '/': { get: { responses: { 200: { content: { 'application/xml': { schema } } } } } } };
  webMock.useOpenAPI(documentOf(paths, { openapi, components: { schemas } })).stubAll();
}

test.each([
  [
    doc({ id: as({ nodeType: 'attribute' }, INTEGER), v: as({ nodeType: 'text' }, { const: 'a<b' }) }),
    '<doc id="1">a&lt;b</doc>',
  ],
  [doc({ a: as({ name: 'ignored' }, list()) }), '<doc><a>string</a></doc>'],
  [doc({ a: as({ nodeType: 'element' }, list(as({ name: 'b' }))) }), '<doc><a><b>string</b></a></doc>'],
  [doc({ a: as({ nodeType: 'element', name: 'b' }, list()) }), '<doc><b><b>string</b></b></doc>'],
  [doc({ a: as({ nodeType: 'none' }, object({ b: INTEGER })) }), '<doc><b>1</b></doc>'],
  [doc({ owned: ref('Pet') }), '<doc><Pet id="1"/></doc>'],
  [doc({ owned: as({ nodeType: 'element' }, ref('Pet')) }), '<doc><owned><Pet id="1"/></owned></doc>'],
  [as({ nodeType: 'element', name: 'Page' }, ref('Content')), '<Page><![CDATA[<b>]]]]><![CDATA[>]]></Page>'],
  [
    as(
      { nodeType: 'element', name: 'p' },
      {
        type: 'array',
        prefixItems: [as({ nodeType: 'text' }), as({ name: 'n' }, INTEGER), as({ nodeType: 'text' })],
      },
    ),
    '<p>string<n>1</n>string</p>',
  ],
  [
    doc({ a: as({ nodeType: 'attribute' }, { type: 'null' }), b: { type: 'null' } }),
    '<doc><b xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"/></doc>',
  ],
])('in OpenAPI 3.2, schema %# is laid out by its node types', async (schema, xml) => {
  serve('3.2.0', schema);
  expect(await textOf()).toBe(xml);
});

test.each([
  [doc({ owned: ref('Pet') }), '<doc><owned id="1"/></doc>'],
  [ref('Pets'), '<Pets><item><id>1</id></item></Pets>'],
  [doc({ a: as({ wrapped: true }, list(as({ name: 'b' }))) }), '<doc><a><b>string</b></a></doc>'],
  [
    as(
      { name: 'doc', prefix: 'p', namespace: 'urn:p' },
      object({ a: as({ prefix: 'p' }), b: as({ namespace: 'urn:b' }), c: as({ prefix: 'unbound' }) }),
    ),
    '<p:doc xmlns:p="urn:p"><p:a>string</p:a><b xmlns="urn:b">string</b><c>string</c></p:doc>',
  ],
])('in OpenAPI 3.0, schema %# is laid out by its names and namespaces', async (schema, xml) => {
  serve('3.0.3', schema);
  expect(await textOf()).toBe(xml);
});

test.each([
  [doc({ 'a b': STRING }), "'a b' cannot be a name in XML"],
  [doc({ a: as({ nodeType: 'comment' }) }), "'comment' is no nodeType"],
])('schema %# has no sample in XML', async (schema, problem) => {
  serve('3.2.0', schema);
  expect(await statusOf()).toBe(500);
  expect(problems()).toContain(problem);
});
