// Prints the bytes kept for each server that was started, used and stopped, and how many of the servers are not freed.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { WebMock } from '../../dist/index.js';
import { memoryInUse } from '../memory-in-use.js';

const count = Number(process.argv[2]);

// Not through fetch, which keeps a pool for each port that it has seen.
async function useServers(total, note = () => {}) {
  for (let i = 0; i < total; i++) {
    const webMock = await WebMock.start();
    webMock.stubRequest('GET', '/').toRespond().withJSON({ i });
    const answer = await connect(webMock.port, '127.0.0.1').end('GET / HTTP/1.1\r\n\r\n').toArray();
    assert.ok(answer.join('').endsWith(`{"i":${i}}`));
    webMock.assert.get('/').wasRequested();
    await webMock.stop();
    note(webMock);
  }
}

await useServers(count);
const before = await memoryInUse();
await useServers(count);
const bytesEach = ((await memoryInUse()) - before) / count;

const references = [];
await useServers(count, (webMock) => references.push(new WeakRef(webMock)));
await memoryInUse();
console.log(JSON.stringify({ bytesEach, alive: references.filter((it) => it.deref()).length }));
