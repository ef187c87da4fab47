import { expect, test } from '../../../../dist/playwright.js';

for (let n = 0; n < 40; n++) {
  test(`test ${n} gets its own answers`, async ({ page, request, webMock }) => {
    const name = `name-${n}`;
    const stub = webMock
      .stubRequest('GET', `${process.env.API}/v1/customers/me`)
      .toRespond()
      .withJSON({ name })
      .withDelay(n % 7);
    const paths = ['/fetch', '/axios', '/sdk', '/axios', '/http2', '/self'];

    const [answers] = await Promise.all([
      Promise.all(paths.map(async (path) => (await request.get(path)).text())),
      page.goto('/axios'),
    ]);

    expect(answers).toEqual(paths.map(() => name));
    await expect(page.locator('body')).toHaveText(name);
    expect(stub).toHaveBeenRequestedTimes(paths.length + 1);
  });
}
