import { randomBytes, randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { awsSettings } from '../support/aws.cjs';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, S3 } from '@aws-sdk/client-s3';
import { SecretsManager } from '@aws-sdk/client-secrets-manager';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { Octokit } from '@octokit/rest';
import { lintSource } from '@secretlint/core';
import { creator as recommended } from '@secretlint/secretlint-rule-preset-recommend';
import { decodeJwt, SignJWT } from 'jose';
import OpenAI from 'openai';
import * as oauth from 'openid-client';
import Stripe from 'stripe';
import { CookieJar } from 'tough-cookie';
import twilio from 'twilio';
import { expect, onTestFinished, test } from 'vitest';
import { WebMock } from 'webmocks';

let planted = [];
/** A credential that is new each time, and that no file may hold. */
function secret(prefix = '', length = 40, alphabet = 'base64url') {
  const text = randomBytes(length * 2)
    .toString(alphabet)
    .replace(/[-_]/g, '')
    .slice(0, length);
  planted.push(text);
  return prefix + text;
}
const aws = (endpoint) => ({
  ...awsSettings(endpoint),
  credentials: {
    accessKeyId: `AKIA${secret('', 16, 'hex').toUpperCase()}`,
    secretAccessKey: secret(),
    sessionToken: secret(),
  },
});
const traced = (response, name) => response.withHeader(name, randomUUID());
const target = (real, name) =>
  real.stubRequest('POST', '/').withHeader('x-amz-target', new RegExp(`${name}$`));
const amzJSON = (response, value) => {
  const text = JSON.stringify(value);
  traced(response, 'x-amzn-RequestId')
    .withBody(text, 'application/x-amz-json-1.0')
    .withHeader('x-amz-crc32', crc32(text));
};

