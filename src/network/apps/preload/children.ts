import type { ChildProcess } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import type { Worker, WorkerOptions } from 'node:worker_threads';
import { patchMethod } from '../../../platform/patches.js';
import { type AppSettings, preloadEnv } from '../../intercept/preload-env.js';
import { isRecord } from '../../../platform/kinds.js';
import { builtin } from '../../../platform/load.js';
import { newId, type RunFolder } from '../run-folder.js';
import { type Cause, type Causes, isTest } from './causes.js';
import type { SharedConnections } from './shared-connections.js';

type Env = Record<string, string | undefined>;

/** Holds the test that has started this process or thread, and an id of its own. */
const CAUSE_VARIABLE = 'WEBMOCKS_CAUSE';

/** The test that this process or thread works for. It is `'shared'` once another test has sent it work too. */
export function inheritedCause(folder: RunFolder): () => Cause {
  const [starter = 'background', self = ''] = process.env[CAUSE_VARIABLE]?.split(' ') ?? [];
  return () => (isTest(starter) && folder.isShared(self) ? 'shared' : starter);
}

/** Gives each child process and worker thread the preload, whatever its environment, and the test that starts it. */
export class Children {
  readonly #settings: AppSettings;
  readonly #folder: RunFolder;
  readonly #causes: Causes;
  readonly #connections: SharedConnections | undefined;

  constructor(
    settings: AppSettings,
    folder: RunFolder,
    causes: Causes,
    connections: SharedConnections | undefined,
  ) {
    this.#connections = connections;
    this.#settings = settings;
    this.#folder = folder;
    this.#causes = causes;
  }

  watch(): void {
    this.#watchProcesses();
    this.#watchThreads();
    builtin('node:module').syncBuiltinESMExports();
  }

  #watchProcesses(): void {
    const processes = builtin('node:child_process');
    type Spawn = (this: ChildProcess, options: { envPairs?: string[] }) => unknown;
    patchMethod<Spawn>(processes.ChildProcess.prototype, 'spawn', (spawn, child, [options]) => {
      const given = Object.fromEntries(
        (options.envPairs ?? []).map((pair) => pair.split(/(?<!^)=(.*)/s, 2) as [string, string]),
      );
      const id = newId();
      const envPairs = Object.entries(this.#envFor(given, id)).map(([name, value]) => `${name}=${value}`);
      const outcome = spawn.call(child, { ...options, envPairs });
      this.#watchMessages(child, 'send', id, child);
      if (child.stdin) this.#watchMessages(child.stdin, 'write', id, child.stdout ?? child);
      return outcome;
    });
    for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
      patchMethod<(...args: unknown[]) => unknown>(processes, name, (run, self, args) => {
        const options = args.find(isRecord);
        const env = this.#envFor((options?.env as Env | undefined) ?? process.env, newId());
        return run.call(self, ...args.filter((it) => it !== options && it !== undefined), {
          ...options,
          env,
        });
      });
    }
  }

  #watchThreads(): void {
    const threads = builtin('node:worker_threads');
    const Watched = new Proxy(threads.Worker, {
      construct: (target, [file, options = {}]: [unknown, WorkerOptions?], newTarget) => {
        const id = newId();
        // A thread that shares its parent's variables cannot have one of its own.
        const env =
          options.env === threads.SHARE_ENV ? options.env : this.#envFor(options.env ?? process.env, id);
        const worker = Reflect.construct(target, [file, { ...options, env }], newTarget) as Worker;
        this.#watchMessages(worker, 'postMessage', id, worker);
        return worker;
      },
    });
    Object.assign(threads, { Worker: Watched });
  }

  #envFor(env: Env, id: string): Env {
    return {
      ...env,
      ...preloadEnv(this.#settings, env.NODE_OPTIONS ?? ''),
      [CAUSE_VARIABLE]: `${this.#causes.current} ${id}`,
    };
  }

  /** A pool starts its workers for the first request that needs them, and then gives them the work of others. */
  #watchMessages(child: object, method: string, id: string, repliesFrom: EventEmitter): void {
    const starter = this.#causes.current;
    const send: unknown = Reflect.get(child, method);
    const connections = this.#connections;
    if (!connections || !isTest(starter) || typeof send !== 'function') return;
    Reflect.set(child, method, (...args: unknown[]): unknown => {
      if (this.#causes.current !== starter && !this.#folder.isShared(id)) this.#folder.addShared(id);
      connections.noteUse(repliesFrom);
      return Reflect.apply(send, child, args) as unknown;
    });
  }
}
