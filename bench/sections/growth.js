// How time and memory grow.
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
    method: 'Live heap and buffers after a collection, divided by the number of servers.',
    rounds: 3,
    jobs: [['restarts', 'restarts', count]],
    table: (samples) => [
      ['Servers', 'Bytes kept each'],
      [number(count), number(median(samples('restarts')))],
    ],
  };
}
