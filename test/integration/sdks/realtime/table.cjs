/** Declares tests of real WebSocket and GraphQL clients, under any runner and environment. */
module.exports = ({ describe, test, expect, beforeEach, afterEach, timers }, WebMock, load) => {
  const ws = load('ws');
  const USER = { user: { __typename: 'User', id: '1', name: 'A' } };
  const QUERY = 'query GetUser($id: ID!) { user(id: $id) { ...Fields } } fragment Fields on User { id name }';
  const event = (target, name) =>
    new Promise((resolve) => target.addEventListener(name, resolve, { once: true }));
  // Jest's jsdom has no fetch.
  const { fetch } = load('undici');

  describe.each(['directly', 'intercepted over TLS', 'under fake timers'])('%s', (way) => {
    let webMock, httpURL, wsURL;
    beforeEach(async () => {
      webMock = await WebMock.start({ cors: true });
      httpURL = webMock.baseURL;
      if (way === 'intercepted over TLS') {
        // The port of a server that has stopped, so that nothing listens there.
        const closed = await WebMock.start();
        await closed.stop();
        webMock.intercept((httpURL = `https://localhost:${closed.port}`));
      }
      wsURL = httpURL.replace('http', 'ws');
      if (way === 'under fake timers')
        timers.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask', 'setImmediate'] });
    });
    afterEach(async () => {
      await webMock.stop();
      timers.useRealTimers();
    });
    /** Lets a client's own timers of no length run, while they are faked. */
    const settle = async (promise) => {
      let done = way !== 'under fake timers';
      promise.finally(() => (done = true)).catch(() => {});
      while (!done) {
        timers.advanceTimersByTime(10);
        await webMock.assert.get('/nothing').wasNotRequestedWithin(5);
      }
      return promise;
    };

    const sockets = [
      ['ws', ws],
      ...(typeof WebSocket === 'function' ? [['the global WebSocket', WebSocket]] : []),
    ];
    test.each(sockets)('%s sends, receives and is closed', async (_name, Client) => {
      const chat = webMock.stubRequest('GET', '/chat').toAcceptWebSocket();
      chat.stubMessage().withJSON('type', 'ping').toReply({ type: 'pong' });
      const client = new Client(`${wsURL}/chat`, ['v1']);
      await event(client, 'open');
      client.send('{"type":"ping"}');
      expect([(await event(client, 'message')).data, client.protocol]).toEqual(['{"type":"pong"}', 'v1']);
      await chat.assertMessage().withJSON('type', 'bye').wasNotReceivedWithin(5);
      chat.close(4000, 'done');
      const { code, reason } = await event(client, 'close');
      expect([code, reason]).toEqual([4000, 'done']);
    });

    test('graphql-ws subscribes', async () => {
      const server = webMock
        .stubRequest('GET', '/graphql')
        .toAcceptWebSocket({ protocol: 'graphql-transport-ws' });
      server.stubMessage().withJSON('type', 'connection_init').toReply({ type: 'connection_ack' });
      server
        .stubMessage()
        .withJSON('type', 'subscribe')
        .toReplyWith((message, socket) => {
          const { id } = message.json();
          socket.send({ id, type: 'next', payload: { data: { tick: 1 } } });
          socket.send({ id, type: 'complete' });
        });
      const client = load('graphql-ws').createClient({
        url: `${wsURL}/graphql`,
        webSocketImpl: ws,
        retryAttempts: 0,
      });
      const ticks = [];
      for await (const { data } of client.iterate({ query: 'subscription { tick }' })) ticks.push(data.tick);
      expect(ticks).toEqual([1]);
    });

    test('socket.io-client connects and is acknowledged', async () => {
      const server = webMock.stubRequest('GET', '/socket.io/').toAcceptWebSocket();
      server.onOpen((socket) =>
        socket.send('0{"sid":"1","upgrades":[],"pingInterval":60000,"pingTimeout":60000}'),
      );
      server.stubMessage().withBody(/^40/).toReply('40{"sid":"a"}');
      server.stubMessage().withBody('420["add",1,2]').toReply('430[3]');
      const client = load('socket.io-client').io(httpURL, {
        transports: ['websocket'],
        reconnection: false,
        forceNew: true,
      });
      expect(await settle(client.emitWithAck('add', 1, 2))).toBe(3);
      client.close();
    });

    const apollo = (link) => {
      const { ApolloClient, InMemoryCache, gql } = load('@apollo/client');
      const client = new ApolloClient({ cache: new InMemoryCache(), link });
      return async (id) => (await client.query({ query: gql(QUERY), variables: { id } })).data;
    };
    const httpLink = (uri) => new (load('@apollo/client').HttpLink)({ uri, fetch: unsignalled });
    // jsdom's AbortSignal is not Node's.
    const unsignalled = (url, { method, headers, body }) => fetch(String(url), { method, headers, body });
    const clients = {
      Apollo: (uri) => apollo(httpLink(uri)),
      'Apollo in batches': (uri) =>
        apollo(new (load('@apollo/client/link/batch-http').BatchHttpLink)({ uri, fetch: unsignalled })),
      'Apollo with persisted queries': (uri) => {
        const { PersistedQueryLink } = load('@apollo/client/link/persisted-queries');
        return apollo(
          new PersistedQueryLink({ sha256: () => 'ab', useGETForHashedQueries: true }).concat(httpLink(uri)),
        );
      },
      urql: (url) => {
        const { Client, cacheExchange, fetchExchange } = load('@urql/core');
        const client = new Client({ url, exchanges: [cacheExchange, fetchExchange], fetch: unsignalled });
        return async (id) => {
          const { data, error } = await client.query(QUERY, { id }).toPromise();
          return error ? Promise.reject(error) : data;
        };
      },
      'graphql-request': (url) => (id) =>
        new (load('graphql-request').GraphQLClient)(url, { fetch: unsignalled }).request(QUERY, { id }),
    };
    test.each(Object.entries(clients))(
      '%s gets its data, and shows the report of a miss',
      async (_name, connect) => {
        webMock.stubGraphQL('GetUser').withVariables({ id: '1' }).toRespond().withData(USER);
        const getUser = connect(`${httpURL}/graphql`);
        const [hit, miss] = await settle(Promise.allSettled([getUser('1'), getUser('2')]));
        expect(hit.value).toEqual(USER);
        expect(miss.reason.message).toContain('variables.id: expected "1", received "2"');
        webMock.assert.graphQL('GetUser').wasRequestedTimes(2);
      },
    );
  });
};
