/** The layers of stubs, from the top. Whatever matches in one layer answers before anything in the next. */
export const DEPTH = {
  test: 0,
  /** The test's `Answerer`, such as msw's handlers. */
  testAnswerer: 1,
  defaults: 2,
  defaultAnswerer: 3,
  /** A recorded answer to this very request, */
  exact: 4,
  /** and one to a request with open parts. */
  open: 5,
  /** A made-up answer. */
  sample: 6,
  /** What takes any request. */
  catchAll: 7,
};
