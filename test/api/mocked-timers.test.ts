import { expect, test } from 'vitest';
import { runNode } from '../support/child.js';

test("stop(), delays and waits work under node:test's timers, mocked before the import", async () => {
  const output = await runNode(
    `import { mock } from 'node:test';
    mock.timers.enable();
    const { WebMock } = await import('webmocks');
    const webMock = await WebMock.start();
    await webMock.assert.get('/').wasNotRequestedWithin(5);
    await webMock.stop();
    console.log('stopped');`,
    { flags: ['--no-warnings'] },
  );
  expect(output).toContain('stopped');
});
