import { once } from 'node:events';
import http2 from 'node:http2';
import { expect, onTestFinished, test, vi } from 'vitest';
import { problems } from '../../support/openapi.js';
import { start } from '../../support/server.js';

const [major, minor] = process.versions.node.split('.').map(Number);
const canLiftLimit = major > 22 || (major === 22 && minor >= 10);

/** Cancels that many streams of one session, a hundred at a time. Gives the status of one more request, and what was printed. */
async function cancelStreams(count) {
  const server = await start({ http2: true });
  server.stubRequest('GET', '/held').toFail('hang');
  server.stubRequest('GET', '/').toRespond(204);
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  const session = http2.connect(server.baseURL).on('error', () => {});
  onTestFinished(() => session.destroy());
  const status = async () => (await once(session.request({ ':path': '/' }), 'response'))[0][':status'];
  let last;
  for (let sent = 0; sent < count; sent += 100) {
    const streams = Array.from({ length: 100 }, () =>
      session.request({ ':path': '/held' }).on('error', () => {}),
    );
    await status();
    for (const stream of streams) stream.close(http2.constants.NGHTTP2_CANCEL);
    last = await status();
  }
  await server.idle({ timeout: 10_000 });
  return { last, printed: write.mock.calls.join() };
}

test.runIf(canLiftLimit)('a session outlasts thousands of cancelled streams', async () => {
  expect(await cancelStreams(2000)).toEqual({ last: 204, printed: '' });
});

test.runIf(!canLiftLimit)(
  'where Node limits cancelled streams, a session that reaches the limit is named',
  async () => {
    expect((await cancelStreams(1000)).printed).toContain(
      '1,000 streams of one HTTP/2 session have been cancelled',
    );
  },
);

test('a session with fewer cancelled streams prints nothing', async () => {
  expect(await cancelStreams(100)).toEqual({ last: 204, printed: '' });
});

test.each([
  [4, 204, /^$/],
  [8, 'closed', /headers are past Node's limit of about 144 KiB/],
])('a request with %i headers of 32 kB gets %s', async (count, outcome, problem) => {
  const server = await start({ http2: true });
  server.stubRequest('GET', '/').toRespond(204);
  const session = http2.connect(server.baseURL, { maxSendHeaderBlockLength: 2 ** 20 }).on('error', () => {});
  onTestFinished(() => session.destroy());
  const headers = Object.fromEntries(Array.from({ length: count }, (_, i) => [`x-${i}`, '~'.repeat(32_000)]));
  const response = once(session.request(headers), 'response');
  expect(
    await response.then(
      ([head]) => head[':status'],
      () => 'closed',
    ),
  ).toBe(outcome);
  expect(problems(server)).toMatch(problem);
});