const FLOWS = {
  Stripe: {
    serve(real) {
      const intent = {
        id: 'pi_1',
        object: 'payment_intent',
        amount: 5,
        client_secret: secret('pi_1_secret_', 24),
      };
      real
        .stubRequest('*', '/v1/payment_intents{/:id}')
        .toRespondWith((request, response) =>
          traced(response, 'Request-Id')
            .withHeader('Idempotency-Key', request.headers.get('idempotency-key'))
            .withJSON(intent),
        );
    },
    async call({ port }) {
      const stripe = new Stripe(secret('sk_test_'), { host: '127.0.0.1', port, protocol: 'http' });
      const { id, client_secret } = await stripe.paymentIntents.create({
        amount: 5,
        metadata: { key: 'gift card' },
      });
      return (await stripe.paymentIntents.retrieve(id, { client_secret })).amount;
    },
    expected: 5,
  },
  OpenAI: {
    serve(real) {
      const words = ['Hello', ' there', '"'];
      const chunk = (token) => ({
        choices: [{ delta: { content: token }, logprobs: { content: [{ token, logprob: -0.1 }] } }],
      });
      real.stubRequest('POST', '/chat/completions').toRespondWith((_, response) =>
        traced(response, 'x-request-id')
          .withHeaders({
            'openai-processing-ms': Math.random(),
            'Set-Cookie': `__cf_bm=${secret()}; domain=.api.test`,
          })
          .withEvents(() => [...words.map((it) => ({ data: chunk(it) })), { data: '[DONE]' }]),
      );
    },
    async call({ baseURL }) {
      const stream = await new OpenAI({ baseURL, apiKey: secret('sk-proj-') }).chat.completions.create({
        model: 'm',
        messages: [],
        stream: true,
        logprobs: true,
      });
      const seen = [];
      for await (const {
        choices: [choice],
      } of stream)
        seen.push(choice.delta.content + choice.logprobs.content[0].token);
      return seen;
    },
    expected: ['HelloHello', ' there there', '""'],
  },
  Octokit: {
    serve(real) {
      const repository = {
        temp_clone_token: secret('', 29),
        license: { key: 'mit' },
        issues_url: real.urlFor('repos/o/r/issues'),
      };
      traced(real.stubRequest('GET', '/repos/o/r').toRespond(), 'X-GitHub-Request-Id').withJSON(repository);
      real
        .stubRequest('GET', '/repos/o/r/issues')
        .toRespond()
        .withJSON([1])
        .withHeader('Link', `<${real.urlFor('repos/o/r/issues?page=2')}>; rel="next"`);
      real.stubRequest('GET', '/repos/o/r/issues?page=2').toRespond().withJSON([2]);
    },
    async call({ baseURL }) {
      const octokit = new Octokit({ baseUrl: baseURL, auth: secret('ghp_', 36) });
      const { data } = await octokit.repos.get({ owner: 'o', repo: 'r' });
      return [data.license.key, await octokit.paginate(data.issues_url)];
    },
    expected: ['mit', [1, 2]],
  },
  Twilio: {
    serve(real) {
      real.stubRequest('POST', '/2010-04-01/Accounts/:sid/Messages.json').toRespondWith((request, response) =>
        traced(response, 'Twilio-Request-Id')
          .withStatus(201)
          .withJSON({ account_sid: request.params.sid, body: request.formData().get('Body') }),
      );
    },
    async call({ baseURL }) {
      const client = twilio(secret('AC', 32, 'hex'), secret('', 32, 'hex'));
      client.api.baseUrl = baseURL;
      return (
        await client.messages.create({ to: '+15005550006', from: '+15005550001', body: 'Your code is 12' })
      ).body;
    },
    expected: 'Your code is 12',
  },
  S3: {
    serve(real) {
      real
        .stubRequest('GET', '/b/a.txt')
        .toRespondWith((_, response) =>
          traced(traced(response, 'x-amz-id-2'), 'x-amz-request-id').withBody('abcdef').withRanges(),
        );
    },
    async call({ baseURL }, isReplay) {
      const s3 = new S3(aws(baseURL));
      const object = { Bucket: 'b', Key: 'a.txt' };
      const read = async (Range) => (await s3.getObject({ ...object, Range })).Body.transformToString();
      const ranges = isReplay
        ? [await read('bytes=2-3'), await read('bytes=0-1')].reverse()
        : [await read('bytes=0-1'), await read('bytes=2-3')];
      const url = await getSignedUrl(s3, new GetObjectCommand(object), {
        signingDate: new Date(Math.random() * 2e12),
      });
      return [...ranges, await (await fetch(url)).text()];
    },
    expected: ['ab', 'cd', 'abcdef'],
  },
  DynamoDB: {
    serve(real) {
      const Item = { id: { S: 'u1' }, password: { S: secret() }, visits: { N: '3' } };
      target(real, 'GetItem').toRespondWith((_, response) => amzJSON(response, { Item }));
      for (const name of ['DeleteItem', 'TransactWriteItems'])
        target(real, name).toRespondWith((_, response) => amzJSON(response, {}));
    },
    async call({ baseURL }, isReplay) {
      const db = new DynamoDB(aws(baseURL));
      const key = { TableName: 'users', Key: { id: { S: 'u1' } } };
      if (isReplay) await db.deleteItem(key);
      const { Item } = await db.getItem(key);
      if (!isReplay) await db.deleteItem(key);
      await db.transactWriteItems({ TransactItems: [{ Delete: key }] });
      return Item.visits.N;
    },
    expected: '3',
  },
  'Secrets Manager': {
    serve(real) {
      const SecretString = JSON.stringify({
        url: `postgres://app:${secret()}@db.test/app`,
        slack: secret('xoxb-1234567890-', 24),
        port: 5432,
      });
      target(real, 'GetSecretValue').toRespondWith((_, response) =>
        amzJSON(response, { Name: 'db', SecretString }),
      );
      target(real, 'PutSecretValue').toRespondWith((_, response) => amzJSON(response, { Name: 'db' }));
    },
    async call({ baseURL }) {
      const manager = new SecretsManager(aws(baseURL));
      await manager.putSecretValue({ SecretId: 'db', SecretString: secret() });
      return JSON.parse((await manager.getSecretValue({ SecretId: 'db' })).SecretString).port;
    },
    expected: 5432,
  },
  OAuth: {
    serve(real) {
      const token_endpoint = real.urlFor('token');
      real
        .stubRequest('GET', '/.well-known/openid-configuration')
        .toRespond()
        .withJSON({ issuer: real.baseURL, token_endpoint });
      real.stubRequest('POST', '/token').toRespondWith(async (request, response) => {
        const claims = {
          iss: real.baseURL,
          scope: request.formData().get('grant_type'),
          exp: 4_000_000_000,
          jti: randomUUID(),
        };
        const access_token = await new SignJWT(claims)
          .setProtectedHeader({ alg: 'HS256' })
          .sign(randomBytes(32));
        planted.push(access_token.split('.')[2]);
        response
          .withJSON({ access_token, refresh_token: secret(), token_type: 'Bearer' })
          .withHeader('Set-Cookie', `sid=${secret()}; Domain=id.test`);
      });
    },
    async call({ baseURL }) {
      const jar = new CookieJar();
      const withJar = async (url, init) => {
        const response = await fetch(url, init);
        for (const cookie of response.headers.getSetCookie()) await jar.setCookie(cookie, url);
        return response;
      };
      const options = { execute: [oauth.allowInsecureRequests], [oauth.customFetch]: withJar };
      const config = await oauth.discovery(new URL(baseURL), secret('', 32), secret(), undefined, options);
      const first = await oauth.clientCredentialsGrant(config);
      const { scope, exp } = decodeJwt(
        (await oauth.refreshTokenGrant(config, first.refresh_token)).access_token,
      );
      return [scope, exp];
    },
    expected: ['refresh_token', 4_000_000_000],
  },
};

async function findingsIn(content) {
  const config = { rules: [{ id: '@secretlint/secretlint-rule-preset-recommend', rule: recommended }] };
  const { messages } = await lintSource({
    source: { content, filePath: 'a.har', ext: '.har', contentType: 'text' },
    options: { config },
  });
  return messages.map(({ message }) => message);
}

test('secretlint finds what these upstreams send', async () => {
  expect(await findingsIn(`${secret('ghp_', 36)} postgres://app:${secret()}@db.test/app`)).toHaveLength(2);
});

test.each(Object.keys(FLOWS))(
  '%s records the same bytes twice with no credential, and replays with others',
  async (name) => {
    const { serve, call, expected } = FLOWS[name];
    const folder = mkdtempSync(join(tmpdir(), 'webmocks-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = join(folder, 'flow.har');
    planted = [];
    const texts = [];
    for (const record of ['all', 'all', false]) {
      await using real = await WebMock.start();
      const webMock = await WebMock.start({ strict: 'requests' });
      onTestFinished(() => webMock.stop());
      serve(real);
      webMock.blockNetwork();
      webMock.useRecording(file, record ? { record, upstream: real.baseURL } : { requireAll: true });
      expect(await call(webMock, !record)).toEqual(expected);
      await webMock.stop();
      texts.push(readFileSync(file, 'utf8'));
    }
    expect(texts[1]).toBe(texts[0]);
    expect(planted.filter((it) => texts[0].toLowerCase().includes(it.toLowerCase()))).toEqual([]);
    expect(await findingsIn(texts[0])).toEqual([]);
  },
);
