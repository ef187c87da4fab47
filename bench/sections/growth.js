// How time and memory grow.
import { BODIES } from '../bodies.js';
import { LIMITS } from '../limits.js';
import { median, number, ratio } from '../statistics.js';

export function history({ history: most }) {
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

export function restarts({ restarts: count }) {
  return {
    title: 'Starting and stopping',
    method: `Each server is started, asked once and stopped. A weak reference to each shows whether a collection has freed it. The bytes are
      the growth of the live heap and buffers after as many other servers, with V8's compilers and its discarding of unused code turned off.`,
    rounds: 3,
    jobs: [['restarts', 'restarts', count]],
    table: (samples) => [
      ['Servers', 'Not freed', 'Bytes kept each'],
      [number(count), ...['alive', 'bytesEach'].map((field) => number(median(samples('restarts', field))))],
    ],
  };
}

export function limits({ loadMs }) {
  const largeBlocks = Object.keys(LIMITS).filter((name) => /(text|gzipped) body|WebSocket/.test(name));
  const growth = (samples, key) => ratio(samples(key, 'tenfold'), samples(key, 'usual'));
  return {
    title: 'Ten times the size',
    method: `Each row is a request that meets a condition on its last item, or the use of a file, at a usual size and at ten times that. Each is
      repeated for ${loadMs / 2000} s, and its time includes the client's. A ratio near 10 or below means that time grows no faster than the input.
      For the last column, \`MALLOC_MMAP_THRESHOLD_\` has glibc take new memory from the system for both sizes.`,
    rounds: 5,
    jobs: [
      ...Object.keys(LIMITS).map((name) => [name, 'limit', name, loadMs / 2]),
      ...largeBlocks.map((name) => [`${name}, fresh`, 'limit-in-fresh-memory', name, loadMs / 2]),
    ],
    table: (samples) => [
      ['Input', 'Usual size', 'ms', 'Ratio at ten times', 'In new memory'],
      ...Object.entries(LIMITS).map(([name, [usual]]) => [
        name,
        number(usual),
        number(median(samples(name, 'usual')), 1),
        growth(samples, name),
        largeBlocks.includes(name) ? growth(samples, `${name}, fresh`) : '',
      ]),
    ],
  };
}

export function memory({ bodyMiB }) {
  const sizes = [bodyMiB, bodyMiB * 10];
  const jobsFor = (name, size) =>
    ['webmocks', 'bare'].map((subject) => [`${subject} ${name} ${size}`, 'peak-memory', subject, name, size]);
  return {
    title: 'Peak memory',
    method: `Each row is one request that meets a condition, sent by another process to a fresh one. The figure is how far it raises the server's peak
      resident memory. The ratio is to a bare \`node:http\` server that reads the same body, sent in one chunk, with \`Buffer.concat\` and then
      \`toString\`, \`JSON.parse\` or \`URLSearchParams\`.`,
    rounds: 3,
    jobs: Object.keys(BODIES).flatMap((name) => sizes.flatMap((size) => jobsFor(name, size))),
    table: (samples) => [
      ['Body', ...sizes.flatMap((size) => [`Peak MB for ${size} MiB`, 'Against bare'])],
      ...Object.keys(BODIES).map((name) => [
        name,
        ...sizes.flatMap((size) => {
          const [ours, bare] = jobsFor(name, size).map(([key]) => samples(key));
          return [number(median(ours)), ratio(ours, bare)];
        }),
      ]),
    ],
  };
}
