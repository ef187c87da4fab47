// Calls the URL in its query again and again, and answers with the median milliseconds of a warm call.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { median } from '../statistics.js';

const repeats = Number(process.env.REPEATS);

createServer(async (request, response) => {
  const url = request.url.slice('/?'.length);
  const times = [];
  for (let i = 0; i < repeats * 2; i++) {
    const begin = performance.now();
    assert.equal((await (await fetch(url)).json()).id, 7);
    times.push(performance.now() - begin);
  }
  response.end(String(median(times.slice(repeats))));
}).listen(Number(process.argv[2]), '127.0.0.1');
