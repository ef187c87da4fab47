// Compares the built type declarations, without their comments, with the listing in the repository.
// With --write, it updates the listing.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import typescript from 'typescript';

const LISTING = '.ci/public-api.txt';
const printer = typescript.createPrinter({ removeComments: true });

const listing = readdirSync('dist')
  // A declaration for `require` is listed only if `import` has none of its own.
  .filter(
    (name, _, all) =>
      name.endsWith('.d.ts') || (name.endsWith('.d.cts') && !all.includes(name.replace(/cts$/, 'ts'))),
  )
  .sort()
  .map((name) => {
    const source = typescript.createSourceFile(
      name,
      readFileSync(`dist/${name}`, 'utf8'),
      typescript.ScriptTarget.Latest,
    );
    return `// ${name}\n${printer.printFile(source)}`;
  })
  .join('\n')
  // The name of a shared chunk ends in a hash, which changes with its comments.
  .replace(/-[\w-]{8}(?=\.(?:d\.c?ts|c?js)\b)/g, '');

if (process.argv.includes('--write')) writeFileSync(LISTING, listing);
else {
  console.log(`Checking ${LISTING}. If a change to the API is meant, run \`npm run api\`.`);
  assert.equal(listing, readFileSync(LISTING, 'utf8'));
}
