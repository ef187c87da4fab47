import { expect, test } from '../../../dist/playwright.js';
import { answerWith, textAt } from './specs.js';

const SEEN_BY_CONTEXT = ['/awaited', '/awaited', '/own-connection', '/chained'];
const FROM_CALLBACKS = ['/callback', '/callback', '/callback', '/account'];

for (let n = 0; n < 30; n++) {
  test(`test ${n} gets no other test's answer`, async ({ request, webMock }) => {
    const name = `name-${n}`;
    answerWith(webMock, name);
    const answersAt = (paths) => Promise.all(paths.map((path) => textAt(request, path)));
    const [fromCallbacks] = await Promise.all([
      answersAt(FROM_CALLBACKS.slice(0, -1)),
      request.get('/login'),
    ]);

    const [seen, account] = await Promise.all([
      answersAt(SEEN_BY_CONTEXT),
      answersAt(FROM_CALLBACKS.slice(-1)),
    ]);

    expect(seen).toEqual(SEEN_BY_CONTEXT.map(() => name));
    const allowed = process.env.SERIAL ? `^${name}$` : `^${name}$|^502 webmocks refused .*serial: true`;
    for (const answer of [...fromCallbacks, ...account]) expect(answer).toMatch(new RegExp(allowed));
    if (process.env.SERIAL)
      expect(await answersAt(['/queue', '/queue', '/timer'])).toEqual([name, name, name]);
  });
}

for (const name of ['first', 'second']) {
  test(`the ${name} page has its event stream, and goes on after it`, async ({ page, webMock }) => {
    answerWith(webMock, name);
    await page.goto('/');

    const results = await page.evaluate(async () => {
      const stream = new globalThis.EventSource('/events');
      const seen = [await new Promise((resolve) => (stream.onmessage = ({ data }) => resolve(data)))];
      for (const path of ['/events?end=1', '/awaited', '/events?end=1', '/awaited'])
        seen.push((await (await fetch(path)).text()).trim());
      return seen;
    });

    expect(results).toEqual([name, `data: ${name}`, name, `data: ${name}`, name]);
  });
}

test('an answer arrives although the app has not read the upload', async ({ page, request }) => {
  const SIZE = 3_000_000;
  await page.goto('/');
  const byPage = (size) =>
    fetch('/early', { method: 'POST', body: new Uint8Array(size) }).then((it) => it.text());
  for (let i = 0; i < 5; i++) {
    const answer = await request.post('/early', { data: Buffer.alloc(SIZE) });
    expect([await answer.text(), await page.evaluate(byPage, SIZE)]).toEqual(['no', 'no']);
  }
});
