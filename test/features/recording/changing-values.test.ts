import { expect, test } from 'vitest';
import { statusOf, textOf } from '../../support/client.js';
import { answerWith, file, keyFor, record } from '../../support/recording.js';
import { webMock } from '../../support/server.js';

test.each([
  [
    'S3',
    (n) =>
      `/o?X-Amz-Credential=${keyFor(n)}%2F2026010${n}&X-Amz-Date=2026010${n}T000000Z&X-Amz-Expires=60&X-Amz-Signature=${keyFor(-n)}`,
  ],
  ['Azure', (n) => `/o?sv=2024-08-04&st=2026-01-0${n}&se=2026-02-0${n}&sp=r&sig=abc${n}`],
])('a signed URL of %s matches on another day, and gives the same file', async (_whose, urlOf) => {
  answerWith('{}');
  expect(await record(() => textOf(urlOf(1)))).toBe(await record(() => textOf(urlOf(2))));
  webMock.useRecording(file);
  expect([await statusOf(urlOf(3)), await statusOf(urlOf(3).replace(/=60|=r/, '=9'))]).toEqual([200, 501]);
});

test('ignore.path takes any value for a parameter, and gives the same file', async () => {
  answerWith('{}');
  const options = { ignore: { path: ['/orders/:id'] } };
  expect(await record(() => textOf('/orders/1'), options)).toBe(
    await record(() => textOf('/orders/2'), options),
  );
  webMock.useRecording(file, options);
  expect([await statusOf('/orders/3'), await statusOf('/orders/3/lines')]).toEqual([200, 501]);
});

test('ignore.form gives the same file for XML whose ignored elements and attributes differ', async () => {
  answerWith('{}');
  const recordWith = (n) =>
    record(() => textOf('/', { method: 'POST', body: `<a id="${n}"><At>${n}</At></a>` }), {
      ignore: { form: ['id', 'At'] },
    });
  expect(await recordWith(1)).toBe(await recordWith(2));
});
