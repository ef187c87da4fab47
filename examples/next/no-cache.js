/** A cache handler for Next.js that keeps nothing. */
export default class NoCache {
  async get() {
    return null;
  }
  async set() {}
  async revalidateTag() {}
  resetRequestCache() {}
}
