import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A recording of `GET /items/<id>` for so many ids. It is removed when the process ends. */
export function harFile(count) {
  const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const entries = Array.from({ length: count }, (_, id) => ({
    request: { method: 'GET', url: `https://api.test/items/${id}`, headers: [] },
    response: { status: 200, headers: [], content: { mimeType: 'application/json', text: `{"id":${id}}` } },
  }));
  writeFileSync(join(folder, 'items.har'), JSON.stringify({ log: { version: '1.2', entries } }));
  return join(folder, 'items.har');
}
