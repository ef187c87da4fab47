import { expect, test } from 'vitest';
import { runNode } from '../../support/child.js';

test.each([
  ['loses its entries for HTTP/2', "process.moduleLoadList.filter((name) => !name.includes('http2'))"],
  ['is gone', 'undefined'],
])("an older HTTP/2 session does not escape if Node's list of modules %s", async (_how, list) => {
  const output = await runNode(`
    import { once } from 'node:events';
    import http2 from 'node:http2';
    import { WebMock } from 'webmocks';
    const origin = http2.createServer((request, response) => response.end('the origin'));
    await once(origin.listen(0, '127.0.0.1'), 'listening');
    const url = 'http://127.0.0.1:' + origin.address().port;
    const session = http2.connect(url).on('error', () => {});
    await session.request().toArray();
    Object.defineProperty(process, 'moduleLoadList', { value: ${list} });
    new WebMock().intercept(url);
    console.log(await session.request().toArray().then(String, (error) => error.code));
    process.exit();`);
  expect(output).toBe('ERR_WEBMOCKS_INTERCEPTED');
});

const withoutField = (name) => `
  net.Socket = class extends net.Socket {
    constructor(...args) { super(...args); delete this.${name}; }
  }`;
const withoutSymbol = (description) => `
  const { connect } = http2;
  http2.connect = (...args) => {
    const session = connect(...args);
    delete session[Object.getOwnPropertySymbols(session).find((it) => it.description === '${description}')];
    return session;
  }`;

test.each([
  ['net.Socket#_host', withoutField('_host')],
  ['net.Socket#_httpMessage', 'http.ServerResponse.prototype.assignSocket = () => {}'],
  ['socket on an HTTP/2 session', withoutSymbol('socket')],
  ['origin on an HTTP/2 session', withoutSymbol('authority')],
])('on a Node that has no %s, each rule throws and names it', async (member, change) => {
  const output = await runNode(`
    import http from 'node:http';
    import http2 from 'node:http2';
    import net from 'node:net';
    import { WebMock } from 'webmocks';
    ${change};
    const webMock = new WebMock();
    for (const add of [() => webMock.intercept('http://127.0.0.1:1'), () => webMock.blockNetwork()]) {
      try { add(); } catch (error) { console.log(error.message); }
    }`);
  expect(output.split('\n')).toEqual(Array(2).fill(expect.stringContaining(`which has no ${member}.`)));
});

test('an intercept makes no resource that outlives stop(), which a runner would report as a leak', async () => {
  const output = await runNode(`
    import { createHook } from 'node:async_hooks';
    import 'node:http2';
    import { setTimeout } from 'node:timers/promises';
    import { WebMock } from 'webmocks';
    const open = new Map();
    const init = (id, type) => /^(?:PROMISE|Timeout)$/.test(type) || open.set(id, type);
    createHook({ init, destroy: (id) => open.delete(id) }).enable();
    const webMock = await WebMock.start();
    webMock.intercept('https://api.test');
    await webMock.stop();
    for (let i = 0; i < 100 && open.size > 0; i++) await setTimeout(10);
    console.log(JSON.stringify([...open.values()]));`);
  expect(output).toBe('[]');
});
