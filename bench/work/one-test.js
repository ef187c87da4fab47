// Prints the milliseconds of the first test in this process, import included, and of a warm one.
import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { median } from '../statistics.js';

const [subject, repeats, client, origin] = process.argv.slice(2);

// Loads the client, which every subject needs alike.
await (await fetch('data:,')).text();
const https = client === 'agent' ? (await import('node:https')).default : undefined;

const get = (url) =>
  https
    ? new Promise((resolve, reject) =>
        https.get(url, { agent: new https.Agent() }, resolve).on('error', reject),
      ).then(json)
    : fetch(url).then((response) => response.json());

async function oneTest({ start }) {
  const server = await start(origin);
  for (let id = 0; id < 5; id++) await server.stub(`/items/${id}`, { id });
  assert.equal((await get(`${server.baseURL}/items/3`)).id, 3);
  assert.ok(await server.wasRequested('/items/3'));
  await server.stop();
}

async function timed(run) {
  const begin = performance.now();
  await run();
  return performance.now() - begin;
}

let module;
const first = await timed(async () => oneTest((module = await import(`../subjects/${subject}.js`))));
const times = [];
for (let i = 0; i < Number(repeats) * 2; i++) times.push(await timed(() => oneTest(module)));
console.log(JSON.stringify({ first, warm: median(times.slice(Number(repeats))) }));
process.exit();
