// Each client calls a URL with its default settings, and gives the JSON that it was answered.
const { awsSettings } = require('../support/aws.cjs');

const json = async (stream) => JSON.parse((await stream.toArray()).join(''));

/** `load` is the runner's own `require`. */
module.exports = (load, scope) => ({
  ...(scope.fetch && { fetch: async (url) => (await scope.fetch(url)).json() }),
  ...(scope.XMLHttpRequest && {
    XMLHttpRequest: (url) =>
      new Promise((resolve, reject) => {
        const request = new scope.XMLHttpRequest();
        request.onload = () => resolve(JSON.parse(request.responseText));
        request.onerror = () => reject(new Error('XMLHttpRequest failed'));
        request.open('GET', url);
        request.send();
      }),
  }),
  'an own agent': (url) => {
    const { get, Agent } = load(url.startsWith('https') ? 'node:https' : 'node:http');
    return new Promise((resolve, reject) =>
      get(url, { agent: new Agent({ keepAlive: true }) }, resolve).on('error', reject),
    ).then(json);
  },
  ...Object.fromEntries(
    ['undici6', 'undici'].flatMap((name) => [
      [
        `${name}'s Pool`,
        async (url) => (await new (load(name).Pool)(url).request({ method: 'GET', path: '/' })).body.json(),
      ],
      [
        `${name}'s composed dispatcher`,
        async (url) => {
          const { Agent, interceptors, request } = load(name);
          return (await request(url, { dispatcher: new Agent().compose(interceptors.retry()) })).body.json();
        },
      ],
    ]),
  ),
  axios: async (url) => (await load('axios').get(url)).data,
  got: (url) => load('got').default(url).json(),
  'got with HTTP/2': (url) => load('got').default(url, { http2: true }).json(),
  superagent: async (url) => (await load('superagent').get(url)).body,
  Stripe: (url) => {
    const { hostname: host, port, protocol } = new URL(url);
    return load('stripe')('sk_test_dummy', { host, port, protocol: protocol.slice(0, -1) }).refunds.create({
      charge: 'ch_1',
    });
  },
  S3: async (url) => {
    const { S3 } = load('@aws-sdk/client-s3');
    return json((await new S3(awsSettings(url)).getObject({ Bucket: 'bucket', Key: 'key' })).Body);
  },
  Elasticsearch: (url) => new (load('@elastic/elasticsearch').Client)({ node: url }).info(),
  ws: (url) =>
    new Promise((resolve, reject) =>
      new (load('ws'))(url.replace('http', 'ws'))
        .on('unexpected-response', (_, response) => resolve(json(response)))
        .on('error', reject),
    ),
  'node:http2': async (url) => {
    const session = load('node:http2').connect(url);
    return json(session.request({ ':path': '/' })).finally(() => session.close());
  },
});
