import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Plugin } from 'esbuild';
import type { Options } from 'tsup';
import { FEATURES, sourcesOf } from './parts.js';

/** The library as CommonJS: the core in one shared file, and a file for each feature and each of these entries. */
export function library(entries: string[]): Options {
  const entry = {
    index: 'src/entries/index.ts',
    apps: 'src/network/apps/index.ts',
    ...sourcesOf(entries),
    ...Object.fromEntries(FEATURES.map(({ name, file }) => [file, `src/features/${name}/index.ts`])),
  };
  return {
    entry,
    format: 'cjs',
    splitting: true,
    // With this, Rollup writes the CommonJS. Without it Sucrase does, and turns each `?.` into a call of a helper.
    treeshake: true,
    esbuildPlugins: [oneCore(Object.values(entry)), lazyFeatures(), esModules(['index', ...entries])],
    esbuildOptions(options) {
      options.chunkNames = 'shared-[hash]';
      options.alias = { '#features': './src/entries/lazy-features.ts' };
    },
  };
}

/**
 * Has every part import the whole core. esbuild then writes the core as one file, where it would otherwise write one
 * for each set of parts that have a module in common, and those take several times as long to load.
 */
function oneCore(sources: string[]): Plugin {
  const paths = new Set(sources.map((source) => resolve(source)));
  const importCore = `import ${JSON.stringify(resolve('src/index.ts'))};`;
  return {
    name: 'one-core',
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        paths.has(path) ? { contents: importCore + readFileSync(path, 'utf8'), loader: 'ts' } : undefined,
      );
    },
  };
}

/** Writes a literal `require` for each feature, which a user's bundler can follow. esbuild would hide it in a helper. */
function lazyFeatures(): Plugin {
  const lines = FEATURES.map(({ name, file }) => `  '${name}': () => require('./${file}.cjs'),\n`);
  return {
    name: 'lazy-features',
    setup(build) {
      build.onResolve({ filter: /\/require-feature\.cjs$/ }, ({ path }) => ({ path, external: true }));
      build.onEnd(() => {
        writeFileSync('dist/require-feature.cjs', `exports.requireFeature = {\n${lines.join('')}};\n`);
      });
    },
  };
}

/** Writes ES modules that only pass on what CommonJS exports, so that `import` and `require` share one copy. */
function esModules(entries: string[]): Plugin {
  return {
    name: 'es-modules',
    setup(build) {
      build.onEnd(({ metafile }) => {
        // A build that has failed has no outputs.
        if (!metafile) return;
        for (const name of entries) {
          const names = metafile.outputs[`dist/${name}.cjs`]!.exports.join(', ');
          writeFileSync(
            `dist/${name}.js`,
            `import { ${names} } from './${name}.cjs';\nexport { ${names} };\n`,
          );
        }
      });
    },
  };
}
