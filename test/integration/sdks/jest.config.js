const project = (testEnvironment) => ({
  displayName: testEnvironment,
  testEnvironment,
  rootDir: import.meta.dirname,
  testMatch: ['<rootDir>/*/*.jest.cjs'],
  transform: {},
  moduleNameMapper: {
    '^webmocks$': '<rootDir>/../../../dist/index.cjs',
    '^webmocks/jest$': '<rootDir>/../../../dist/jest.cjs',
    '^webmocks/msw$': '<rootDir>/../../../dist/msw.cjs',
  },
});

export default { projects: [project('node'), project('jsdom')], testTimeout: 30_000 };
