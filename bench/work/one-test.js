// Prints the milliseconds of the first test in this process, import included, and of a warm one.
import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { median } from '../statistics.js';

const [subject, repeats, client, sharing, origin] = process.argv.slice(2);

// Each loads a client, which every subject needs alike, and gives its way to get a customer.
const CLIENTS = {
  async fetch() {
    await (await fetch('data:,')).text();
    return (baseURL, id) => fetch(`${baseURL}/v1/customers/${id}`).then((response) => response.json());
  },
  async agent() {
    await CLIENTS.fetch();
    const https = (await import('node:https')).default;
    return (baseURL, id) =>
      new Promise((resolve, reject) =>
        https.get(`${baseURL}/v1/customers/${id}`, { agent: new https.Agent() }, resolve).on('error', reject),
      ).then(json);
  },
  async stripe() {
    const Stripe = (await import('stripe')).default;
    const stripe = new Stripe('sk_test_dummy', { host: 'localhost', port: new URL(origin).port });
    return (_baseURL, id) => stripe.customers.retrieve(String(id));
  },
};
const get = await CLIENTS[client]();

let shared;
async function oneTest({ start }) {
  const server = sharing === 'shared' ? (shared ??= await start(origin)) : await start(origin);
  for (let id = 0; id < 5; id++) await server.stub(`/v1/customers/${id}`, { id });
  assert.equal((await get(server.baseURL, 3)).id, 3);
  assert.ok(await server.wasRequested('/v1/customers/3'));
  await (shared ? server.reset() : server.stop());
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
