import { nodeGlobal } from './node-global.js';
import { isInSandbox } from './sandbox.js';
import { after, nextTurn } from './timers.js';

// HTTP clients move their requests along with the global timers. Since Node 24.21, `fetch` waits for `setImmediate`
// before it uses a connection again, and an older jsdom does so before it ends any request. With those timers faked, a
// request would never reach a real server. So a fake timer gets a cover, which gives these callers real time and
// passes all others on. The cover goes away with the fake.

type Timer = (...args: unknown[]) => unknown;
type Cover = (fake: Timer, args: unknown[], covering: Timer) => unknown;

const TRANSPORTS = /\bundici\b|[\\/]jsdom[\\/]living[\\/](?:xhr|file-api)[\\/]/;
const UNDICI = /\bundici\b/;
const POLYFILL = /[\\/]whatwg-fetch[\\/]/;

const covers = new WeakSet<Timer>();
const pendingImmediates = new WeakSet<object>();

const COVERS = Object.entries<Cover>({
  setImmediate: (fake, args, covering) =>
    isCalledFrom(TRANSPORTS, covering) ? realImmediate(args) : fake(...args),
  clearImmediate: (fake, args) => (pendingImmediates.delete(args[0] as object) ? undefined : fake(...args)),
  setTimeout(fake, args, covering) {
    const [callback, ms] = args as [(() => void) | undefined, number];
    // The tick of undici's clock, by which it gives up on a connection or an answer. Its pauses between retries stay fake.
    if (callback?.name === 'onTick' && isCalledFrom(UNDICI, covering)) return realTick(callback, ms);
    return ms === 0 && isCalledFrom(POLYFILL, covering) ? realImmediate([callback]) : fake(...args);
  },
});

/** Covers the timers that are faked now. It is to be called whenever a client is about to use one. */
export function keepClientsOnRealTime(): void {
  coverFakes(nodeGlobal);
  if (isInSandbox) coverFakes(globalThis);
}

function coverFakes(global: object): void {
  for (const [name, cover] of COVERS) {
    const timer = (global as Record<string, Timer | undefined>)[name];
    if (timer === undefined || covers.has(timer)) continue;
    // The fakes of Vitest, Jest and sinon have a clock. Those of node:test have another name than Node's own.
    const isFake =
      'clock' in timer || '_isMockFunction' in timer || (global === nodeGlobal && timer.name !== name);
    if (!isFake) continue;
    const apply = (fake: Timer, _: unknown, args: unknown[]): unknown => cover(fake, args, apply as Timer);
    const covered = new Proxy(timer, { apply });
    covers.add(covered);
    Reflect.set(global, name, covered);
  }
}

/** Whether the code that has called `callee` is in one of these files. */
function isCalledFrom(files: RegExp, callee: Timer): boolean {
  // Node's own `Error`, and no formatting, so that a runner's source maps are not read for each timer.
  const { Error: NodeError } = nodeGlobal;
  const { prepareStackTrace, stackTraceLimit } = NodeError;
  NodeError.prepareStackTrace = (_, [site]) => site?.getFileName() ?? '';
  NodeError.stackTraceLimit = 1;
  try {
    const holder = new NodeError();
    NodeError.captureStackTrace(holder, callee);
    return files.test(holder.stack ?? '');
  } finally {
    Object.assign(NodeError, { prepareStackTrace, stackTraceLimit });
  }
}

function realImmediate([callback, ...args]: unknown[]): object {
  const immediate = { ref: () => immediate, unref: () => immediate };
  pendingImmediates.add(immediate);
  void nextTurn().then(() => pendingImmediates.delete(immediate) && (callback as Timer)(...args));
  return immediate;
}

/** As much of a `Timeout` as undici's clock uses. It keeps no process alive. */
function realTick(callback: () => void, ms: number): object {
  let cancel = after(ms, callback, { ref: false });
  const timeout = {
    unref: () => timeout,
    refresh(): void {
      cancel();
      cancel = after(ms, callback, { ref: false });
    },
  };
  return timeout;
}
