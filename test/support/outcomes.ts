/** What a function throws. */
export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

/** What a promise rejects with. */
export function rejectionOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('The promise was fulfilled.')),
    (error) => error,
  );
}

/** A promise that the test settles. */
export function gate() {
  let open, fail;
  const opened = new Promise((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { opened, open, fail };
}

/** `file:line` of the caller, `offset` lines further down. */
export function here(offset = 0) {
  const [, file, line] = /([\w.-]+):(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[2]);
  return `${file}:${Number(line) + offset}:`;
}

export const firstFrame = (error) => error.stack.split('\n').find((line) => /^\s+at /.test(line));
