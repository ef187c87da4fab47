import { getLocal } from 'mockttp';

export async function start() {
  const server = getLocal();
  await server.start(0);
  const endpoints = new Map();
  return {
    baseURL: `http://127.0.0.1:${server.port}`,
    stub: async (path, value) =>
      void endpoints.set(path, await server.forGet(path).always().thenJson(200, value)),
    wasRequested: async (path) => (await endpoints.get(path).getSeenRequests()).length === 1,
    reset: () => server.reset(),
    stop: () => server.stop(),
  };
}
