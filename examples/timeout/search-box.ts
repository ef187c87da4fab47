/** Each search cancels the one before it, and gives up after a time. */
export class SearchBox {
  #current?: AbortController;

  constructor(
    private readonly baseURL: string,
    private readonly timeoutMs: number,
  ) {}

  async search(text: string): Promise<string[] | 'cancelled' | 'timed out'> {
    this.#current?.abort('cancelled');
    const controller = (this.#current = new AbortController());
    const timer = setTimeout(() => controller.abort('timed out'), this.timeoutMs);
    try {
      const url = `${this.baseURL}/search?${new URLSearchParams({ q: text })}`;
      return (await (await fetch(url, { signal: controller.signal })).json()) as string[];
    } catch (error) {
      if (controller.signal.aborted) return controller.signal.reason;
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}
