import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { runNode } from '../support/child.js';

const files = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
const importsOf = (file) =>
  [...readFileSync(join('src', file), 'utf8').matchAll(/from '(\.[^']+)\.js'/g)].map(
    ([, path]) => `${join(dirname(file), path)}.ts`,
  );

test('no file of the source imports itself, however indirectly', () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    expect(trail).not.toContain(file);
    if (!cleared.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    cleared.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cleared.size).toBe(files.length);
});

const imports = files.flatMap((file) => importsOf(file).map((other) => [file, other]));
const partsOf = (file) => dirname(file).split(sep);

/** The imports that go from an earlier name of `order` to a later one. */
function upwards(order, nameOf, among = imports) {
  const level = (file) => order.indexOf(nameOf(file));
  expect(among.flat().filter((file) => level(file) < 0)).toEqual([]);
  return among.filter(([file, other]) => level(other) > level(file)).map((pair) => pair.join(' → '));
}

test('a layer imports only from the layers beneath it', () => {
  const layers = ['platform', 'http', 'core', 'network', 'features', 'api', '.', 'runners', 'entries'];
  expect(upwards(layers, (file) => partsOf(file)[0])).toEqual([]);
});

test.each([
  ['http', ['request', 'response']],
  ['core', ['history', 'matching', 'reporting', 'verification', 'stubs', 'assertions', 'dispatch', 'files']],
  ['network', ['server', 'intercept', 'apps']],
])('within %s, a folder imports only from the folders before it', (layer, order) => {
  const within = imports.filter((pair) => pair.every((file) => partsOf(file)[0] === layer));
  expect(upwards(order, (file) => partsOf(file)[1], within)).toEqual([]);
});

test('a feature is known only to the fluent API, by its index, and knows no other feature', () => {
  const featureOf = (file) => (partsOf(file)[0] === 'features' ? partsOf(file)[1] : undefined);
  const inward = imports.filter(([file, other]) => featureOf(other) && featureOf(file) !== featureOf(other));
  expect(inward.filter(([file]) => featureOf(file))).toEqual([]);
  // An entry may also be a feature's face, if it has the feature's name.
  const knowing = inward.filter(([file, other]) => file !== join('runners', `${featureOf(other)}.ts`));
  expect(new Set(knowing.map(([file]) => partsOf(file)[0]))).toEqual(new Set(['features', 'api', '.']));
  expect(new Set(inward.map(([, other]) => other))).toEqual(
    new Set(files.filter(featureOf).map((file) => join('features', featureOf(file), 'index.ts'))),
  );
});

test.each([
  ['import', "await import('webmocks')"],
  ['require', "require('webmocks')"],
])(
  'a plain test by %s loads no feature and no dependency, and none of TLS, HTTP/2 or zlib',
  async (_how, load) => {
    const output = await runNode(`
    import { createRequire } from 'node:module';
    import { connect } from 'node:net';
    const require = createRequire(process.cwd() + '/');
    require('node:http');
    const before = new Set(process.moduleLoadList);
    const dependencies = () => Object.keys(require.cache).filter((file) => file.includes('node_modules'));
    const features = () => Object.keys(require.cache).filter((file) => /dist.(?!index|shared|require-feature)/.test(file));
    const { WebMock } = ${load};
    const webMock = await WebMock.start();
    webMock.stubRequest('POST', '/a/:id').withJSON('a[0]', 1).toRespond().withJSON({});
    await connect(webMock.port, '127.0.0.1').end('POST /a/1 HTTP/1.1\\r\\nContent-Length: 9\\r\\n\\r\\n{"a":[1]}').toArray();
    webMock.assert.allStubsUsed();
    await webMock.stop();
    const plain = [...features(), ...dependencies(), ...process.moduleLoadList.filter((name) => !before.has(name) && /tls|https|http2|zlib/.test(name))];
    webMock.stubRequest('POST', '/').withXML('/a');
    webMock.stubGraphQL('Me');
    console.log(JSON.stringify([plain, dependencies().length > 0 && features().length === 1]));`);
    expect(JSON.parse(output)).toEqual([[], true]);
  },
);

test('import and require give the same classes', async () => {
  const output = await runNode(`
    import { createRequire } from 'node:module';
    import * as imported from 'webmocks';
    const required = createRequire(process.cwd() + '/')('webmocks');
    console.log(Object.keys(required).filter((name) => required[name] === imported[name]).sort().join());`);
  expect(output.trim()).toBe('Status,WebMock,anyOrder');
});

test('a stack trace from the build names the functions of the source, on lines that can be read', async () => {
  const output = await runNode(`
    import { WebMock } from 'webmocks';
    try {
      new WebMock().useOpenAPI({});
    } catch (error) {
      console.log(error.stack);
    }`);
  const [, file, line] = /at versionOf \((.*dist.openapi\.cjs):(\d+)/.exec(output);
  expect(readFileSync(file, 'utf8').split('\n')[line - 1].trim()).toBe('throw new Error(');
});
