// Whole tests and suites, beside the peers.
import { median, number, ratio } from '../statistics.js';

const bestOf = (peers, samplesOf) =>
  samplesOf(peers[0]).map((_, round) => Math.min(...peers.map((peer) => samplesOf(peer)[round])));

export function oneTest(field, { peers, repeats }, origin) {
  const inProcess = peers.filter((peer) => peer !== 'mockttp');
  const isFirst = field === 'first';
  const everyone = ['bare', 'webmocks', ...peers];
  const interceptors = ['webmocks', ...inProcess];
  const ways = [
    ['`fetch` to the server', everyone, ['fetch', 'own']],
    ['`fetch`, intercepted', interceptors, ['fetch', 'own', origin]],
    ['own agent, intercepted', interceptors, ['agent', 'own', origin]],
  ];
  if (!isFirst) ways.push(['`fetch` to a shared server', everyone, ['fetch', 'shared']]);
  if (!isFirst && peers.includes('nock'))
    ways.push(["Stripe's SDK, intercepted, shared", ['webmocks', 'nock'], ['stripe', 'shared', origin]]);
  return {
    title: isFirst ? 'The first test in a process' : 'A warm test',
    method: isFirst
      ? `A test starts a server, declares 5 stubs, makes one request, asserts and stops. The first includes the import, with
         the client loaded beforehand. "bare" is a \`node:http\` server with a lookup by path; nock and msw open no port.
         An intercepted origin is \`https://localhost\` with a port on which nothing listens; the own agent is a new \`https.Agent\`.`
      : `This is the same test, as the median of ${repeats} that follow ${repeats} others. On a shared server, and for a peer that is
         shared, a reset takes the place of the stop and the start.`,
    rounds: isFirst ? 31 : 9,
    jobs: ways.flatMap(([way, subjects, args]) =>
      subjects.map((subject) => [`${way} ${subject}`, 'one-test', subject, isFirst ? 0 : repeats, ...args]),
    ),
    table: (samples) => [
      ['Client', 'Library', 'ms', '× bare', '× best peer', '× best of nock and msw'],
      ...ways.flatMap(([way, subjects]) => {
        const of = (subject) => samples(`${way} ${subject}`, field);
        const rivals = subjects.filter((subject) => peers.includes(subject));
        return subjects.map((subject) => [
          way,
          subject,
          number(median(of(subject)), isFirst ? 0 : 2),
          subject !== 'bare' && subjects.includes('bare') ? ratio(of(subject), of('bare')) : '',
          rivals.length > 0 && !rivals.includes(subject) ? ratio(of(subject), bestOf(rivals, of)) : '',
          rivals.includes('mockttp') && subject === 'webmocks'
            ? ratio(of(subject), bestOf(inProcess, of))
            : '',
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
    rounds: 3,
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

export function react({ peers }) {
  const libraries = ['webmocks', ...peers.filter((peer) => peer === 'msw')];
  const environments = ['jsdom', 'happy-dom'];
  return {
    title: 'The React example',
    method:
      'This is the wall time of `vitest run` on the suite in `examples/react`, which has its own copy of msw 2.',
    rounds: 9,
    jobs: environments.flatMap((it) =>
      libraries.map((library) => [`${library} ${it}`, 'react', library, it]),
    ),
    table: (samples) => [
      ['Environment', 'Seconds with webmocks', '× msw'],
      ...environments.map((it) => [
        it,
        number(median(samples(`webmocks ${it}`)) / 1000, 2),
        libraries.includes('msw') ? ratio(samples(`webmocks ${it}`), samples(`msw ${it}`)) : '',
      ]),
    ],
  };
}

export function endToEnd({ repeats }) {
  return {
    title: 'End-to-end tests',
    method: `Under Playwright, an app with \`appEnv\` calls an intercepted \`https\` origin with \`fetch\`, and the same app without it calls
      a \`WebMock\` directly. Each time is the median of ${repeats} calls, after as many others. The fixture's cost is how much longer an empty test
      takes with the \`test\` of webmocks than with Playwright's.`,
    rounds: 5,
    jobs: [['run', 'end-to-end', repeats]],
    table: (samples) => [
      ['Work', 'ms', '× a direct call'],
      [
        "An app's call",
        number(median(samples('run', 'through')), 2),
        ratio(samples('run', 'through'), samples('run', 'direct')),
      ],
      ['The fixture', number(median(samples('run', 'fixture')), 1), ''],
    ],
  };
}
