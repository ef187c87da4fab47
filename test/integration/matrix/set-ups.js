const hasNewerNode = Number.parseInt(process.versions.node) >= 22;

const under = (name, runners, environments) =>
  environments.map((description) => {
    const [environment, polyfill] = description.split(' with ');
    const runner = name.split(' ')[0].toLowerCase();
    return { label: `${name}, ${description}`, runner, runners, environment, polyfill };
  });
const WHATWG = 'jsdom with whatwg-fetch';

/** Each has the folder of its runner. Vitest 5 needs Node 22, so on Node 20 the newest is the repository's own. */
export const setUps = [
  ...under('Vitest 3.2', 'older', ['node', 'jsdom', 'happy-dom', WHATWG]),
  ...(hasNewerNode
    ? under('Vitest 5', 'newest', ['node', 'jsdom', 'happy-dom'])
    : under('Vitest 4', undefined, ['node', 'jsdom', 'happy-dom'])),
  ...under('Jest 29', 'older', ['node', 'jsdom', WHATWG]),
  ...under('Jest 30', 'newest', [
    'node',
    'jsdom',
    'jest-fixed-jsdom',
    'happy-dom',
    WHATWG,
    'jsdom with undici',
  ]),
];
