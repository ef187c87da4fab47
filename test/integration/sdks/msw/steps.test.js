// One list of steps, run through msw's own setupServer and through ours. The origin is a real server on loopback.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, test, vi } from 'vitest';
import { setupServer } from 'webmocks/msw';
import { stepsFor } from './steps.js';
import { versions } from './versions.js';

async function startOrigin() {
  const origin = createServer((request, response) =>
    request.resume().on('end', () => response.end(request.headers['x-a'] ?? 'real')),
  );
  await once(origin.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(origin, { url: `http://127.0.0.1:${origin.address().port}` });
}

async function outcomeOf(name, msw, makeServer) {
  const [origin, gone] = [await startOrigin(), await startOrigin()];
  gone.close();
  const printed = [];
  const spies = ['warn', 'error'].map((level) =>
    vi.spyOn(console, level).mockImplementation(() => printed.push(level)),
  );
  const open = new Set();
  const listen = (handlers, options) => {
    const server = makeServer(...handlers);
    const close = server.close.bind(server);
    server.close = () => open.delete(server) && close();
    open.add(server);
    server.listen(options);
    return server;
  };
  const at = (path, { isDown } = {}) => (isDown ? gone : origin).url + path;
  try {
    const outcome = await stepsFor(msw, { listen, at, printed })[name]();
    return JSON.parse(JSON.stringify(outcome).replaceAll(origin.url.slice('http://'.length), 'origin'));
  } finally {
    for (const server of open) await server.close();
    for (const spy of spies) spy.mockRestore();
    origin.close().closeAllConnections();
  }
}

describe.each(versions)('%s', (_version, msw) => {
  test.for(Object.keys(stepsFor(msw, {})))('%s', async (name) => {
    const expected = await outcomeOf(name, msw, msw.setupServer);
    expect(await outcomeOf(name, msw, setupServer)).toEqual(expected);
  });
});
