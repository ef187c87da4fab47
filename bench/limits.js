// Each limit of the manual, with a usual size and a test at any size. A test gets a started server, and gives the work to time.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import WebSocket from 'ws';
import { WebMock } from '../dist/index.js';
import { largeDocument } from './large-document.js';

const MEBIBYTE = 2 ** 20;
const range = (length, make) => Array.from({ length }, (_, i) => make(i));

/** A request that has to meet a condition to be answered. */
const matched = (condition, init) => (webMock) => {
  condition(webMock.stubRequest('POST', '/')).toRespond(204);
  return async () => assert.equal((await fetch(webMock.baseURL, { method: 'POST', ...init })).status, 204);
};

function temporaryFile(name) {
  const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  return join(folder, name);
}

function multipart(count) {
  const parts = range(count, (i) => `--b\r\nContent-Disposition: form-data; name="f${i}"\r\n\r\n${i}\r\n`);
  return {
    body: `${parts.join('')}--b--\r\n`,
    headers: { 'content-type': 'multipart/form-data; boundary=b' },
  };
}

const message = (mebibytes) => async (webMock) => {
  webMock.stubRequest('GET', '/').toAcceptWebSocket().stubMessage().withBody(/z$/).toReply('seen');
  const client = new WebSocket(webMock.baseURL).on('error', () => {});
  await once(client, 'open');
  const text = `${'a'.repeat(mebibytes * MEBIBYTE)}z`;
  return async () => {
    client.send(text);
    await once(client, 'message');
  };
};

const recorded = (mebibytes) => async (webMock) => {
  const real = await WebMock.start();
  real
    .stubRequest('GET', '/')
    .toRespond()
    .withJSON(range(mebibytes * 40_000, (id) => ({ id, name: 'abc' })));
  webMock.useRecording(temporaryFile('large.har'), { record: 'all', upstream: real.baseURL });
  return async () => {
    await (await fetch(webMock.baseURL)).arrayBuffer();
    await webMock.stop();
  };
};

const document = (mebibytes) => (webMock) => {
  const file = temporaryFile('api.json');
  writeFileSync(file, JSON.stringify(largeDocument(Math.ceil(mebibytes / 5))));
  return async () => {
    webMock.useOpenAPI(file).stubAll();
    assert.equal((await fetch(webMock.urlFor('v1/things7/a'))).status, 200);
  };
};

/** Fills a history, and then sends as many requests again, each of which drops the oldest. */
const fullHistory = (maxHistory) => async () => {
  const webMock = await WebMock.start({ maxHistory });
  webMock.stubRequest('GET', '/').toRespond(204);
  const { history } = webMock;
  const hundred = `${'GET / HTTP/1.1\r\n\r\n'.repeat(99)}GET / HTTP/1.1\r\nConnection: close\r\n\r\n`;
  const fill = async () => {
    for (let sent = 0; sent < maxHistory; sent += 100)
      await connect(webMock.port, '127.0.0.1').end(hundred).toArray();
  };
  await fill();
  return async () => {
    await fill();
    assert.equal(history.length, maxHistory);
    await webMock.stop();
  };
};

const nested = (levels) => `${'{"a":'.repeat(levels)}{"z":1}${'}'.repeat(levels)}`;
const endsInZ = (stub) => stub.withBody(/z$/);
const text = (mebibytes) => `${'a'.repeat(mebibytes * MEBIBYTE)}z`;

export const LIMITS = {
  'A text body, in MiB': [5, (n) => matched(endsInZ, { body: text(n) })],
  'A gzipped body, in MiB': [
    5,
    (n) => matched(endsInZ, { body: gzipSync(text(n)), headers: { 'content-encoding': 'gzip' } }),
  ],
  'A JSON body, in items': [
    20_000,
    (n) =>
      matched((stub) => stub.withJSON('$[*].id', n - 1), {
        body: JSON.stringify(range(n, (id) => ({ id }))),
      }),
  ],
  'An XML body, in elements': [
    5000,
    (n) =>
      matched((stub) => stub.withXML('//id', n - 1), {
        body: `<a>${range(n, (id) => `<id>${id}</id>`).join('')}</a>`,
      }),
  ],
  'A multipart body, in parts': [
    2000,
    (n) => matched((stub) => stub.withFormData(`f${n - 1}`, n - 1), multipart(n)),
  ],
  'A WebSocket message, in MiB': [5, message],
  'A head, in lines': [
    1000,
    (n) => matched((stub) => stub.withHeader(`x-${n - 1}`), { headers: range(n, (i) => [`x-${i}`, 'a']) }),
  ],
  'A full history, in requests': [3000, fullHistory],
  'Nesting in JSON, in levels': [
    99,
    (n) => matched((stub) => stub.withJSONBody(JSON.parse(nested(n))), { body: nested(n) }),
  ],
  'The same, searched with `$..`': [
    99,
    (n) => matched((stub) => stub.withJSON('$..z', 1), { body: nested(n) }),
  ],
  'Nesting in XML, in levels': [
    99,
    (n) =>
      matched((stub) => stub.withXML('//z', 1), { body: `${'<a>'.repeat(n)}<z>1</z>${'</a>'.repeat(n)}` }),
  ],
  'An integer in JSON, in digits': [
    1000,
    (n) => matched((stub) => stub.withJSON('id', BigInt('7'.repeat(n))), { body: `{"id":${'7'.repeat(n)}}` }),
  ],
  'A recorded body, in MiB': [1, recorded],
  'An OpenAPI file, in MiB': [5, document],
};
