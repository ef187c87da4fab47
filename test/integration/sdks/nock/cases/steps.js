export const [OK, NO] = ['200', 'no match'];

/** An `observe` that sends these requests in turn. Each is a path, or options with perhaps a `path`. */
export function sending(...requests) {
  return async ({ send }) => {
    const seen = [];
    for (const request of requests)
      seen.push(await (typeof request === 'string' ? send(request) : send(request.path, request)));
    return seen;
  };
}

export const json = (value) => ({
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(value),
});
export const form = (body) => ({ headers: { 'content-type': 'application/x-www-form-urlencoded' }, body });

export function throws(run) {
  try {
    run();
    return false;
  } catch {
    return true;
  }
}

/** An `observe` that sends one request to each of the two origins. */
export function toBothOrigins(path) {
  return async ({ send, otherOrigin }) => [await send(path), await send(path, { origin: otherOrigin })];
}
