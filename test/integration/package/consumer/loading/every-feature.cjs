const assert = require('node:assert/strict');

const DOCUMENT = {
  openapi: '3.1.0',
  paths: {
    '/code': {
      get: {
        operationId: 'code',
        responses: {
          200: { content: { 'application/json': { schema: { type: 'string', pattern: '^a{3}$' } } } },
        },
      },
    },
  },
};

/** Uses the parts that are loaded on first use: features, and the dependencies of conditions and responses. */
module.exports = async function useEveryFeature(WebMock) {
  const real = await WebMock.start();
  const webMock = await WebMock.start();
  const send = async (path, init) => (await fetch(webMock.urlFor(path), init)).text();
  const post = (path, body) => send(path, { method: 'POST', body });
  try {
    webMock.stubRequest('POST', '/xml').withXML('/a').toRespond().withXML({ b: 1 });
    assert.match(await post('xml', '<a/>'), /<b>1<\/b>/);

    webMock
      .stubRequest('POST', '/json{/:id}')
      .withJSON('$..n', 9007199254740993n)
      .toRespond()
      .withBody('big');
    assert.equal(await post('json', '{"n":9007199254740993}'), 'big');

    webMock.useGraphQLSchema('type Query { a: Int }');
    webMock.stubGraphQL('{ a }').toRespond().withData({ a: 1 });
    assert.equal(await send('graphql?query={a}'), '{"data":{"a":1}}');

    webMock.stubRequest('GET', '/chat').toAcceptWebSocket();
    real.stubRequest('GET', '/real').toRespond().withBody('real');
    webMock.stubRequest('GET', '/real').toPassThrough(real.baseURL);
    assert.equal(await send('real'), 'real');

    webMock.reset();
    webMock.intercept('https://api.test');
    webMock.useOpenAPI(DOCUMENT).stub('code');
    assert.equal(await (await fetch('https://api.test/code')).json(), 'aaa');
  } finally {
    await Promise.all([real.stop(), webMock.stop()]);
  }
};
