/** Tries up to four times on a network error or a 5xx, and doubles the pause each time. */
export async function fetchWithRetry(url: string, sleep: (ms: number) => Promise<void>): Promise<Response> {
  for (let pause = 100; pause <= 400; pause *= 2) {
    const response = await fetch(url).catch(() => undefined);
    if (response && response.status < 500) return response;
    await response?.body?.cancel();
    await sleep(pause);
  }
  return fetch(url);
}
