// The client of `peak-memory.js`. Sends one body, and prints the response.
import { connect } from 'node:net';
import { BODIES } from '../bodies.js';

const [subject, name, mebibytes, port] = process.argv.slice(2);
const { write, headers, chunkBytes } = BODIES[name];
const body = Buffer.from(write(mebibytes * 2 ** 20));
// A bare server keeps a Buffer for each chunk, which would make it an easy mark.
const size = (subject === 'bare' ? undefined : chunkBytes) ?? body.length;

const lines = Object.entries({ ...headers, host: 'a', connection: 'close', 'transfer-encoding': 'chunked' });
const socket = connect(port, '127.0.0.1');
socket.pipe(process.stdout);
let pending = `POST / HTTP/1.1\r\n${lines.map((line) => `${line.join(': ')}\r\n`).join('')}\r\n`;
for (let at = 0; at < body.length; at += size) {
  const chunk = body.toString('latin1', at, at + size);
  pending += `${chunk.length.toString(16)}\r\n${chunk}\r\n`;
  if (pending.length < 65_536) continue;
  await new Promise((resolve) => socket.write(pending, 'latin1', resolve));
  pending = '';
}
socket.write(`${pending}0\r\n\r\n`, 'latin1');
