interface Extendable {
  extend(fixtures: object, ...rest: unknown[]): Extendable;
}

/**
 * `base.extend(fixtures)`. Before Vitest 4.1, a fixture keeps the dependency that it was declared with, so
 * overriding `key` would do nothing, without a word. There, such a call declares all the fixtures anew.
 */
export function extendOverridably(base: Extendable, fixtures: object, key: string): Extendable {
  const follow = (test: Extendable, declared: object): Extendable => {
    const extend = test.extend.bind(test);
    test.extend = (more, ...rest) => {
      const all = { ...declared, ...more };
      return follow(key in more ? base.extend(all) : extend(more, ...rest), all);
    };
    return test;
  };
  return 'override' in base ? base.extend(fixtures) : follow(base.extend(fixtures), fixtures);
}
