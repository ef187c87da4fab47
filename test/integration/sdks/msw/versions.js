/** Each version of msw that this Node can load, as `[name, its exports]`. */
export const versions = [
  ['msw 2.0', { ...(await import('msw20')), ...(await import('msw20/node')) }],
  ['msw 2', { ...(await import('msw')), ...(await import('msw/node')) }],
];

if (parseInt(process.versions.node) >= 22) {
  const parts = await Promise.all(
    ['msw3', 'msw3/node', 'msw3/graphql', 'msw3/ws'].map((name) => import(name)),
  );
  versions.push(['msw 3', Object.assign({}, ...parts)]);
}
