// An answer that Next.js had cached for one test would be shown to the others.
const withoutCache = { cacheMaxMemorySize: 0, cacheHandler: `${import.meta.dirname}/no-cache.js` };

export default {
  ...(process.env.END_TO_END ? withoutCache : {}),
  // The checkout above has a lock file too.
  turbopack: { root: import.meta.dirname },
};
