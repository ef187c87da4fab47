// An app that knows nothing of webmocks. Each route asks the API for a name in another way, and shows the answer.
import { once } from 'node:events';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import connectPg from 'connect-pg-simple';
import express from 'express';
import session from 'express-session';
import PQueue from 'p-queue';
import passport from 'passport';
import pg from 'pg';

const { API, PORT } = process.env;

async function askAPI(path = '/name', init = undefined) {
  const response = await fetch(API + path, init);
  return `${response.ok ? '' : `${response.status} `}${await response.text()}`;
}

// As with the discovery of an identity provider, the app cannot start without this.
if (process.env.DISCOVER && (await askAPI('/discovery')) !== 'discovered') process.exit(1);

// Few connections, so that the tests share them and wait for them.
const pool = new pg.Pool({ max: 2 });
const SLOW_QUERY = 'select pg_sleep(0.01)';
const queue = new PQueue({ concurrency: 1 });
const agent = new https.Agent({ keepAlive: true, maxSockets: 1 });
const app = express();

app.get('/', (request, response) => response.send('<body></body>'));
app.post('/early', (request, response) => response.status(401).send('no'));
app.get('/plain', async (request, response) => response.send(await askAPI(request.query.path)));

app.get('/awaited', async (request, response) => {
  await pool.query(SLOW_QUERY);
  response.send(await askAPI());
});
app.get('/callback', (request, response) => {
  pool.query(SLOW_QUERY, async () => response.send(await askAPI()));
});
app.get('/mail', (request, response) => {
  const init = { method: 'POST', body: JSON.stringify(request.query) };
  pool.query(SLOW_QUERY, async () => response.send(await askAPI('/mail', init)));
});
let held;
app.get('/pool/hold', async (request, response) => {
  held = await Promise.all([pool.connect(), pool.connect()]);
  response.end();
});
app.get('/pool/waiting', (request, response) => response.send(String(pool.waitingCount)));
app.get('/pool/release', (request, response) => response.end(held.forEach((client) => client.release())));
app.get('/own-connection', (request, response) => {
  const client = new pg.Client();
  client.connect(() => client.query(SLOW_QUERY, async () => response.send(await askAPI()) && client.end()));
});
app.get('/chained', (request, response) => {
  https.get(`${API}/name`, { agent }, (first) =>
    first.resume().on('end', async () => response.send(await askAPI())),
  );
});
app.get('/queue', async (request, response) => {
  void queue.add(() => pool.query(SLOW_QUERY));
  response.send(await queue.add(() => askAPI()));
});

// The first request starts the timer, which then serves all the others.
const due = [];
let timer;
app.get('/timer', (request, response) => {
  due.push(response);
  timer ??= setInterval(() => due.splice(0).forEach(async (it) => it.send(await askAPI())), 10);
});

app.get('/events', async (request, response) => {
  response.writeHead(200, { 'Content-Type': 'text/event-stream', Connection: 'keep-alive' });
  response.write(`data: ${await askAPI()}\n\n`);
  if (request.query.end) response.end();
});

// An upload takes its connection from a pool when it is begun, and writes nothing until it is finished.
const uploads = {
  http() {
    const upload = https.request(`${API}/name`, { method: 'PUT', agent });
    const answer = once(upload, 'response').then(([it]) => text(it), String);
    return { finish: () => upload.end('a') && answer };
  },
  fetch() {
    const { readable, writable } = new TransformStream();
    const answer = askAPI('/name', { method: 'PUT', body: readable, duplex: 'half' }).catch(String);
    return {
      finish: () =>
        new Blob(['a'])
          .stream()
          .pipeTo(writable)
          .then(() => answer),
    };
  },
};
let begun;
app.get('/upload/begin', (request, response) => {
  begun = uploads[request.query.client]();
  response.end();
});
app.get('/upload/finish', async (request, response) => response.send(await begun.finish()));

passport.serializeUser((user, done) => done(null, user.id));
passport.deserializeUser((id, done) =>
  pool.query('select $1::text as id', [id], (error, result) => done(error, result?.rows[0])),
);
const store = new (connectPg(session))({ pool, createTableIfMissing: true, pruneSessionInterval: false });
app.use(session({ store, secret: 'dummy', resave: false, saveUninitialized: false }), passport.session());
app.get('/login', (request, response) => request.login({ id: 'a' }, () => response.end()));
app.get('/account', async (request, response) => response.send(request.user ? await askAPI() : 'nobody'));

app.listen(PORT, '127.0.0.1');
