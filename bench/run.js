// Runs every job in a fresh process, round after round, and prints the method and the figures as Markdown.
// `--smoke` runs a little of each job without the peers, to show that the benchmark works.
// `--only` takes the names of some sections, such as `first,load`.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { runScript } from './run-script.js';
import { sections } from './sections.js';

const { smoke, only } = parseArgs({
  options: { smoke: { type: 'boolean' }, only: { type: 'string' } },
}).values;
const size = smoke
  ? { rounds: 1, repeats: 5, loadMs: 200, history: 1000, bodyMiB: 0.1, restarts: 20, files: 1, peers: [] }
  : {
      repeats: 300,
      loadMs: 2000,
      history: 100_000,
      bodyMiB: 5,
      restarts: 5000,
      files: 40,
      peers: ['nock', 'msw', 'mockttp'],
    };

const versionOf = (name) =>
  JSON.parse(readFileSync(new URL(`node_modules/${name}/package.json`, import.meta.url))).version;
const peers = size.peers.map((peer) => `, ${peer} ${versionOf(peer)}`).join('');
console.log(
  `Node ${process.versions.node}${peers}; ${process.platform}, ${availableParallelism()} cores of ${cpus()[0].model}.`,
);

if (smoke) console.log('\nThis smoke run is too short for any of its figures to mean anything.');

for (const [name, section] of Object.entries(await sections(size))) {
  if (only && !only.split(',').includes(name)) continue;
  const rounds = size.rounds ?? section.rounds;
  const samples = new Map(section.jobs.map(([key]) => [key, []]));
  for (let round = 1; round <= rounds; round++) {
    console.error(`${name}: round ${round} of ${rounds}`);
    for (const [key, script, ...args] of round % 2 ? section.jobs : section.jobs.toReversed())
      samples.get(key).push(await runScript(script, args));
  }
  const [head, ...rows] = section.table((key, field) =>
    samples.get(key).map((it) => (field ? it[field] : it)),
  );
  console.log(`\n## ${section.title}\n\n${section.method.replace(/\n +/g, '\n')} Rounds: ${rounds}.\n`);
  for (const cells of [head, head.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
}
