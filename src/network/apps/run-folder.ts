import type { AppSettings } from '../intercept/preload-env.js';
import { builtin } from '../../platform/load.js';
import { replaceFile } from '../../platform/replace-file.js';

/** The header in which a request to an app names its test. */
export const MARK = 'x-webmocks-test';

/** A test that is running. */
export interface Listing {
  /** Of its server's entrance, on 127.0.0.1. */
  readonly port: number;
  /** All the origins that it intercepts. */
  readonly origins: readonly string[];
}

/** A port on which a process with the preload has listened. */
export interface AppPort {
  readonly port: number;
  /** The name in the process's settings. */
  readonly app: string;
  readonly pid: number;
}

type Kind = 'app' | 'loaded' | 'port' | 'test' | 'only' | 'shared';

/**
 * What the processes of one run know of each other, as small files in a folder that only this user can enter. A mark is
 * only a name in it, so no request can make an app dial a place of its choice.
 */
export class RunFolder {
  readonly path: string;
  readonly #portsOfTests = new Map<string, number>();

  constructor(path: string) {
    this.path = path;
  }

  /** The settings that `appEnv` has given out. */
  apps(): AppSettings[] {
    return this.#readAll('app');
  }

  addApp(settings: AppSettings): void {
    this.#write('app', settings.name, settings);
  }

  /** The origins that any call of `appEnv` lists. */
  listedOrigins(): string[] {
    return this.apps().flatMap(({ intercept }) => intercept);
  }

  /** Notes that some process has loaded the preload with this app's settings, if only a package manager. */
  addLoaded(app: string): void {
    if (!this.wasLoaded(app)) this.#write('loaded', app, true);
  }

  wasLoaded(app: string): boolean {
    return this.#read('loaded', app) === true;
  }

  ports(): AppPort[] {
    return this.#readAll('port');
  }

  addPort(port: AppPort): void {
    this.#write('port', String(port.port), port);
  }

  isAppPort(port: number): boolean {
    return this.#read('port', String(port)) !== undefined;
  }

  /** Whether some app of the configuration has never listened with the preload. */
  lacksApp(): boolean {
    const listening = this.ports().map(({ app }) => app);
    return this.#namesOf('app').some((app) => !listening.includes(app));
  }

  test(id: string): Listing | undefined {
    return this.#read('test', id);
  }

  /** The port of a test that is running. An app asks at every call, and a port never changes, so the file is read once. */
  portOfTest(id: string): number | undefined {
    const known = this.#portsOfTests.get(id);
    if (known !== undefined)
      return builtin('node:fs').existsSync(this.#fileOf('test', id)) ? known : undefined;
    const port = this.test(id)?.port;
    if (port !== undefined) this.#portsOfTests.set(id, port);
    return port;
  }

  setTest(id: string, listing: Listing | undefined): void {
    this.#write('test', id, listing);
  }

  hasSeveralTests(): boolean {
    return this.#namesOf('test').length > 1;
  }

  /** With `serial`: the id of the test that is running. */
  onlyTest(): string | undefined {
    return this.#read('only', 'test');
  }

  setOnlyTest(id: string | undefined): void {
    this.#write('only', 'test', id);
  }

  /** Notes a child process or a thread that works for more than the test that started it. */
  addShared(child: string): void {
    this.#write('shared', child, true);
  }

  isShared(child: string): boolean {
    return this.#read('shared', child) === true;
  }

  #namesOf(kind: Kind): string[] {
    const fs = builtin('node:fs');
    const files = fs.existsSync(this.path) ? fs.readdirSync(this.path) : [];
    return files.filter((file) => file.startsWith(`${kind}-`)).map((file) => file.slice(kind.length + 1));
  }

  #readAll<T>(kind: Kind): T[] {
    return this.#namesOf(kind).flatMap((name) => this.#read<T>(kind, name) ?? []);
  }

  #read<T>(kind: Kind, name: string): T | undefined {
    const fs = builtin('node:fs');
    const file = this.#fileOf(kind, name);
    try {
      return /^\w{1,64}$/.test(name) && fs.existsSync(file)
        ? (JSON.parse(fs.readFileSync(file, 'utf8')) as T)
        : undefined;
    } catch {
      // The file has been removed in between.
      return undefined;
    }
  }

  /** Writes in one step, since others read at any moment. `undefined` removes the file. */
  #write(kind: Kind, name: string, value: unknown): void {
    const fs = builtin('node:fs');
    // An app may outlive its run, and the folder with it.
    if (!fs.existsSync(this.path)) return;
    if (value === undefined) return fs.rmSync(this.#fileOf(kind, name), { force: true });
    const temporary = builtin('node:path').join(this.path, `new-${newId()}`);
    fs.writeFileSync(temporary, JSON.stringify(value));
    replaceFile(temporary, this.#fileOf(kind, name));
  }

  #fileOf(kind: Kind, name: string): string {
    return builtin('node:path').join(this.path, `${kind}-${name}`);
  }
}

export function newId(): string {
  return builtin('node:crypto').randomBytes(16).toString('hex');
}
