// Keeps 16 WebSockets busy, each with one message at a time, and prints how many were answered.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import WebSocket from 'ws';

const [port, , , ms] = process.argv.slice(2);
const MESSAGE = '{"type":"ping","id":7}';

const sockets = Array.from({ length: 16 }, () => new WebSocket(`ws://127.0.0.1:${port}/echo`));
await Promise.all(sockets.map((socket) => once(socket, 'open')));

let answered = 0;
for (const socket of sockets) {
  socket.on('message', (data) => {
    assert.equal(String(data), MESSAGE);
    answered++;
    socket.send(MESSAGE);
  });
  socket.send(MESSAGE);
}
setTimeout(() => {
  console.log(answered);
  process.exit();
}, Number(ms));
