// In JavaScript, `request.headers.authorization` would be `undefined` whatever was sent, and a test that expects
// that would always pass. So what is read with `get(name)` also answers to its name as a property.

/** The object, with a property for each name that its `get` finds and that is no member of it. */
export function readableByName<T extends { get(name: string): unknown }>(object: T): T {
  return new Proxy<T>(object, BY_NAME);
}

const BY_NAME: ProxyHandler<{ get(name: string): unknown }> = {
  get(target, key) {
    if (!(key in target)) return typeof key === 'string' ? (target.get(key) ?? undefined) : undefined;
    const member: unknown = Reflect.get(target, key);
    // A method cannot reach private fields through a proxy.
    return typeof member === 'function' && key !== 'constructor' ? (member.bind(target) as unknown) : member;
  },
  has: (target, key) => key in target || (typeof key === 'string' && target.get(key) !== null),
};

/** The same for a query, which has to stay a true `URLSearchParams`. */
export function queryReadableByName(query: URLSearchParams): URLSearchParams {
  for (const name of query.keys()) {
    if (!(name in query))
      Object.defineProperty(query, name, { value: query.get(name), writable: true, configurable: true });
  }
  return query;
}
