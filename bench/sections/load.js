// One server under many requests.
import { median, number, ratio } from '../statistics.js';

const SHAPES = {
  literal: 'literal path',
  template: 'template',
  field: 'JSON field',
  graphql: 'GraphQL operation',
  recording: 'entry of a recording',
  echo: 'WebSocket message, echoed',
  message: 'WebSocket message, by JSON field',
};

export function load({ peers, loadMs }) {
  // The last of each row is what it is compared with.
  const rows = [
    ['bare literal 1'],
    ['webmocks literal 1', 'bare literal 1'],
    ['webmocks literal 1000', 'webmocks literal 1'],
    ['webmocks literal 10000', 'webmocks literal 1'],
    ['webmocks recording 10000', 'webmocks literal 10000'],
    ['webmocks template 1', 'bare literal 1'],
    ['webmocks template 1000', 'webmocks template 1'],
    ['webmocks field 1'],
    ['webmocks field 100', 'webmocks field 1'],
    ['webmocks graphql 1'],
    ['webmocks graphql 100', 'webmocks graphql 1'],
    ['bare echo 1'],
    ['webmocks echo 1', 'bare echo 1'],
    ['webmocks message 1', 'bare echo 1'],
    ...(peers.includes('mockttp') ? [['mockttp literal 1', 'bare literal 1']] : []),
  ];
  // A machine's speed drifts within a round, so the two jobs that are held to a target run right beside bare.
  const order = new Set(['webmocks template 1', ...rows.map(([key]) => key)]);
  const name = (base) =>
    base.startsWith('bare') ? 'bare' : base.endsWith(' 1') ? 'one stub' : 'as many stubs';
  return {
    title: 'Under load',
    method: `A second process keeps 16 connections busy on loopback for ${loadMs / 1000} s, after ${loadMs / 2000} s of warm-up, and visits every
      stub in turn. The history is on. CPU time is the server's, user and system. For messages, bare is a \`ws\` echo server.`,
    rounds: 7,
    jobs: [...order].map((key) => [key, 'serve', ...key.split(' '), loadMs]),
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
