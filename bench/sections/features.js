// Recordings and contracts.
import { median, number, ratio } from '../statistics.js';

export function recording({ history: most }) {
  const counts = [most / 100, most / 10];
  return {
    title: 'Opening a recording',
    method: 'The time of `useRecording`, after another file of 1,000 entries.',
    rounds: 9,
    jobs: counts.map((count) => [count, 'open-recording', count]),
    table: (samples) => [
      ['Entries', 'ms', '× the first row'],
      ...counts.map((count, i) => [
        number(count),
        number(median(samples(count))),
        i > 0 ? ratio(samples(count), samples(counts[0])) : '',
      ]),
    ],
  };
}

export function secrets({ history: most }) {
  const mebibytes = most < 100_000 ? 1 : 30;
  const counts = [most / 100, most / 10];
  return {
    title: 'Recording and secrets',
    method: `The answer that is recorded is a JSON list with a SHA-1 and a URL of the upstream in each item. The time runs from
      \`useRecording\` until the file is written, in a heap of 512 MB that also holds the upstream and the client. A replay
      opens a file whose one answer has so many tokens, and sends one of them back.`,
    rounds: 5,
    jobs: [['record', 'record', mebibytes], ...counts.map((count) => [count, 'replay-secrets', count])],
    table: (samples) => [
      ['Work', 'ms', 'Against', 'Ratio'],
      [
        `Record ${mebibytes} MiB`,
        number(median(samples('record', 'record'))),
        '`JSON.parse` and `JSON.stringify`',
        ratio(samples('record', 'record'), samples('record', 'json')),
      ],
      [
        `Replay ${number(counts[1])} secrets`,
        number(median(samples(counts[1]))),
        'a tenth of them',
        ratio(samples(counts[1]), samples(counts[0])),
      ],
    ],
  };
}

export function contracts({ history: most }) {
  const rows = [
    ['stubAll', 'A warm test with `stubAll()`', 'a plain test'],
    ['yaml', 'A second process opens the document as YAML', 'as JSON'],
    ['unique', '`uniqueItems` on 10,000 objects', '1,000'],
    ['selection', 'A GraphQL selection of 10,000 fields', '1,000'],
  ];
  return {
    title: 'Contracts',
    method:
      "The document is made up, and has the size of Stripe's: 600 operations, 900 schemas and 6 MB of YAML.",
    rounds: 5,
    jobs: rows.map(([work]) => [work, 'contracts', work, most < 100_000 ? 0.1 : 1]),
    table: (samples) => [
      ['Work', 'ms', 'Against', 'Ratio'],
      ...rows.map(([work, what, base]) => [
        what,
        number(median(samples(work, 'time')), 1),
        base,
        ratio(samples(work, 'time'), samples(work, 'base')),
      ]),
    ],
  };
}
