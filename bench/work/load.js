// Keeps 16 connections busy, each with one request at a time, and prints how many were answered.
// It uses bare sockets, so that the server and not this client sets the pace.
import assert from 'node:assert/strict';
import { connect } from 'node:net';

const [port, shape, count, ms] = process.argv.slice(2);
const CONNECTIONS = 16;
const HEADERS = `Host: 127.0.0.1:${port}\r\nConnection: keep-alive\r\nAccept: */*\r\nUser-Agent: bench\r\n`;

function requestFor(id) {
  if (shape !== 'field' && shape !== 'graphql')
    return `GET /items/${id}${shape === 'template' ? '/a' : ''} HTTP/1.1\r\n${HEADERS}\r\n`;
  const body = JSON.stringify(
    shape === 'field' ? { id, name: 'a small request' } : { query: `query Get${id} { id }` },
  );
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
      const body = shape === 'graphql' ? `{"data":{"id":${id}}}` : `{"id":${id}}`;
      assert.ok(received.endsWith(`\r\n\r\n${body}`), received);
      received = '';
      answered++;
      sendNext();
    },
  };
  const socket = connect({ port: Number(port), host: '127.0.0.1', noDelay: true, onread }, sendNext);
}

setTimeout(() => {
  console.log(answered);
  process.exit();
}, Number(ms));
