import { expect, test } from 'vitest';
import { post, postJSON } from '../../support/client.js';
import { webMock } from '../../support/server.js';

test('a 501 holds no XML of the request, and its stub still matches', async () => {
  webMock.stubRequest('POST', '/').withBody('other');
  for (const body of ['<Envelope><Body><Get><Id>7</Id></Get></Body></Envelope>', 'a <b>c</b>']) {
    const report = await (await post('/', body)).text();
    expect(report).not.toContain('<');
    new Function('webMock', report.trimEnd().split('\n').at(-1))(webMock);
    expect((await post('/', body)).status).toBe(200);
  }
});

test('the stub to paste has what tells requests apart, and nothing that changes from run to run', async () => {
  const call = (action, n) =>
    postJSON(`/?t=${n}&page=2`, { id: 1, meta: { clientVersion: n } }, { soapaction: `"${action}"` });
  const report = await (await call('Get', 1)).text();
  new Function('webMock', report.trimEnd().split('\n').at(-1))(webMock);
  expect((await call('Get', 2)).status).toBe(200);
  expect(await (await call('Delete', 1)).text()).toMatch(
    /^No stub matched POST \S+ \(Delete\)[^]*Closest stub: POST \/ \(Get\)/,
  );
});
