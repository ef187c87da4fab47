// Declares stubs, has a second process load the server, and prints the rate and this process's CPU time for each.
import { runScript } from '../run-script.js';

const [subject, shape, count, ms] = process.argv.slice(2);

const isSocket = shape === 'echo' || shape === 'message';
const server = await (await import(`../subjects/${subject}.js`)).start();
if (shape === 'recording') await server.replay(Number(count));
else if (isSocket) await server.echo(shape === 'message');
else {
  for (let id = 0; id < Number(count); id++) {
    if (shape === 'field') await server.stubByField('/rpc', id, { id });
    else if (shape === 'graphql') await server.stubOperation(`Get${id}`, { id });
    else await server.stub(shape === 'template' ? `/items/${id}/:part` : `/items/${id}`, { id });
  }
}

const load = (time) =>
  runScript(isSocket ? 'load-messages' : 'load', [new URL(server.baseURL).port, shape, count, time]);
await load(ms / 2);
const before = process.cpuUsage();
const answered = await load(ms);
const { user, system } = process.cpuUsage(before);
console.log(JSON.stringify({ rate: (answered / ms) * 1000, cpu: (user + system) / answered }));
process.exit();
