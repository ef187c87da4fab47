import { setTimeout as sleep } from 'node:timers/promises';

/** The bytes of live objects and buffers. Needs `--expose-gc`. */
export async function memoryInUse() {
  for (let i = 0; i < 3; i++) {
    await sleep(10);
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
