import { expect, test } from 'vitest';
import { runNode } from '../../support/child.js';
import { send } from '../../support/client.js';
import { expectUndecided, matches } from '../../support/matches.js';
import { field, form, multi } from '../../support/requests.js';
import { webMock } from '../../support/server.js';

test('bodies that are chunked or escaped at every turn are read in a small heap', async () => {
  const output = await runNode(
    String.raw`
    import { connect } from 'node:net';
    import { WebMock } from 'webmocks';
    const webMock = await WebMock.start();
    async function statusOf(condition, head, body) {
      webMock.reset();
      condition(webMock.stubRequest('POST', '/')).toRespond(204);
      const socket = connect(webMock.port, '127.0.0.1');
      socket.write('POST / HTTP/1.1\r\nConnection: close\r\n' + head + '\r\n\r\n');
      socket.write(body);
      return (await socket.toArray())[0].toString('latin1', 9, 12);
    }
    const whole = (condition, text) => statusOf(condition, 'Content-Length: ' + text.length, text);
    console.log(
      await statusOf((p) => p.withBody(/a$/), 'Transfer-Encoding: chunked', '1\r\na\r\n'.repeat(5e5) + '0\r\n\r\n'),
      await whole((p) => p.withJSON('id', 9007199254740993n), '{"id":9007199254740993,"a":"' + 'A'.repeat(4e6) + '"}'),
      await whole((p) => p.withFormData('a', /é $/), 'a=' + '%C3%A9+'.repeat(6e5)),
    );
    await webMock.stop();`,
    { flags: ['--max-old-space-size=40'], timeout: 60_000 },
  );
  expect(output).toBe('204 204 204');
}, 60_000);

test('bodies of very many items are matched, and their misses explained, in a small heap', async () => {
  const output = await runNode(
    String.raw`
    import { request } from 'node:http';
    import { once } from 'node:events';
    import { WebMock } from 'webmocks';
    const webMock = await WebMock.start();
    async function answerTo(condition, body) {
      webMock.reset();
      condition(webMock.stubRequest('POST', '/')).toRespond(204);
      const [response] = await once(request(webMock.baseURL, { method: 'POST' }).end(body), 'response');
      const text = (await response.toArray()).join('');
      console.log(response.statusCode, /[\d,]+ (?:more|sent)/.exec(text)?.[0] ?? '-');
    }
    const numbers = '{"a":[' + '0,'.repeat(3e5) + '{"b":1}]}';
    await answerTo((p) => p.withJSON('$..b', 1), numbers);
    await answerTo((p) => p.withJSON('$.a[*]', 1), numbers);
    await answerTo((p) => p.withJSON('$.a[?@ == 0].b'), numbers);
    await answerTo((p) => p.withJSON('b', 1), '0\n'.repeat(6e5) + '{"b":1}');
    await answerTo((p) => p.withFormData('a', [1, 2]), 'a=' + '1,2,'.repeat(3e5));
    const rows = Array.from({ length: 4e4 }, (_, i) => 'a[b][' + i + '][c]=1').join('&');
    await answerTo((p) => p.withFormData('a', { b: [{ c: 1 }] }), rows);
    webMock.reset();
    await webMock.stop();`,
    { flags: ['--max-old-space-size=32'], timeout: 60_000 },
  );
  expect(output.split('\n')).toEqual([
    '204 -',
    '501 299,998 more',
    '501 -',
    '204 -',
    '501 -',
    '501 40000 sent',
  ]);
}, 60_000);

test.each([
  ['indexes', (i) => `a[${i}][b]=${i}&a[${i}][c]=1`],
  ['empty brackets', (i) => `a[][b]=${i}&a[][c]=1`],
])('a list with %s is compared in full, though a report shows only its start', async (_spelling, item) => {
  const list = (length) => form(Array.from({ length }, (_, i) => item(i)).join('&'));
  const conditions = (p) =>
    p.withFormData(
      'a',
      Array.from({ length: 60 }, (_, b) => ({ b, c: 1 })),
    );
  expect(await matches(conditions, list(60))).toBe(true);
  expect(await matches(conditions, list(61))).toBe(false);
  expect(await matches(conditions, form(`${list(59).body}&${item(99)}`))).toBe(false);
});

test.each([0, 1, 2, 3, 4])('a long field is decoded whole, wherever its escapes fall (%i)', async (shift) => {
  const start = 'a'.repeat(shift);
  await send(form(`a=${start}${'%F0%9F%98%80%FF+'.repeat(8000)}`));
  expect(webMock.history.last.formData().get('a')).toBe(start + '😀%FF '.repeat(8000));
  await send(
    multi(
      `${field('a', `\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n${start}${'=3D=\r\nb'.repeat(8000)}`)}--b--`,
    ),
  );
  expect(webMock.history.last.formData().get('a')).toBe(start + '=b'.repeat(8000));
});

test.each([
  [
    '300,000 elements and attributes',
    (p) => p.withXML('/a'),
    () => ({ body: `<a>${'<b c="1"/>'.repeat(150_000)}</a>` }),
  ],
  ['2,000,000 references', (p) => p.withXML('/a'), () => ({ body: `<a>${'&lt;'.repeat(2_000_001)}</a>` })],
  ['1,000,000 fields', (p) => p.withFormData('a'), () => form('a&'.repeat(1_000_001))],
  ['100,000 parts', (p) => p.withPart({}), () => multi(`${'--b\r\n\r\n\r\n'.repeat(100_001)}--b--`)],
])('past %s, a condition is undecided', (limit, conditions, request) =>
  expectUndecided(conditions, request(), `the limit of ${limit}`),
);

test('markup inside CDATA does not count towards the limit', async () => {
  const body = `<a><![CDATA[${'<b c="1">'.repeat(300_000)}]]></a>`;
  expect(await matches((p) => p.withXML('/a'), { body })).toBe(true);
});

test('one item of a list may have 50,000 fields', async () => {
  await send(form('a[][ids][]=1&'.repeat(50_000)));
  webMock.assert
    .post('/')
    .withFormData('a', [{ ids: '*' }])
    .wasRequested();
});

test('a promise that never settles does not keep the requests that it held', async () => {
  const output = await runNode(
    `import { connect } from 'node:net';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { WebMock } from 'webmocks';
    globalThis.never = new Promise(() => {});
    async function hold() {
      const webMock = await WebMock.start();
      webMock.stubRequest('POST', '/').toRespond().holdUntil(never);
      connect(webMock.port, '127.0.0.1').on('error', () => {}).write('POST / HTTP/1.1\\r\\nContent-Length: 1\\r\\n\\r\\na');
      const request = await webMock.assert.post('/').wasRequestedWithin(10_000);
      await webMock.stop();
      return new WeakRef(request);
    }
    const held = [await hold(), await hold(), await hold()];
    for (let i = 0; i < 100 && held[1].deref(); i++) {
      await sleep(10);
      gc();
    }
    console.log(held[1].deref() === undefined);`,
    { flags: ['--expose-gc'] },
  );
  expect(output).toBe('true');
});
