import { readdirSync, readFileSync } from 'node:fs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as { exports: Record<string, unknown> };

/** What package.json exports beside the main entry. The source of `webmocks/x` is `src/runners/x.ts`. */
export const ENTRIES = Object.keys(manifest.exports)
  .filter((path) => path !== '.' && path !== './package.json')
  .map((path) => path.slice('./'.length));

/** Each folder of `src/features`, with the name of its file in `dist`. */
export const FEATURES = readdirSync('src/features', { withFileTypes: true })
  .filter((item) => item.isDirectory())
  .map(({ name }) => ({ name, file: ENTRIES.includes(name) ? `${name}-feature` : name }));

export function sourcesOf(entries: string[]): Record<string, string> {
  return Object.fromEntries(entries.map((name) => [name, `src/runners/${name}.ts`]));
}
