/** The layers of stubs, from the top. Whatever matches in one layer answers before anything in the next. */
export const DEPTH = {
  test: 0,
  defaults: 1,
  /** A recorded answer to this very request, */
  exact: 2,
  /** and one to a request with open parts. */
  open: 3,
  /** A made-up answer. */
  sample: 4,
  /** What takes any request. */
  catchAll: 5,
};
