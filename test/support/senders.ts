import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import * as undici from 'undici';
import { onTestFinished } from 'vitest';
import { lookup } from './origin.js';

// Each gives a function that begins a POST before it returns, and resolves when that has ended, however it has.

const ended = (emitter) => new Promise((resolve) => emitter.on('error', () => {}).on('close', resolve));

function byNodeHTTP(origin, options) {
  const module = origin.startsWith('https') ? https : http;
  const agent = options.agent ?? new module.Agent({ keepAlive: true });
  onTestFinished(() => void (agent && agent.destroy()));
  return (path, body = '', signal = undefined) => {
    const request = module.request(origin + path, { method: 'POST', lookup, signal, ...options, agent });
    return ended(request.on('response', (response) => response.resume()).end(body));
  };
}

export const SENDERS = {
  fetch:
    (origin) =>
    (path, body = '', signal = undefined) =>
      fetch(origin + path, { method: 'POST', body, signal })
        .then((response) => response.text())
        .catch(() => {}),
  undici(origin) {
    const pool = new undici.Pool(origin, { connect: { lookup } });
    onTestFinished(() => pool.destroy());
    return (path, body = '', signal = undefined) =>
      pool
        .request({ method: 'POST', path, body, signal })
        .then((response) => response.body.text())
        .catch(() => {});
  },
  'node:http': (origin) => byNodeHTTP(origin, {}),
  'node:http with no pool': (origin) => byNodeHTTP(origin, { agent: false }),
  'node:http with a Host of its own': (origin) =>
    byNodeHTTP(origin, { headers: { host: 'app.test' }, servername: 'localhost' }),
  'node:http2'(origin) {
    let session;
    onTestFinished(() => void session?.destroy());
    return (path, body = '', signal = undefined) => {
      session ??= http2.connect(origin, { lookup }).on('error', () => {});
      return ended(session.request({ ':method': 'POST', ':path': path }, { signal }).resume().end(body));
    };
  },
};
