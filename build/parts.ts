// Compiling the whole library would take longer than the rest of a first test. So the build moves what a plain test
// does not run into parts, which `part-loader.ts` compiles on first use. The source has ordinary imports.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';

/** The modules of each part; all others are in the main file. A part may import from those before it. */
const PARTS = {
  conditions: [
    /^request\/(?:cookies|form-body|multipart|request-summary|xml-|zstd-frames)/,
    /^matching\/(?:assignment|bracketed-names|express-path|nested-fields|unordered|xml\/)/,
    /^matching\/json\/(?:query-path|script-filter)/,
    /^matching\/conditions\/(?:authorization|cookie|file|form|part|query|xml)/,
  ],
  responses: [
    /^response\/(?:body-file|cancellable|inspected-writer|pieces|ranges|responder|server-sent-event|write-xml)/,
  ],
  reports: [/^reporting\/(?!server-state|fixes)/, /^verification\/failure/],
  network: [/^server\/(?:bare-socket|certificate|der|http2-transport)/, /^intercept\//],
  files: [/^files\//],
  handlers: [/^handlers\//, /^dom\//],
  recording: [/^recording\//],
  openapi: [/^openapi\//, /^api\/openapi/],
  graphql: [/^graphql\//],
  websocket: [/^websocket\//, /^api\/(?:message-|web-socket-stub)/],
};

/** The others need files of their own in any case. */
const READ_AT_IMPORT = ['conditions', 'responses', 'reports', 'network'];
const FOLDER = 'webmocks-parts';
const SRC = resolve('src');
const modules = readdirSync(SRC, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => idOf(join(SRC, file)));

function idOf(path: string): string {
  return relative(SRC, path)
    .replaceAll('\\', '/')
    .replace(/\.[jt]s$/, '');
}

function partOf(id: string): string | undefined {
  return Object.entries(PARTS).find(([, patterns]) => patterns.some((it) => it.test(id)))?.[0];
}

const sourceOf = (id: string): string => readFileSync(join(SRC, `${id}.ts`), 'utf8');

/** For each module, the values that these modules import from it. */
function importsOf(ids: string[]): Map<string, Set<string>> {
  const imports = new Map<string, Set<string>>();
  for (const id of ids) {
    for (const [, list, path] of sourceOf(id).matchAll(/^(?:import|export) \{([^}]*)\} from '(\.[^']*)'/gm)) {
      const from = idOf(join(SRC, dirname(id), path));
      const names = list.split(',').flatMap((it) => /^\s*(?!type )(\w+)/.exec(it)?.[1] ?? []);
      imports.set(from, new Set([...(imports.get(from) ?? []), ...names]));
    }
  }
  return imports;
}

/** Code for an object with these modules' values. */
function tableOf(imports: [string, Set<string>][]): { head: string; table: string } {
  const list = (names: Set<string>, write: (name: string) => string): string => [...names].map(write).join();
  return {
    head: imports
      .map(([id, names], i) => `import { ${list(names, (it) => `${it} as ${it}$${i}`)} } from './${id}.ts';`)
      .join('\n'),
    table: `{ ${imports.map(([id, names], i) => `'${id}': { ${list(names, (it) => `${it}: ${it}$${i}`)} }`).join()} }`,
  };
}

/** A part is a function from a way to get other modules to its own. */
async function buildPart(name: string): Promise<void> {
  const outside = modules.filter((id) => partOf(id) !== name);
  const { head, table } = tableOf([...importsOf(outside)].filter(([id]) => partOf(id) === name));
  const external: Plugin = {
    name: 'other-modules',
    setup: (builder) =>
      builder.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
        const id = idOf(join(resolveDir, path));
        return partOf(id) === name ? undefined : { path: `${partOf(id) ?? ''}:${id}`, external: true };
      }),
  };
  const { outputFiles } = await build({
    stdin: { contents: `${head}\nmodules = ${table};`, resolveDir: SRC },
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    minifySyntax: true,
    outfile: `dist/${FOLDER}/${name}.cjs`,
    plugins: [external],
    write: false,
  });
  const code = outputFiles[0].text.replace(/= require\(("\w*:[\w/-]+")\)/g, '= moduleOf($1)');
  mkdirSync(dirname(outputFiles[0].path), { recursive: true });
  writeFileSync(
    outputFiles[0].path,
    `module.exports = function (moduleOf) {\n"use strict";\nlet modules;\n${code}return modules;\n};\n`,
  );
}

export async function buildParts(): Promise<void> {
  await Promise.all(Object.keys(PARTS).map(buildPart));
}

/** In the main file, each function or class of a part is a stand-in that loads it. A constant cannot be one. */
export const standIns: Plugin = {
  name: 'stand-ins',
  setup(builder) {
    const inMain = modules.filter((id) => !partOf(id));
    const wanted = importsOf(inMain);
    // esbuild would wrap a `require` in a module, and so hide it from a user's bundler.
    builder.onEnd(({ outputFiles = [] }) => {
      for (const file of outputFiles)
        file.contents = Buffer.from(file.text.replaceAll('BUNDLED(', 'require('));
    });
    builder.onResolve({ filter: /^parts$/ }, () => ({ path: 'parts', namespace: 'parts' }));
    builder.onLoad({ filter: /^parts$/, namespace: 'parts' }, () => {
      const shared = [...importsOf(modules.filter(partOf))].filter(([id]) => !partOf(id));
      const { head, table } = tableOf(shared);
      const files = Object.keys(PARTS).map((it) => `${it}: () => BUNDLED('./${FOLDER}/${it}.cjs')`);
      const contents = `${head}
        import { partLoader } from '../build/part-loader.ts';
        export const standIn = partLoader('${FOLDER}', { ${files.join()} }, ${JSON.stringify(READ_AT_IMPORT)}, () => (${table}));`;
      return { contents, resolveDir: SRC };
    });
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const id = idOf(path);
      if (!partOf(id)) return undefined;
      const lines = [...(wanted.get(id) ?? [])].map((name) => {
        if (sourceOf(id).includes(`export const ${name}`))
          throw new Error(`The main file imports the constant ${name} from ${id}, which is in a part.`);
        return `export function ${name}(...args) { return standIn('${partOf(id)}:${id}', '${name}', args, new.target); }`;
      });
      return { contents: `import { standIn } from 'parts';\n${lines.join('\n')}` };
    });
  },
};
