import { readdirSync, readFileSync } from 'node:fs';
import { samplesIn } from './samples-plugin.js';

export const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].map((path) => ({
  path,
  text: readFileSync(path, 'utf8'),
}));

const sdks = Object.keys(
  JSON.parse(readFileSync('test/integration/sdks/package.json', 'utf8')).devDependencies,
);
const own = JSON.parse(readFileSync('package.json', 'utf8'));

/** Whether a page's samples import a package that only `sdks` installs. */
export const needsSDKs = ({ text }) =>
  sdks.some(
    (name) =>
      samplesIn(text, 'ts').some(({ code }) => code.includes(`from '${name}'`)) &&
      !(name in { ...own.dependencies, ...own.devDependencies }),
  );
