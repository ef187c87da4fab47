// Stands before the app, and passes each request on to it.
import { createServer } from 'node:http';

const { PORT, FRONT_PORT } = process.env;

createServer(async (request, response) => {
  response.end(await (await fetch(`http://127.0.0.1:${PORT}${request.url}`)).text());
}).listen(FRONT_PORT, '127.0.0.1');
