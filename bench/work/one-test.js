// Prints the milliseconds of the first test in this process, import included, and of a warm one.
import assert from 'node:assert/strict';
import { median } from '../median.js';

const [subject, repeats] = process.argv.slice(2);

async function oneTest({ start }) {
  const server = await start();
  for (let id = 0; id < 5; id++) await server.stub(`/items/${id}`, { id });
  const response = await fetch(`${server.baseURL}/items/3`);
  assert.equal((await response.json()).id, 3);
  assert.ok(await server.wasRequested('/items/3'));
  await server.stop();
}

async function timed(run) {
  const begin = performance.now();
  await run();
  return performance.now() - begin;
}

// Loads fetch, which every subject needs alike.
await (await fetch('data:,')).text();

let module;
const first = await timed(async () => oneTest((module = await import(`../subjects/${subject}.js`))));
const times = [];
for (let i = 0; i < Number(repeats) * 2; i++) times.push(await timed(() => oneTest(module)));
console.log(JSON.stringify({ first, warm: median(times.slice(Number(repeats))) }));
process.exit();
