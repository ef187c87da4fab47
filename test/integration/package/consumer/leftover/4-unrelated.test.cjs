const { once } = require('node:events');
const http = require('node:http');
const { expect, test } = require('@jest/globals');

test('is chosen, loads no webmocks, and is not blocked', async () => {
  const server = http.createServer((_request, response) => response.end('real')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const answer = fetch(`http://127.0.0.1:${server.address().port}`).then((response) => response.text());
  await expect(answer.finally(() => server.close().closeAllConnections())).resolves.toBe('real');
});
