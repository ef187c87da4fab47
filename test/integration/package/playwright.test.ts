import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { emptyProject } from './project.js';

const { folder, run, install } = emptyProject('webmocks user ');

beforeAll(() => {
  const tarball = execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], {
    encoding: 'utf8',
  });
  install(join(folder, tarball.trim().split('\n').at(-1)), '@playwright/test');
});

const FILES = {
  'app.cjs': `
    const server = require('node:http').createServer(async (_, response) => response.end(await (await fetch('https://localhost:1234/name')).text()));
    server.listen(0, '127.0.0.1', () => console.log('port', server.address().port));`,
  'playwright.config.ts': `
    import { appEnv } from 'webmocks/playwright';
    const env = appEnv({ intercept: ['https://localhost:1234'], blockNetwork: { loopback: false } });
    export default { webServer: { command: 'node app.cjs', wait: { stdout: /port (?<APP_PORT>\\d+)/ }, env } };`,
  'name.spec.ts': `
    import { expect, test } from 'webmocks/playwright';
    test('gets its name', async ({ request, webMock }) => {
      const stub = webMock.stubRequest('GET', '/name').toRespond().withBody('A');
      expect(await (await request.get('http://127.0.0.1:' + process.env.APP_PORT)).text()).toBe('A');
      expect(stub).toHaveBeenRequestedTimes(1);
    });`,
};

test.each(['commonjs', 'module'])(
  'an end-to-end test passes in a %s project whose path has spaces',
  (type) => {
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
    run('npm', 'pkg', 'set', `type=${type}`);
    expect(run('npx', 'playwright', 'test').output).toContain('1 passed');
  },
);
