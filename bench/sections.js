// What is measured, how, and the table for each. A job is a key, a script of `work/`, and its arguments.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { median, number, ratio } from './statistics.js';

export async function sections(size) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `https://localhost:${server.address().port}`;
  server.close();
  return {
    first: oneTest('first', size, origin),
    warm: oneTest('warm', size, origin),
    suite: suite(size),
    load: load(size),
    recording: recording(size),
    secrets: secrets(size),
    contracts: contracts(size),
    history: history(size),
    restarts: restarts(size),
  };
}

const bestOf = (peers, samplesOf) =>
  samplesOf(peers[0]).map((_, round) => Math.min(...peers.map((peer) => samplesOf(peer)[round])));

function oneTest(field, { peers, repeats }, origin) {
  const inProcess = peers.filter((peer) => peer !== 'mockttp');
  const ways = [
    ['`fetch` to the server', ['bare', 'webmocks', ...peers], []],
    ['`fetch`, intercepted', ['webmocks', ...inProcess], ['fetch', origin]],
    ['own agent, intercepted', ['webmocks', ...inProcess], ['agent', origin]],
  ];
  const isFirst = field === 'first';
  return {
    title: isFirst ? 'The first test in a process' : 'A warm test',
    method: isFirst
      ? `A test starts a server, declares 5 stubs, makes one request, asserts and stops. The first includes the import, with
         the client loaded beforehand. "bare" is a \`node:http\` server with a lookup by path; nock and msw open no port.
         An intercepted origin is \`https://localhost\` with a port on which nothing listens; the own agent is a new \`https.Agent\`.`
      : `The same test: the median of ${repeats} that follow ${repeats} others.`,
    rounds: isFirst ? 31 : 9,
    jobs: ways.flatMap(([way, subjects, args]) =>
      subjects.map((subject) => [`${way} ${subject}`, 'one-test', subject, isFirst ? 0 : repeats, ...args]),
    ),
    table: (samples) => [
      ['Client', 'Library', 'ms', '× bare', '× best peer'],
      ...ways.flatMap(([way, subjects]) => {
        const of = (subject) => samples(`${way} ${subject}`, field);
        const rivals = subjects.filter((subject) => peers.includes(subject));
        return subjects.map((subject) => [
          way,
          subject,
          number(median(of(subject)), isFirst ? 0 : 2),
          subject !== 'bare' && subjects.includes('bare') ? ratio(of(subject), of('bare')) : '',
          rivals.length > 0 && !rivals.includes(subject) ? ratio(of(subject), bestOf(rivals, of)) : '',
        ]);
      }),
    ],
  };
}

function suite({ peers, files }) {
  const subjects = ['bare', 'webmocks', ...peers];
  return {
    title: 'A Vitest suite',
    method: `The wall time of \`vitest run\`, with its defaults, on ${files} files of 10 such tests.`,
    rounds: 5,
    jobs: subjects.map((subject) => [subject, 'suite', subject, files]),
    table: (samples) => [
      ['Library', 'Seconds', '× webmocks'],
      ...subjects.map((it) => [
        it,
        number(median(samples(it)) / 1000, 1),
        it === 'webmocks' ? '' : ratio(samples(it), samples('webmocks')),
      ]),
    ],
  };
}

const SHAPES = {
  literal: 'literal path',
  template: 'template',
  field: 'JSON field',
  graphql: 'GraphQL operation',
  recording: 'entry of a recording',
  echo: 'WebSocket message, echoed',
  message: 'WebSocket message, by JSON field',
};

function load({ peers, loadMs }) {
  // The last of each row is what it is compared with.
  const rows = [
    ['bare literal 1'],
    ['webmocks literal 1', 'bare literal 1'],
    ['webmocks literal 1000', 'webmocks literal 1'],
    ['webmocks template 1000', 'webmocks literal 1'],
    ['webmocks literal 10000', 'webmocks literal 1'],
    ['webmocks recording 10000', 'webmocks literal 10000'],
    ['webmocks field 1'],
    ['webmocks field 100', 'webmocks field 1'],
    ['webmocks graphql 1'],
    ['webmocks graphql 100', 'webmocks graphql 1'],
    ['bare echo 1'],
    ['webmocks echo 1', 'bare echo 1'],
    ['webmocks message 1', 'bare echo 1'],
    ...(peers.includes('mockttp') ? [['mockttp literal 1', 'bare literal 1']] : []),
  ];
  const name = (base) =>
    base.startsWith('bare') ? 'bare' : base.endsWith(' 1') ? 'one stub' : 'as many stubs';
  return {
    title: 'Under load',
    method: `A second process keeps 16 connections busy on loopback for ${loadMs / 1000} s, after ${loadMs / 2000} s of warm-up, and visits every
      stub in turn. The history is on. CPU time is the server's, user and system. For messages, bare is a \`ws\` echo server.`,
    rounds: 9,
    jobs: rows.map(([key]) => [key, 'serve', ...key.split(' '), loadMs]),
    table: (samples) => [
      ['Server', 'A stub for each', 'Stubs', 'CPU µs each', 'Answers a second', 'Against', '× CPU', '× rate'],
      ...rows.map(([key, base]) => {
        const [subject, shape, count] = key.split(' ');
        const ratios = ['cpu', 'rate'].map((field) =>
          base ? ratio(samples(key, field), samples(base, field)) : '',
        );
        const [cpu, rate] = [number(median(samples(key, 'cpu')), 1), number(median(samples(key, 'rate')))];
        return [subject, SHAPES[shape], number(Number(count)), cpu, rate, base ? name(base) : '', ...ratios];
      }),
    ],
  };
}

function recording({ history: most }) {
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

function secrets({ history: most }) {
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

function contracts({ history: most }) {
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

function history({ history: most }) {
  const counts = [most / 10, most];
  return {
    title: 'The history',
    method: `Each request is a small JSON POST with ten headers. The assertion by JSON field includes parsing every body. Memory is
      live heap and buffers after a collection, before any assertion, divided by the number of requests.`,
    rounds: 3,
    jobs: counts.map((count) => [count, 'history', count]),
    table: (samples) => [
      [
        'Requests',
        'Assert by path, ms',
        'By JSON field, ms',
        'Failing, with its report, ms',
        'Bytes kept each',
        'After reset()',
      ],
      ...counts.map((count) => [
        number(count),
        ...['byPath', 'byJSON', 'failing'].map((field) => number(median(samples(count, field)), 1)),
        ...['bytesEach', 'bytesEachAfterReset'].map((field) => number(median(samples(count, field)))),
      ]),
    ],
  };
}

function restarts({ restarts: count }) {
  return {
    title: 'Starting and stopping',
    method: 'Live heap and buffers after a collection, divided by the number of servers.',
    rounds: 3,
    jobs: [['restarts', 'restarts', count]],
    table: (samples) => [
      ['Servers', 'Bytes kept each'],
      [number(count), number(median(samples('restarts')))],
    ],
  };
}
