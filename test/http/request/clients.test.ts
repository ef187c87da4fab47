import axios from 'axios';
import { gzipSync } from 'node:zlib';
import * as undici from 'undici';
import { describe, expect, test } from 'vitest';
import { runNode } from '../../support/child.js';
import { multipart, send } from '../../support/client.js';
import { webMock } from '../../support/server.js';

// Each gives `[status, text]`, and encodes a URL, a form or JSON in its own way.
const clients = {
  async fetch(url, init) {
    const response = await fetch(url, init);
    return [response.status, await response.text()];
  },
  async undici(url, { method, headers, body }) {
    if (body instanceof FormData) {
      const entries = [...body];
      body = new undici.FormData();
      for (const entry of entries) body.append(...entry);
    }
    const response = await undici.request(url, {
      dispatcher: new undici.Agent(),
      method,
      headers,
      body: body instanceof URLSearchParams ? String(body) : body,
    });
    return [response.statusCode, await response.body.text()];
  },
  async axios(url, { method, headers, body }) {
    const response = await axios({
      url,
      method,
      headers,
      data: body,
      responseType: 'text',
      validateStatus: null,
      proxy: false,
    });
    return [response.status, response.data];
  },
  async 'node:http'(url, { method, headers, body }) {
    const { pathname, search } = new URL(url);
    const content =
      body instanceof FormData
        ? await multipart(body)
        : { headers, body: body instanceof URLSearchParams ? String(body) : body };
    const { status, text } = await send({ method, path: pathname + search, ...content });
    return [status, text];
  },
  async 'a child process'(url, init) {
    const request = new Request(url, init);
    const plain = { method: request.method, headers: [...request.headers] };
    const bytes = JSON.stringify([...new Uint8Array(await request.arrayBuffer())]);
    return JSON.parse(
      await runNode(`
        const bytes = Buffer.from(${bytes});
        const response = await fetch(${JSON.stringify(url)}, { ...${JSON.stringify(plain)}, body: bytes.length ? bytes : undefined });
        console.log(JSON.stringify([response.status, await response.text()]));`),
    );
  },
};

function upload(title) {
  const form = new FormData();
  form.append('title', title);
  form.append('file', new Blob([Buffer.from([0, 255, 13, 10])], { type: 'image/png' }), 'ñ 1.png');
  return form;
}

describe.each(Object.entries(clients))('through %s', (_name, call) => {
  test.each([
    [
      'a path and a query',
      'GET',
      '/café menu',
      (p) => p.withQueryParam('page[q]', 'a b+é'),
      (v) => [`/café menu?page[q]=${encodeURIComponent(`a b+${v}`)}`],
    ],
    [
      'headers and cookies',
      'GET',
      '/',
      (p) => p.withBasicAuth('u', 'é').withCookie('t', 'a=b'),
      (v) => ['/', { headers: { Authorization: `Basic ${btoa(`u:${v}`)}`, Cookie: 'x=1; t=a=b' } }],
    ],
    [
      'JSON',
      'PUT',
      '/',
      (p) => p.withJSONBody({ a: ['é'] }),
      (v) => ['/', { body: JSON.stringify({ a: [v] }), headers: { 'content-type': 'application/json' } }],
    ],
    [
      'gzipped XML',
      'POST',
      '/',
      (p) => p.withXML('/a', 'é'),
      (v) => ['/', { body: gzipSync(`<a>${v}</a>`), headers: { 'content-encoding': 'gzip' } }],
    ],
    [
      'a form',
      'POST',
      '/',
      (p) => p.withFormData('a b', '&é'),
      (v) => ['/', { body: new URLSearchParams({ 'a b': `&${v}` }) }],
    ],
    [
      'an upload',
      'POST',
      '/',
      (p) =>
        p
          .withFormData('title', 'é')
          .withFile('file', { filename: 'ñ 1.png', content: Buffer.from([0, 255, 13, 10]) }),
      (v) => ['/', { body: upload(v) }],
    ],
  ])('%s matches, and misses when one character changes', async (_what, method, path, conditions, make) => {
    conditions(webMock.stubRequest(method, path)).toRespond(201).withBody('€');
    const sendWith = (value) => {
      const [target, init] = make(value);
      return call(webMock.baseURL + target, { method, ...init });
    };
    expect(await sendWith('é')).toEqual([201, '€']);
    expect((await sendWith('è'))[0]).toBe(501);
    conditions(webMock.assert.request(method, path)).wasRequestedOnce();
  });
});
