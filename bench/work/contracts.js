// Prints the milliseconds of some work with a contract, and those of the work that it is compared with.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebMock } from '../../dist/index.js';
import { largeDocument } from '../large-document.js';
import { median } from '../statistics.js';

const [work, scale] = [process.argv[2], Number(process.argv[3])];
const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));

async function medianOf(repeats, run) {
  const times = [];
  for (let i = 0; i < repeats * 2; i++) {
    const begin = performance.now();
    await run(i);
    times.push(performance.now() - begin);
  }
  return median(times.slice(repeats));
}

async function oneTest(declare, path, body) {
  const webMock = await WebMock.start();
  declare(webMock);
  const init = body && { method: 'POST', body, headers: { 'content-type': 'application/json' } };
  const response = await fetch(webMock.urlFor(path), init);
  assert.ok(response.ok, await response.text());
  await webMock.stop();
}

function save(name, write) {
  writeFileSync(join(folder, name), write(largeDocument(scale)));
  return join(folder, name);
}

const asJSON = (document) => JSON.stringify(document, null, 2);
const tenfold = async (base, timeOf) => ({
  base: await timeOf(base * scale),
  time: await timeOf(base * scale * 10),
});

const WORK = {
  async stubAll() {
    const file = save('api.json', asJSON);
    const plain = (webMock) => webMock.stubRequest('GET', '/v1/things7/:id').toRespond().withJSON({});
    const timeOf = (declare) => medianOf(300 * scale, () => oneTest(declare, '/v1/things7/a'));
    await timeOf(plain);
    return { time: await timeOf((webMock) => webMock.useOpenAPI(file).stubAll()), base: await timeOf(plain) };
  },
  yaml() {
    const open = `const webMock = new (require(process.argv[1]).WebMock)(); const begin = performance.now();
      webMock.useOpenAPI(process.argv[2]); console.log(performance.now() - begin)`;
    const require = createRequire(import.meta.url);
    const timeOf = (file) =>
      Number(
        execFileSync(process.execPath, ['-e', open, require.resolve('../../dist/index.cjs'), file], {
          env: { TMPDIR: folder },
        }),
      );
    const yaml = save('api.yaml', (document) => require('js-yaml').dump(document));
    timeOf(yaml);
    return { time: timeOf(yaml), base: timeOf(save('api.json', asJSON)) };
  },
  unique: () =>
    tenfold(1000, (length) => {
      const requestBody = { content: { 'application/json': { schema: { uniqueItems: true } } } };
      const document = { openapi: '3.1.0', paths: { '/': { post: { requestBody } } } };
      const body = JSON.stringify(Array.from({ length }, (_, id) => ({ id })));
      return medianOf(5, () => oneTest((webMock) => webMock.useOpenAPI(document).stubAll(), '/', body));
    }),
  selection: () =>
    tenfold(1000, (length) => {
      const names = Array.from({ length }, (_, i) => `field${i}`);
      const data = Object.fromEntries(names.map((name) => [name, 1]));
      const bodyOf = (i) => JSON.stringify({ query: `query Large { ${names.join(' ')} } # ${i}` });
      return medianOf(5, (i) =>
        oneTest((webMock) => webMock.stubGraphQL('Large').toRespond().withData(data), '/', bodyOf(i)),
      );
    }),
};

console.log(JSON.stringify(await WORK[work]()));
rmSync(folder, { recursive: true });
