import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, multipart, send } from '../../support/client.js';
import { matches } from '../../support/matches.js';
import { webMock } from '../../support/server.js';

const check = (arbitrary, holds, numRuns = 150) =>
  fc.assert(fc.asyncProperty(arbitrary, holds), { seed: 1, numRuns });

const awkward = fc.constantFrom(
  ...`'"\\\`$*{}#:%+&=?/ \r\n\t\0\u2028é😀`,
  '__proto__',
  'constructor',
  '%2F',
  '${a}',
);
const text = fc.oneof(
  fc.string({ unit: fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 1 })), maxLength: 6 }),
  fc.string(),
);
const value = text.filter((it) => it !== '*');
const fields = (name, item) =>
  fc.uniqueArray(fc.tuple(name, item), { selector: ([key]) => key, minLength: 1, maxLength: 3 });
const encodeSegment = (segment) => encodeURIComponent(segment).replaceAll('*', '%2A');

const requests = fc.record({
  method: fc.constantFrom('POST', 'PUT', 'PATCH'),
  segments: fc.array(text, { minLength: 1, maxLength: 3 }),
  query: fields(text, value),
  headers: fields(fc.stringMatching(/^x-[a-z0-9_.-]{1,8}$/), fc.stringMatching(/^[!-)+-~][ -~]{0,8}[!-~]$/)),
  kind: fc.constantFrom('json', 'form', 'multipart'),
  json: fc.dictionary(text, fc.jsonValue({ maxDepth: 2 }), { maxKeys: 3 }),
  // FormData turns a bare line break into CRLF, and a mark at the start of a field is not part of its text.
  form: fields(
    fc.stringMatching(/^[a-zé[\] "]{1,6}$/),
    value.filter((it) => !/[\r\n\ufeff]/.test(it)),
  ),
});

async function toRequest({ method, segments, query, headers, kind, json, form }) {
  const content =
    kind === 'multipart'
      ? await multipart(form)
      : { body: kind === 'json' ? JSON.stringify(json) : String(new URLSearchParams(form)) };
  const path = `/${segments.map(encodeURIComponent).join('/')}?${new URLSearchParams(query)}`;
  return {
    method,
    path,
    body: content.body,
    headers: { ...Object.fromEntries(headers), ...content.headers },
  };
}

function matchesPatternOf(data, request) {
  const conditions = (start) => {
    const head = start.withQueryParams(data.query).withHeaders(data.headers);
    return data.kind === 'json'
      ? head.withJSONBody(data.json)
      : data.form.reduce((p, field) => p.withFormData(...field), head);
  };
  return matches(conditions, request, `/${data.segments.map(encodeSegment).join('/')}`, data.method);
}

const alter = ([[name, item], ...rest]) => [[name, `${item}x`], ...rest];
const changes = fc.constantFrom(
  () => ({ method: 'MERGE' }),
  ({ segments }) => ({ segments: [...segments, ''] }),
  ({ segments }) => ({ segments: segments.with(0, `${segments[0]}x`) }),
  ({ query }) => ({ query: alter(query) }),
  ({ headers }) => ({ headers: alter(headers) }),
  ({ json, form }) => ({ json: { ...json, 'one more key': null }, form: alter(form) }),
);

// `matches` also fails if the stub and the assertion disagree.
test('a request matches the pattern built from its data, and misses when one part changes', () =>
  check(fc.tuple(requests, changes), async ([data, change]) => {
    expect(await matchesPatternOf(data, toRequest(data))).toBe(true);
    expect(await matchesPatternOf(data, toRequest({ ...data, ...change(data) }))).toBe(false);
  }));

test('the stub that a 501 offers compiles and matches that request', () =>
  check(fc.tuple(requests, fc.option(text), fc.boolean()), async ([data, plainBody, rawPath]) => {
    webMock.reset();
    const request = await toRequest(data);
    if (plainBody !== null) Object.assign(request, { body: plainBody, headers: {} });
    if (rawPath) request.path = request.path.replace(/%(?:27|22|5C|7B|7D|3A|24|60)/g, decodeURIComponent);
    const report = (await send(request)).text;
    expect(report).not.toMatch(/[^\P{Cc}\n]/u);
    new Function('webMock', report.trimEnd().split('\n').at(-1))(webMock);
    expect((await send(request)).status).toBe(200);
  }));

// For each path: its class in the order of specificity, its literal segments, and what it matches.
const PATHS = [
  ['/a/b', 0, 2, /^\/a\/b$/],
  ['/a', 0, 1, /^\/a$/],
  ['/a/:x', 1, 1, /^\/a\/\w$/],
  ['/*/b', 1, 1, /^\/\w\/b$/],
  ['/:x/:y', 1, 0, /^\/\w\/\w$/],
  ['/a{/:x}', 1, 1, /^\/a(?:\/\w)?$/],
  ['{/:x}/b', 1, 1, /^(?:\/\w)?\/b$/],
  ['/:x{/b}', 1, 0, /^\/\w(?:\/b)?$/],
  ['/a/*rest', 3, 1, /^\/a\/./],
  ['/*rest/b', 3, 1, /^\/.+\/b$/],
  ['{/*rest}', 3, 0, /^\/./],
  [/b$/, 2, 0, /b$/],
  ['/a/*', 3, 1, /^\/a\//],
  ['/*', 3, 0, /^/],
  ['*', 4, 0, /^/],
];

const stubs = fc.record({
  path: fc.constantFrom(...PATHS),
  method: fc.constantFrom('GET', 'PUT', '*'),
  query: fc.subarray(['p', 'q']),
  priority: fc.constantFrom(0, 0, 0, 1, -1),
  limit: fc.constantFrom(Infinity, Infinity, 1, 2),
});
const calls = fc.record({
  method: fc.constantFrom('GET', 'PUT'),
  path: fc.constantFrom('/a', '/a/b', '/a/c', '/c/b', '/a/b/b', '/a/'),
  query: fc.subarray(['p', 'q']),
});

function scan(declared, call) {
  const rank = ({ priority, limit, path, method, query, id }) => [
    -priority,
    +(limit === Infinity),
    path[1],
    -path[2],
    +(method === '*'),
    -query.length,
    limit === Infinity ? -id : id,
  ];
  return declared
    .filter((stub) => stub.uses < stub.limit && [call.method, '*'].includes(stub.method))
    .filter((stub) => stub.path[3].test(call.path) && stub.query.every((name) => call.query.includes(name)))
    .sort((a, b) =>
      rank(a)
        .map((key, i) => key - rank(b)[i])
        .find((difference) => difference !== 0),
    )[0];
}

test('the index chooses the stub that a plain scan does', () =>
  check(fc.array(fc.oneof(stubs, calls), { minLength: 12, maxLength: 30 }), async (steps) => {
    webMock.reset();
    const declared = [];
    for (const step of steps) {
      if ('limit' in step) {
        const id = declared.push({ ...step, id: declared.length, uses: 0 }) - 1;
        const stub = step.query.reduce(
          (p, name) => p.withQueryParam(name),
          webMock.stubRequest(step.method, step.path[0]),
        );
        const response = stub.withPriority(step.priority).toRespond(200 + id);
        if (step.limit !== Infinity) response.times(step.limit);
        continue;
      }
      const expected = scan(declared, step);
      if (expected) expected.uses++;
      const { status } = await send({ method: step.method, path: `${step.path}?${step.query.join('&')}` });
      expect(status).toBe(expected ? 200 + expected.id : 501);
    }
  }));

const noise = fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes).toString('latin1'));
const headerLine = fc.constantFrom(
  'Transfer-Encoding: chunked',
  'Content-Encoding: gzip',
  'Content-Encoding: br, deflate',
  'Content-Type: multipart/form-data; boundary=b',
  'Content-Type: a/b; charset=utf-16',
  'Content-Type: ;charset="',
  'Expect: 100-continue',
  'Connection: upgrade\r\nUpgrade: x',
  'Cookie: =;;%=%',
  'Authorization: Basic %',
);
const bodyPiece = fc.oneof(
  noise,
  fc.constantFrom(
    '--b\r\n',
    '\r\n--b--',
    '\r\n\r\n',
    'Content-Disposition: form-data; name=a',
    '<a>',
    '</a>',
    '{"a":',
    '}',
    '0',
  ),
);
const almostHTTP = fc
  .tuple(
    fc.constantFrom('GET', 'POST', 'HEAD', 'CONNECT', 'OPTIONS'),
    fc.oneof(noise, fc.constantFrom('/', '*', '//', '/%', '/a?%=%&&', 'http://', 'http://[', '/\xff')),
    fc.array(headerLine, { maxLength: 3 }),
    fc.array(bodyPiece).map((pieces) => pieces.join('')),
    fc.constantFrom(0, 0, 0, 1, -1),
  )
  .map(
    ([method, target, lines, body, error]) =>
      `${method} ${target} HTTP/1.1\r\n${[...lines, `Content-Length: ${body.length + error}`].join('\r\n')}\r\n\r\n${body}`,
  );

test('no bytes crash or hang the server, and the next request is served', () => {
  const conditions = [
    (p) => p.withJSON('$..a', 1),
    (p) => p.withXML('//b'),
    (p) => p.withFile('a'),
    (p) => p.withBody(/^$./),
    (p) => p.withCookie('a'),
    (p) => p.withBasicAuth('a', 'b'),
  ];
  for (const add of conditions) add(webMock.stubRequest('*', '*'));
  webMock.stubRequest('GET', '/:next/:request').toRespond(204);
  webMock.on('request', (request) =>
    JSON.stringify([request, request.url, request.cookies, [...request.query]]),
  );
  return check(
    fc.oneof(noise, almostHTTP, almostHTTP, almostHTTP),
    async (bytes) => {
      const connection = await connect();
      connection.socket.end(bytes, 'latin1');
      await connection.closed;
      await webMock.idle({ timeout: 5000 });
      expect((await send({ path: '/next/request' })).status).toBe(204);
      webMock.verify();
    },
    600,
  );
});
