// Whole tests and suites, beside the peers.
import { median, number, ratio } from '../statistics.js';

const bestOf = (peers, samplesOf) =>
  samplesOf(peers[0]).map((_, round) => Math.min(...peers.map((peer) => samplesOf(peer)[round])));

export function oneTest(field, { peers, repeats }, origin) {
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

export function suite({ peers, files }) {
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
