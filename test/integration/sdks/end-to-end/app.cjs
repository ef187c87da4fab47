// An app that knows nothing of webmocks. Each path asks the API in another way, and shows the answer.
const { execFile, execFileSync } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const https = require('node:https');
const { text } = require('node:stream/consumers');
const { promisify } = require('node:util');
const { Worker } = require('node:worker_threads');
const axios = require('axios');
const Stripe = require('stripe');
const { WebSocket, WebSocketServer } = require('ws');

const { API, PORT } = process.env;
const URL_OF_CALL = `${API}/v1/customers/me`;
const nameAt = async (url, init) => {
  const response = await fetch(url, init);
  return response.ok ? (await response.json()).name : `${response.status} ${await response.text()}`;
};
const PRINT_NAME = `fetch('${URL_OF_CALL}').then(async (it) => (it.ok ? (await it.json()).name : it.status))`;

// Few sockets, so that the tests share them and wait for them.
const httpsAgent = new https.Agent({ keepAlive: true, maxSockets: 2 });
const stripe = new Stripe('sk_test_dummy', { host: 'localhost', port: new URL(API).port });
const atStartUp = nameAt(URL_OF_CALL);
let late, pooled, session;

const ROUTES = {
  fetch: () => nameAt(URL_OF_CALL),
  axios: async () => (await axios.get(URL_OF_CALL, { httpsAgent, proxy: false })).data.name,
  sdk: async () => (await stripe.customers.retrieve('me')).name,
  http2: async () =>
    JSON.parse(await text((session ??= http2.connect(API)).request({ ':path': '/v1/customers/me' }))).name,
  self: async () => (await fetch(`http://127.0.0.1:${PORT}/fetch`)).text(),
  body: (request) => new Promise((resolve) => request.resume().on('end', () => resolve(nameAt(URL_OF_CALL)))),
  child: async () =>
    (
      await promisify(execFile)(process.execPath, ['-e', `${PRINT_NAME}.then(console.log)`], { env: {} })
    ).stdout.trim(),
  sync: () => String(execFileSync(process.execPath, ['-e', `${PRINT_NAME}.then(console.log)`])).trim(),
  thread: async () =>
    (
      await once(
        new Worker(`${PRINT_NAME}.then((it) => require('node:worker_threads').parentPort.postMessage(it))`, {
          eval: true,
        }),
        'message',
      )
    )[0],
  async pool() {
    const code = `const { parentPort } = require('node:worker_threads'); parentPort.on('message', () => ${PRINT_NAME}.then((it) => parentPort.postMessage(it)))`;
    (pooled ??= new Worker(code, { eval: true })).postMessage('work');
    return (await once(pooled, 'message'))[0];
  },
  socket: async () => (await once(new WebSocket(`${API}/feed`), 'message'))[0],
  start: () => atStartUp,
  hold() {
    let release;
    late = { answer: new Promise((resolve) => (release = resolve)).then(ROUTES.fetch), release };
  },
  release: () => (late.release(), late.answer),
  relay: (request) =>
    nameAt(decodeURIComponent(request.url.split('?')[1]), {
      headers: { seen: JSON.stringify([request.headers, request.rawHeaders, request.headersDistinct]) },
    }),
  '': () => '',
};

const server = http.createServer(async (request, response) => {
  const route = ROUTES[/\w*/.exec(request.url.slice(1))[0]];
  const answer = await Promise.resolve(route?.(request)).catch(
    (error) => `${error.cause?.code} ${error.cause?.message ?? error.message}`,
  );
  response.setHeader('Content-Type', 'text/html').end(String(answer ?? ''));
});
new WebSocketServer({ server }).on('connection', async (socket) => socket.send(await ROUTES.fetch()));
server.listen(PORT, '127.0.0.1');
