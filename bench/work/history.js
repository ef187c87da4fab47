// Prints what a history of small requests costs: memory, and the time of assertions over it.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { WebMock } from '../../dist/index.js';
import { memoryInUse } from '../memory-in-use.js';

const count = Number(process.argv[2]);
const webMock = await WebMock.start();

/** Sends JSON requests with the headers of fetch, each with a path, a header and a body of its own. */
async function fill(total) {
  webMock.stubRequest('POST', '/orders/:id').toRespond(204);
  const socket = connect(webMock.port, '127.0.0.1').resume();
  for (let id = 0; id < total; id++) {
    const body = JSON.stringify({ id, sku: 'A1', qty: 2 });
    socket.write(
      `POST /orders/${id} HTTP/1.1\r\nhost: 127.0.0.1\r\nconnection: keep-alive\r\ncontent-type: application/json\r\n` +
        `x-request-id: request-${id}\r\naccept: */*\r\naccept-language: *\r\nsec-fetch-mode: cors\r\nuser-agent: node\r\n` +
        `accept-encoding: gzip, deflate\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
    );
    if (id % 100 === 99) await new Promise((resolve) => socket.once('data', resolve));
  }
  await webMock.assert.post(`/orders/${total - 1}`).wasRequestedWithin(60_000);
  await webMock.idle();
  socket.destroy();
}

function timed(run) {
  const begin = performance.now();
  run();
  return performance.now() - begin;
}

function assertions(total) {
  const orders = webMock.assert.post('/orders/:id');
  return {
    byPath: timed(() => webMock.assert.post('/orders/7').wasRequestedOnce()),
    byJSON: timed(() => orders.withJSON('id', total - 1).wasRequestedOnce()),
    failing: timed(() => assert.throws(() => orders.withJSON('id', -1).wasRequested(), /Closest/)),
  };
}

// A first round compiles the code, which would otherwise count as memory kept.
await fill(2000);
assertions(2000);
webMock.reset();

const empty = await memoryInUse();
await fill(count);
const bytesEach = ((await memoryInUse()) - empty) / count;
const times = assertions(count);
webMock.reset();
const bytesEachAfterReset = ((await memoryInUse()) - empty) / count;
await webMock.stop();
console.log(JSON.stringify({ bytesEach, bytesEachAfterReset, ...times }));
