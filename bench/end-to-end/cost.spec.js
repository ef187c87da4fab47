import { test as plainTest } from '@playwright/test';
import { test } from '../../dist/playwright.js';
import { median } from '../statistics.js';

const [withPreload, without] = process.env.PORTS.split(',');
const EMPTY_TESTS = 30;

// Playwright runs each kind in a worker of its own, so each prints its own figure.
for (const [kind, declare] of Object.entries({ plain: plainTest, webmocks: test })) {
  const starts = [];
  for (let i = 0; i < EMPTY_TESTS; i++) {
    declare(`${kind} ${i}`, () => {
      if (starts.push(performance.now()) < EMPTY_TESTS) return;
      console.log(JSON.stringify({ [kind]: median(starts.slice(1).map((time, at) => time - starts[at])) }));
    });
  }
}

test('calls', async ({ request, webMock }) => {
  webMock.stubRequest('GET', '/order').toRespond().withJSON({ id: 7 });
  const timeAt = async (port, origin) =>
    (await request.get(`http://127.0.0.1:${port}/?${origin}/order`)).json();
  // Both apps share this server, so it is warmed up first.
  await timeAt(without, webMock.baseURL);
  const through = await timeAt(withPreload, 'https://api.example.test');
  const direct = await timeAt(without, webMock.baseURL);
  console.log(JSON.stringify({ through, direct }));
});
