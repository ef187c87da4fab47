import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { webMock } from './server.js';

/** Sends exactly this target, these headers and this body, none of them normalised. */
export function send({ method = undefined, path = '/', headers = {}, body = undefined, to = webMock } = {}) {
  return new Promise<{ status; reason; headers; rawHeaders; bytes: Buffer; text: string }>(
    (resolve, reject) => {
      const options = { host: '127.0.0.1', port: to.port, path, headers, agent: false };
      const request = http.request({ ...options, method: method ?? (body === undefined ? 'GET' : 'POST') });
      request.on('error', reject).on('response', (response) => {
        response.toArray().then((chunks) => {
          const { statusCode: status, statusMessage: reason, headers, rawHeaders } = response;
          const bytes = Buffer.concat(chunks);
          resolve({ status, reason, headers, rawHeaders, bytes, text: bytes.toString() });
        }, reject);
      });
      request.end(typeof body === 'string' ? Buffer.from(body) : body);
    },
  );
}

export const get = (path = '/', init?) => fetch(webMock.urlFor(path), init);
export const post = (path, body, headers = {}) => get(path, { method: 'POST', body, headers });
export const postJSON = (path, value, headers = {}) =>
  post(path, JSON.stringify(value), { 'content-type': 'application/json', ...headers });
export const textOf = async (path = '/', init?) => (await get(path, init)).text();
export const statusOf = async (path = '/', init?) => (await get(path, init)).status;

/** A TCP connection, with all that it has received as Latin-1. */
export async function connect(to = webMock) {
  const socket = net.connect(to.port, '127.0.0.1');
  const connection = {
    socket,
    received: '',
    error: undefined,
    closed: new Promise((resolve) => socket.on('close', resolve)),
    async until(pattern: RegExp) {
      while (!pattern.test(connection.received)) await once(socket, 'data');
      return connection.received;
    },
  };
  socket.on('data', (bytes) => (connection.received += bytes.toString('latin1')));
  socket.on('error', (error) => (connection.error = error));
  await once(socket, 'connect');
  return connection;
}

/** Sends bytes, and gives all that comes back until the server closes the connection. */
export async function exchange(bytes, to = webMock) {
  const connection = await connect(to);
  connection.socket.write(bytes, 'latin1');
  await connection.closed;
  return connection.received;
}

/** Begins an upload of `abcdef`, and resolves once the server has its head. */
export async function beginUpload(path = '/upload', to = webMock) {
  const connection = await connect(to);
  connection.socket.write(
    `POST ${path} HTTP/1.1\r\nHost: x\r\nContent-Length: 6\r\nExpect: 100-continue\r\n\r\nabc`,
  );
  await connection.until(/100 Continue\r\n\r\n/);
  return Object.assign(connection, {
    finish() {
      connection.socket.write('def');
      return connection.until(/HTTP\/1.1 [2-5]/);
    },
  });
}

/** A multipart body as `fetch` writes it. */
export async function multipart(fields) {
  const form = new FormData();
  for (const [name, ...value] of fields) form.append(name, ...value);
  const encoded = new Response(form);
  return {
    headers: { 'content-type': encoded.headers.get('content-type') },
    body: Buffer.from(await encoded.arrayBuffer()),
  };
}
