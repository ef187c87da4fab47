// Runs in a process of its own, since the other library patches it for good. It does the steps that its arguments name,
// and after each prints who answers for our origin, and for the other library's.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { WebMock } from '../../../../dist/index.js';

const [library, scheme, ...steps] = process.argv.slice(2);
// Neither origin has a server that answers. Whatever gets past both libraries is counted here.
let escaped = 0;
async function origin() {
  const server = net
    .createServer((socket) => {
      escaped++;
      // Not at once: Node 20's first fetch hangs if its connection closes before its parser is compiled.
      socket.on('error', () => {}).once('data', () => socket.destroy());
    })
    .unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `${scheme}://localhost:${server.address().port}`;
}
const [ours, theirs] = [await origin(), await origin()];

async function startNock(name) {
  const { default: nock } = await import(name);
  if (!nock.isActive()) nock.activate();
  nock(theirs).persist().get('/').reply(200, 'theirs');
  return () => nock.restore();
}

async function startMSW(name) {
  const [{ http: handlers, HttpResponse }, { setupServer }] = [
    await import(name),
    await import(`${name}/node`),
  ];
  const server = setupServer(handlers.get(theirs, () => HttpResponse.text('theirs')));
  server.listen({ onUnhandledRequest: 'bypass', onUnhandledFrame: 'bypass' });
  return () => server.close();
}

const clients = [
  async (url) => (await fetch(url)).text(),
  async (url) => {
    // nock 14 tells of one error twice.
    const request = (scheme === 'https' ? https : http).get(url).on('error', () => {});
    const [response] = await once(request, 'response');
    return (await response.toArray()).join('');
  },
];

const webMock = await WebMock.start();
webMock.stubRequest('GET', '/').toRespond().withBody('ours');
const undo = {};
const lines = [];
for (const step of steps) {
  if (step === 'we') undo.we = webMock.intercept(ours);
  else if (step === 'they') undo.they = await (library.startsWith('nock') ? startNock : startMSW)(library);
  else if (step === 'block') webMock.blockNetwork({ loopback: false });
  else await undo[step.slice(1)]();
  const before = escaped;
  const answers = [];
  for (const url of [ours, theirs])
    for (const call of clients) answers.push(await call(url).catch(() => '-'));
  lines.push({ answers: answers.join(' '), escaped: escaped - before });
}
await webMock.stop().catch(() => {});
console.log(JSON.stringify(lines));
process.exit();
