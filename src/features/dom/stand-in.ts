type Class = abstract new (...args: never[]) => object;

/**
 * Readies a subclass to take the place of a global class. An instance of the original, which code that ran earlier may
 * still make, counts as one of the subclass.
 */
export function standInFor<T extends Class>(original: Class, name: string, subclass: T): T {
  return Object.defineProperties(subclass, {
    name: { value: name },
    [Symbol.hasInstance]: {
      value(this: Class, value: unknown): boolean {
        if (this === subclass) return value instanceof original;
        return Function.prototype[Symbol.hasInstance].call(this, value);
      },
    },
  });
}
