// Runs every job in a fresh process, round after round, and prints the medians as Markdown.
// `--smoke` runs a little of each job without the peers, to show that the benchmark works.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { median } from './median.js';
import { runScript } from './run-script.js';

const { smoke, rounds } = parseArgs({
  options: { smoke: { type: 'boolean' }, rounds: { type: 'string' } },
}).values;
const size = smoke
  ? { rounds: 1, repeats: 5, loadMs: 200, history: 1000, restarts: 20 }
  : { rounds: Number(rounds ?? 9), repeats: 300, loadMs: 3000, history: 100_000, restarts: 5000 };
const peers = smoke ? [] : ['nock', 'msw', 'mockttp'];
const subjects = ['bare', 'webmocks', ...peers];

// The last of each row is what it is compared with.
const loads = [
  ['bare', 'literal', 1],
  ['bare', 'literal', 10_000, 'bare literal 1'],
  ['webmocks', 'literal', 1, 'bare literal 1'],
  ...[1000, 10_000].map((count) => ['webmocks', 'literal', count, 'webmocks literal 1']),
  ...[1000, 10_000].map((count) => ['webmocks', 'template', count, 'webmocks literal 1']),
  ['webmocks', 'field', 1],
  ['webmocks', 'field', 100, 'webmocks field 1'],
  ...(smoke ? [] : [1, 1000]).map((count) => ['mockttp', 'literal', count, 'bare literal 1']),
];

const jobs = [
  ...subjects.map((subject) => [`test ${subject}`, 'one-test', [subject, size.repeats]]),
  ...loads.map((load) => [load.slice(0, 3).join(' '), 'serve', [...load.slice(0, 3), size.loadMs]]),
  ...[size.history / 10, size.history].map((count) => [`history ${count}`, 'history', [count]]),
  ['restarts', 'restarts', [size.restarts]],
];

const samples = new Map(jobs.map(([key]) => [key, []]));
for (let round = 1; round <= size.rounds; round++) {
  console.error(`Round ${round} of ${size.rounds}`);
  for (const [key, script, args] of round % 2 ? jobs : jobs.toReversed())
    samples.get(key).push(await runScript(script, args));
}

const result = (key, field) => median(samples.get(key).map((sample) => (field ? sample[field] : sample)));
const number = (value, digits = 0) =>
  value.toLocaleString('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: 'negative',
  });
const versionOf = (name) =>
  JSON.parse(readFileSync(new URL(`node_modules/${name}/package.json`, import.meta.url))).version;

function table(head, rows) {
  console.log(
    `\n${[head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`,
  );
}

console.log(
  `Node ${process.versions.node}, ${process.platform}, ${availableParallelism()} cores of ${cpus()[0].model}.`,
);
console.log(
  `Medians of ${size.rounds} rounds. ${peers.map((peer) => `${peer} ${versionOf(peer)}`).join(', ')}`,
);

table(
  ['One test', 'First, ms', '× bare', 'Warm, ms', '× bare'],
  subjects.map((subject) => [
    subject,
    ...['first', 'warm'].flatMap((field) => {
      const ms = result(`test ${subject}`, field);
      return [number(ms, field === 'first' ? 0 : 2), number(ms / result('test bare', field), 2)];
    }),
  ]),
);

table(
  ['Server', 'Stubs differ by', 'Stubs', 'Requests a second', 'Ratio'],
  loads.map(([subject, shape, count, base]) => {
    const rate = result(`${subject} ${shape} ${count}`);
    const ratio = base
      ? `${number(rate / result(base), 2)} × ${base.startsWith('bare') ? 'bare' : 'one stub'}`
      : '';
    return [
      subject,
      { literal: 'literal path', template: 'template', field: 'JSON field' }[shape],
      number(count),
      number(rate),
      ratio,
    ];
  }),
);

table(
  [
    'Requests in the history',
    'Assert by path, ms',
    'By JSON field, ms',
    'Failing, with its report, ms',
    'Bytes kept each',
    'After reset()',
  ],
  [size.history / 10, size.history].map((count) => [
    number(count),
    ...['byPath', 'byJSON', 'failing'].map((field) => number(result(`history ${count}`, field), 1)),
    ...['bytesEach', 'bytesEachAfterReset'].map((field) => number(result(`history ${count}`, field))),
  ]),
);

console.log(
  `\nBytes kept for each of ${number(size.restarts)} starts and stops: ${number(result('restarts'))}`,
);
