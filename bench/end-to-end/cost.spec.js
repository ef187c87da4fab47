import { test as plainTest } from '@playwright/test';
import { test } from '../../dist/playwright.js';
import { median } from '../statistics.js';

const [withPreload, without] = process.env.PORTS.split(',');
const starts = { plain: [], webmocks: [] };
const medianGap = (times) => median(times.slice(1).map((time, i) => time - times[i]));

for (let i = 0; i < 30; i++) plainTest(`plain ${i}`, () => void starts.plain.push(performance.now()));
for (let i = 0; i < 30; i++) test(`webmocks ${i}`, () => void starts.webmocks.push(performance.now()));

test('calls', async ({ request, webMock }) => {
  webMock.stubRequest('GET', '/order').toRespond().withJSON({ id: 7 });
  const timeAt = async (port, origin) =>
    (await request.get(`http://127.0.0.1:${port}/?${origin}/order`)).json();
  // Both apps share this server, so it is warmed up first.
  await timeAt(without, webMock.baseURL);
  const through = await timeAt(withPreload, 'https://api.example.test');
  const direct = await timeAt(without, webMock.baseURL);
  console.log(
    JSON.stringify({ through, direct, fixture: medianGap(starts.webmocks) - medianGap(starts.plain) }),
  );
});
