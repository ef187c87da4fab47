import { NO, OK, sending, throws } from './steps.js';

/** An `observe` that asks the declared function before the requests, and after each. */
function askingAround(...paths) {
  return async ({ send }, ask) => {
    const seen = [ask()];
    for (const path of paths) {
      await send(path);
      seen.push(ask());
    }
    return seen;
  };
}

export const counting = [
  {
    row: 'No count, `.once()`',
    nock: ({ scope }) => scope.get('/a').reply(503).get('/a').once().reply(200),
    webmocks: ({ stub }) => [
      stub('GET', '/a').toRespond(503).once(),
      stub('GET', '/a').toRespond(200).once(),
    ],
    observe: sending('/a', '/a', '/a'),
    gives: ['503', OK, NO],
  },
  {
    row: '`.times(2).reply(200)`, `.twice()`, `.thrice()`',
    nock: ({ scope }) => scope.get('/a').times(2).reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').toRespond(200).times(2),
    observe: sending('/a', '/a', '/a'),
    gives: [OK, OK, NO],
  },
  {
    row: '`.persist()`',
    nock: ({ scope }) => scope.persist().get('/a').reply(200),
    webmocks: ({ stub }) => stub('GET', '/a').toRespond(200),
    observe: sending('/a', '/a', '/a'),
    gives: [OK, OK, OK],
  },
  {
    row: 'Of the interceptors that match, the first answers.',
    nock: ({ scope }) => scope.get(/a/).reply(201).get('/a').reply(202),
    webmocks: ({ stub }) => [
      stub('GET', /a/).withPriority(1).toRespond(201).once(),
      stub('GET', '/a').toRespond(202).once(),
    ],
    observe: sending('/a', '/a'),
    gives: ['201', '202'],
  },
  {
    row: 'Of the interceptors that match, the first answers.',
    nock: ({ scope }) => scope.persist().get('/a').reply(201).get('/a').reply(202),
    webmocks: ({ stub }) => [stub('GET', '/a').toRespond(201), stub('GET', '/a').toRespond(202)],
    observe: sending('/a'),
    gives: ['201'],
    except: { webmocks: ['202'] },
  },
  {
    row: '`.optionally()`',
    nock: ({ scope }) => {
      scope.get('/a').optionally().reply(200).get('/b').reply(200);
      return () => throws(() => scope.done());
    },
    webmocks: ({ webMock, stub }) => {
      const stubs = [stub('GET', '/a').toRespond().once().optional(), stub('GET', '/b').toRespond().once()];
      return () => throws(() => webMock.assert.allStubsUsed(...stubs));
    },
    observe: askingAround('/b'),
    gives: [true, false],
  },
  {
    row: '`scope.done()`, `expect(scope.isDone()).toBe(true)`',
    nock: ({ nock, origin, scope }) => {
      nock(origin).get('/other').reply(200);
      scope.get('/a').times(2).reply(200).get('/b').reply(200);
      return () => scope.isDone() && !throws(() => scope.done());
    },
    webmocks: ({ webMock, stub }) => {
      stub('GET', '/other').toRespond().once();
      const stubs = [stub('GET', '/a').toRespond().times(2), stub('GET', '/b').toRespond().once()];
      return () => !throws(() => webMock.assert.allStubsUsed(...stubs));
    },
    observe: askingAround('/a', '/b', '/a'),
    gives: [false, false, false, true],
  },
  {
    row: '`expect(scope.isDone()).toBe(false)`',
    nock: ({ scope }) => {
      scope.persist().get('/a').reply(200);
      return () => !scope.isDone();
    },
    webmocks: ({ webMock, stub }) => {
      const persistent = stub('GET', '/a');
      return () => throws(() => webMock.assert.allStubsUsed(persistent)) && !throws(() => webMock.verify());
    },
    observe: askingAround('/a'),
    gives: [true, false],
  },
  {
    row: '`nock.isDone()`, `expect(nock.pendingMocks()).toEqual([])`',
    nock: ({ nock, origin }) => {
      for (const path of ['/a', '/b']) nock(origin).get(path).reply(200);
      return () => nock.isDone() && nock.pendingMocks().length === 0;
    },
    webmocks: ({ webMock, stub }) => {
      for (const path of ['/a', '/b']) stub('GET', path).toRespond().once();
      return () => !throws(() => webMock.assert.allStubsUsed());
    },
    observe: askingAround('/a', '/b'),
    gives: [false, false, true],
  },
  {
    row: '`nock.pendingMocks().length`',
    nock: ({ nock, scope }) => {
      scope.get('/a').twice().reply(200).get('/b').reply(200);
      return () => nock.pendingMocks().length;
    },
    webmocks: ({ webMock, stub }) => {
      stub('GET', '/a').toRespond().times(2);
      stub('GET', '/b').toRespond().once();
      return () =>
        webMock.stubRegistry.filter((each) => throws(() => webMock.assert.allStubsUsed(each))).length;
    },
    observe: askingAround('/a', '/a', '/b'),
    gives: [2, 2, 1, 0],
  },
  {
    row: '`nock.removeInterceptor(interceptor)`',
    nock: ({ nock, scope }) => {
      const interceptor = scope.get('/a');
      interceptor.reply(201).get('/b').reply(200);
      nock.removeInterceptor(interceptor);
    },
    webmocks: ({ stub }) => [stub('GET', '/a').toRespond(201).once().remove(), stub('GET', '/b')],
    observe: sending('/a', '/b'),
    gives: [NO, OK],
  },
  {
    row: '`nock.cleanAll()`',
    nock: ({ nock, scope }) => [scope.get('/a').reply(200), nock.cleanAll()],
    webmocks: ({ webMock, stub }) => [stub('GET', '/a'), webMock.reset()],
    observe: sending('/a'),
    gives: ['200 real'],
    except: { webmocks: [NO] },
  },
  {
    row: "`scope.on('request', …)`, `nock.emitter.on('no match', …)`",
    nock: ({ nock, scope }) => {
      const events = [];
      scope
        .on('request', () => events.push('matched'))
        .persist()
        .get('/a')
        .reply(200);
      nock.emitter.on('no match', () => events.push('unmatched'));
      return () => events.join();
    },
    webmocks: ({ webMock, stub }) => {
      const events = [];
      const declared = stub('GET', '/a');
      webMock.on('request', (request) => request.stub === declared && events.push('matched'));
      webMock.on('unmatched', () => events.push('unmatched'));
      return () => events.join();
    },
    observe: askingAround('/a', '/b'),
    gives: ['', 'matched', 'matched,unmatched'],
  },
  {
    row: '`.replyWithError(…)` with the code `ECONNREFUSED` or `ENOTFOUND`',
    nock: ({ nock, scope }) => {
      scope.get('/a').replyWithError(Object.assign(new Error('refused'), { code: 'ECONNREFUSED' }));
      return () => nock.isDone();
    },
    webmocks: ({ webMock, origin }) => {
      webMock.failConnections(origin, 'refused', { times: 1 });
      return () => !throws(() => webMock.assert.allStubsUsed());
    },
    observe: askingAround(),
    gives: [false],
    except: { webmocks: [true] },
  },
];
