// Prints the milliseconds of one limit's test at its usual size, and at ten times that.
import { WebMock } from '../../dist/index.js';
import { LIMITS } from '../limits.js';
import { median } from '../statistics.js';

const [usual, testAt] = LIMITS[process.argv[2]];
const budgetMs = Number(process.argv[3]);

async function timeAt(size) {
  const times = [];
  const end = performance.now() + budgetMs;
  do {
    const webMock = await WebMock.start();
    const work = await testAt(size)(webMock);

    const begin = performance.now();
    await work();
    times.push(performance.now() - begin);
    await webMock.stop();
  } while (performance.now() < end);
  return median(times);
}

await timeAt(usual);
console.log(JSON.stringify({ usual: await timeAt(usual), tenfold: await timeAt(usual * 10) }));
process.exit();
