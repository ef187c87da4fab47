import axios from 'axios';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import https from 'node:https';
import tls from 'node:tls';
import { Agent, fetch } from 'undici';
import { expect, test, vi } from 'vitest';
import { makeCertificate } from '../../support/certificates.js';
import { runNode } from '../../support/child.js';
import { send } from '../../support/client.js';
import { temporaryPath } from '../../support/files.js';
import { rejectionOf } from '../../support/outcomes.js';
import { start, webMock } from '../../support/server.js';

const fetchWith = (url, connect) => fetch(url, { dispatcher: new Agent({ connect }) });

test('a client that trusts the made certificate is served, and one that does not is refused', async () => {
  const server = await start({ https: true });
  server.stubRequest('GET', '/').toRespond().withBody('safe');
  expect(server.baseURL).toBe(`https://127.0.0.1:${server.port}`);

  expect((await rejectionOf(globalThis.fetch(server.baseURL))).cause.code).toBe(
    'DEPTH_ZERO_SELF_SIGNED_CERT',
  );
  await vi.waitFor(() =>
    expect(() => server.assert.get('/').wasRequested()).toThrow(/trust webMock.certificate/),
  );

  const ca = server.certificate;
  expect(await (await fetchWith(server.baseURL, { ca })).text()).toBe('safe');
  expect((await axios.get(server.baseURL, { httpsAgent: new https.Agent({ ca }), proxy: false })).data).toBe(
    'safe',
  );
  expect(server.history.last).toMatchObject({
    url: `${server.baseURL}/`,
    aborted: false,
    clientCertificate: undefined,
  });
});

test('the certificate is made once a process, for the three loopback names', async () => {
  const [server, other] = [await start({ https: true }), await start({ https: true })];
  expect(other.certificate).toBe(server.certificate);
  const socket = tls.connect({
    host: '127.0.0.1',
    port: server.port,
    servername: 'localhost',
    ca: server.certificate,
  });
  await once(socket, 'secureConnect');
  expect(socket.getPeerCertificate().subjectaltname).toBe(
    'DNS:localhost, IP Address:127.0.0.1, IP Address:0:0:0:0:0:0:0:1',
  );
  socket.destroy();
});

test('a child process trusts it through NODE_EXTRA_CA_CERTS', async () => {
  const server = await start({ https: true });
  const file = temporaryPath('ca.pem');
  writeFileSync(file, server.certificate);
  expect(
    await runNode(`console.log((await fetch('${server.baseURL}')).status)`, {
      env: { NODE_EXTRA_CA_CERTS: file },
    }),
  ).toBe('501');
});

test("the user's certificate is served, and client certificates are checked against ca", async () => {
  const authority = await makeCertificate('authority');
  const { key, cert } = await makeCertificate('server', authority);
  const client = await makeCertificate('client', authority);
  const stranger = await makeCertificate('stranger', await makeCertificate('other'));
  const server = await start({
    https: { key, cert: Buffer.from(cert), ca: authority.cert, requestCert: true },
  });
  server
    .stubRequest('GET', '/')
    .toRespondWith((request, response) => response.withBody(request.clientCertificate.subject.CN));
  const as = (who) => fetchWith(server.baseURL, { ca: authority.cert, key: who?.key, cert: who?.cert });

  expect([await (await as(client)).text(), server.certificate]).toEqual(['client', cert]);
  await expect(as(stranger)).rejects.toThrow();
  await expect(as(undefined)).rejects.toThrow();
  expect(server.history).toHaveLength(1);
});

test('without ca, a client certificate is recorded if there is one', async () => {
  const server = await start({ https: { requestCert: true } });
  const { key, cert } = await makeCertificate('anyone');
  await fetchWith(server.baseURL, { ca: server.certificate, key, cert });
  await fetchWith(server.baseURL, { ca: server.certificate });
  expect(server.history.map((request) => request.clientCertificate?.subject.CN)).toEqual([
    'anyone',
    undefined,
  ]);
});

test('a key that does not fit the certificate rejects the start', async () => {
  const [a, b] = [await makeCertificate('a'), await makeCertificate('b')];
  await expect(start({ https: { key: a.key, cert: b.cert } })).rejects.toThrow(/cannot be used/);
});

test('faults are real under TLS', async () => {
  const server = await start({ https: true });
  server.stubRequest('GET', '/').toFail('reset').thenFail('close').thenFail('garbage').thenRespond();
  const causes = [];
  for (let i = 0; i < 3; i++)
    causes.push((await rejectionOf(fetchWith(server.baseURL, { ca: server.certificate }))).cause);
  expect(causes).toMatchObject([
    { code: 'ECONNRESET' },
    { code: 'UND_ERR_SOCKET' },
    { name: 'HTTPParserError' },
  ]);
  expect((await fetchWith(server.baseURL, { ca: server.certificate })).status).toBe(200);
});

test('a report names plain HTTP sent to a TLS port, and the reverse', async () => {
  const server = await start({ https: true });
  await expect(send({ to: server })).rejects.toThrow();
  expect(() => server.assert.get('/').wasRequested()).toThrow(/plain HTTP to this TLS port/);
  await expect(fetch(`https://127.0.0.1:${webMock.port}`)).rejects.toThrow();
  expect(() => webMock.assert.get('/').wasRequested()).toThrow(/TLS to this plain port/);
});

test('a plain server has no certificate, and says so', () => {
  expect(() => webMock.certificate).toThrow(/https: true/);
});
