// Prints the megabytes by which one body raises a server's peak memory. The client is another process.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { WebMock } from '../../dist/index.js';
import { BODIES } from '../bodies.js';

const [subject, name, mebibytes] = process.argv.slice(2);
const { condition, read } = BODIES[name];

async function startWebMock() {
  const webMock = await WebMock.start();
  condition(webMock.stubRequest('POST', '/')).toRespond(204);
  return webMock.port;
}

async function startBare() {
  const server = createServer(async (request, response) => {
    read(Buffer.concat(await request.toArray()));
    response.writeHead(204).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

const port = await (subject === 'bare' ? startBare() : startWebMock());
const client = fileURLToPath(new URL('send-body.js', import.meta.url));
const before = process.memoryUsage.rss();
const { stdout } = await promisify(execFile)(process.execPath, [client, subject, name, mebibytes, port]);
assert.match(stdout, /^HTTP\/1.1 204/);
console.log(JSON.stringify((process.resourceUsage().maxRSS * 1024 - before) / 1e6));
process.exit();
