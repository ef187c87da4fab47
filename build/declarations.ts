import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build, type Options } from 'tsup';
import { ENTRIES, sourcesOf } from './parts.js';

/** Writes the type declarations, once the library is built. */
export async function buildDeclarations(options: Options): Promise<void> {
  await build({
    ...options,
    config: false,
    entry: { types: 'src/index.ts', ...sourcesOf(ENTRIES) },
    format: 'cjs',
    dts: {
      only: true,
      banner: '/// <reference lib="esnext.disposable" />',
      // `npm run typecheck` checks.
      compilerOptions: { noCheck: true },
    },
  });
  for (const file of readdirSync('dist')) if (file.endsWith('.d.cts')) stripNone(`dist/${file}`);
  writeIndex();
  for (const name of ['index', ...ENTRIES]) copyFileSync(`dist/${name}.d.cts`, `dist/${name}.d.ts`);
}

/** `...none: []` lets a method refuse an extra argument at run time, and means nothing to its caller. */
function stripNone(file: string): void {
  const plain = readFileSync(file, 'utf8').replace(/(?:,\s*)?\.\.\.none: \[\]/g, '');
  if (plain.includes('...none')) throw new Error(`${file} has a \`...none\` whose type is not [].`);
  writeFileSync(file, plain);
}

/** tsup's declarations export every class as a value. The index names the ones that are. */
function writeIndex(): void {
  const values = Object.keys(createRequire(import.meta.url)(resolve('dist/index.cjs')) as object);
  writeFileSync(
    'dist/index.d.cts',
    `export type * from './types.cjs';\nexport { ${values.join(', ')} } from './types.cjs';\n`,
  );
}
