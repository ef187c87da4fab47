// Declares stubs, has a second process load the server, and prints the requests a second.
import { runScript } from '../run-script.js';

const [subject, shape, count, ms] = process.argv.slice(2);

const server = await (await import(`../subjects/${subject}.js`)).start();
for (let id = 0; id < Number(count); id++) {
  if (shape === 'field') await server.stubByField('/rpc', id, { id });
  else await server.stub(shape === 'template' ? `/items/${id}/:part` : `/items/${id}`, { id });
}
console.log(JSON.stringify(await runScript('load', [new URL(server.baseURL).port, shape, count, ms])));
process.exit();
