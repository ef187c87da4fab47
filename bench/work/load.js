// Keeps 16 connections busy, each with one request at a time, and prints the requests a second.
// It uses bare sockets, so that the server and not this client sets the pace.
import assert from 'node:assert/strict';
import { connect } from 'node:net';

const [port, shape, count, ms] = process.argv.slice(2);
const CONNECTIONS = 16;
const HEADERS = `Host: 127.0.0.1:${port}\r\nConnection: keep-alive\r\nAccept: */*\r\nUser-Agent: bench\r\n`;

function requestFor(id) {
  if (shape !== 'field')
    return `GET /items/${id}${shape === 'template' ? '/a' : ''} HTTP/1.1\r\n${HEADERS}\r\n`;
  const body = JSON.stringify({ id, name: 'a small request' });
  return `POST /rpc HTTP/1.1\r\n${HEADERS}Content-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
}

let sent = 0;
let answered = 0;

for (let i = 0; i < CONNECTIONS; i++) {
  let id;
  let received = '';
  const sendNext = () => {
    // A stride that visits every stub, in no order that favours one.
    id = (sent++ * 7919) % Number(count);
    socket.write(requestFor(id), 'latin1');
  };
  const onread = {
    buffer: Buffer.alloc(4096),
    callback(length, bytes) {
      received += bytes.toString('latin1', 0, length);
      assert.ok(received.startsWith('HTTP/1.1 200'), received);
      if (!received.endsWith('}')) return;
      assert.ok(received.endsWith(`\r\n\r\n{"id":${id}}`), received);
      received = '';
      answered++;
      sendNext();
    },
  };
  const socket = connect({ port: Number(port), host: '127.0.0.1', noDelay: true, onread }, sendNext);
}

// The first third is warm-up.
setTimeout(
  () => {
    const [before, begin] = [answered, performance.now()];
    setTimeout(() => {
      console.log(((answered - before) / (performance.now() - begin)) * 1000);
      process.exit();
    }, Number(ms));
  },
  Number(ms) / 2,
);
