import { expect, test } from 'vitest';
import { start } from '../../support/server.js';

test('a port that fetch refuses is skipped', async () => {
  const server = await start({ portFrom: 10080 });
  expect([server.port > 10080, (await fetch(server.baseURL)).status]).toEqual([true, 501]);
});
