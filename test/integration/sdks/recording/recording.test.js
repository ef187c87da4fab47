import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Octokit } from '@octokit/rest';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import axios from 'axios';
import schemas from 'har-schema';
import OpenAI from 'openai';
import Stripe from 'stripe';
import { expect, onTestFinished, test } from 'vitest';
import { WebMock } from 'webmocks';

const KEY = 'sk_test_dummy_but_secret';
const draft6 = createRequire(import.meta.url)('ajv/dist/refs/json-schema-draft-06.json');
const ajv = addFormats(new Ajv({ strict: false }).addMetaSchema(draft6).addSchema(Object.values(schemas)));

/** Records `call` against a second server, stops that, and replays with another key. Gives both results. */
async function recordAndReplay(declare, call, { intercepts = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'sdk.har');
  const real = await WebMock.start({ https: true });
  declare(real);
  const results = [];
  for (const [record, key] of [
    ['all', KEY],
    [false, 'sk_test_of_ci'],
  ]) {
    await using webMock = await WebMock.start({ strict: true });
    if (intercepts) webMock.intercept(real.baseURL);
    webMock.useRecording(file, {
      record,
      ca: real.certificate,
      upstream: intercepts ? undefined : real.baseURL,
    });
    results.push(await call(intercepts ? real : webMock, key));
    await real.stop();
  }
  const text = readFileSync(file, 'utf8');
  expect(text).not.toContain('secret_');
  expect(text).not.toContain(KEY);
  expect(ajv.validate('har.json', JSON.parse(text)), ajv.errorsText()).toBe(true);
  return results;
}

test("OpenAI's stream", async () => {
  const events = [
    ...['Hel', 'lo'].map((content) => ({ data: { choices: [{ delta: { content } }] } })),
    { data: '[DONE]' },
  ];
  const results = await recordAndReplay(
    (real) =>
      real
        .stubRequest('POST', '/chat/completions')
        .withBearerToken(KEY)
        .toRespond()
        .withEvents(() => events)
        .withContentEncoding('gzip'),
    async ({ baseURL }, apiKey) => {
      let text = '';
      const stream = await new OpenAI({ baseURL, apiKey }).chat.completions.create({
        model: 'm',
        messages: [],
        stream: true,
      });
      for await (const { choices } of stream) text += choices[0].delta.content;
      return text;
    },
  );
  expect(results).toEqual(['Hello', 'Hello']);
});

test('Stripe, through intercept', async () => {
  const results = await recordAndReplay(
    (real) =>
      real
        .stubRequest('POST', '/v1/payment_intents')
        .toRespond()
        .withJSON({ id: 'pi_1', client_secret: 'pi_1_secret_abc' }),
    ({ port }, key) =>
      new Stripe(key, { host: '127.0.0.1', port }).paymentIntents.create({
        amount: 5,
        metadata: { order: 7 },
      }),
    { intercepts: true },
  );
  expect(results).toEqual([
    { id: 'pi_1', client_secret: 'pi_1_secret_abc' },
    { id: 'pi_1', client_secret: '{{CLIENT_SECRET}}' },
  ]);
});

test("Octokit's pagination", async () => {
  const results = await recordAndReplay(
    (real) => {
      real
        .stubRequest('GET', '/repos/o/r/issues')
        .toRespond()
        .withJSON([1])
        .withHeader('Link', `<${real.urlFor('repositories/1/issues?page=2')}>; rel="next"`);
      real.stubRequest('GET', '/repositories/1/issues?page=2').toRespond().withJSON([2]);
    },
    ({ baseURL }, auth) => new Octokit({ baseUrl: baseURL, auth }).paginate('GET /repos/o/r/issues'),
  );
  expect(results).toEqual([
    [1, 2],
    [1, 2],
  ]);
});

test('an OAuth token exchange', async () => {
  const results = await recordAndReplay(
    (real) => {
      real
        .stubRequest('POST', '/token')
        .toRespond()
        .withJSON({ access_token: 'secret_access', refresh_token: 'secret_refresh', token_type: 'Bearer' });
      real.stubRequest('GET', '/me').withBearerToken('secret_access').toRespond().withJSON('me');
    },
    async ({ baseURL }, password) => {
      const grant = new URLSearchParams({
        grant_type: 'authorization_code',
        code: `secret_code${Math.random()}`,
      });
      const { data } = await axios.post(`${baseURL}/token`, grant, { auth: { username: 'app', password } });
      return (
        await axios.get(`${baseURL}/me`, {
          headers: { Authorization: `${data.token_type} ${data.access_token}` },
        })
      ).data;
    },
  );
  expect(results).toEqual(['me', 'me']);
});

test('a binary upload', async () => {
  const bytes = Buffer.from(Array.from({ length: 70_000 }, (_, i) => (i * 31) % 256));
  const form = () => {
    const fields = new FormData();
    fields.append('file', new File([bytes], 'é.bin'));
    return fields;
  };
  const results = await recordAndReplay(
    (real) =>
      real
        .stubRequest('POST', '/')
        .toRespondWith((request, response) => response.withBody(request.formData().get('file').content)),
    async ({ baseURL }) =>
      (await axios.post(baseURL, form(), { responseType: 'arraybuffer' })).data.equals(bytes),
  );
  expect(results).toEqual([true, true]);
});
