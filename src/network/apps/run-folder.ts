import { builtin } from '../../platform/load.js';

/** The header in which a request to an app names its test. */
export const MARK = 'x-webmocks-test';

/** A test that is running. */
export interface Listing {
  /** Of its server's entrance, on 127.0.0.1. */
  readonly port: number;
  /** All the origins that it intercepts. */
  readonly origins: readonly string[];
}

type Kind = 'app' | 'port' | 'test' | 'shared';

/**
 * What the processes of one run know of each other, as small files in a folder that only this user can enter. A mark is
 * only a name in it, so no request can make an app dial a place of its choice.
 */
export class RunFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  /** The origins of each app that the configuration has, by its name. */
  apps(): Map<string, string[]> {
    return new Map(this.#namesOf('app').map((name) => [name, this.#read<string[]>('app', name) ?? []]));
  }

  addApp(name: string, origins: readonly string[]): void {
    this.#write('app', name, origins);
  }

  addPort(port: number, app: string): void {
    this.#write('port', String(port), app);
  }

  isAppPort(port: number): boolean {
    return this.#read('port', String(port)) !== undefined;
  }

  /** Whether some app of the configuration has never listened with the preload. */
  lacksApp(): boolean {
    const listening = this.#namesOf('port').map((port) => this.#read('port', port));
    return this.#namesOf('app').some((app) => !listening.includes(app));
  }

  test(id: string): Listing | undefined {
    return this.#read('test', id);
  }

  setTest(id: string, listing: Listing | undefined): void {
    if (listing) this.#write('test', id, listing);
    else builtin('node:fs').rmSync(this.#fileOf('test', id), { force: true });
  }

  /** Notes a child process or a thread that works for more than the test that started it. */
  addShared(child: string): void {
    this.#write('shared', child, true);
  }

  isShared(child: string): boolean {
    return this.#read('shared', child) === true;
  }

  #namesOf(kind: Kind): string[] {
    const files = builtin('node:fs').readdirSync(this.path);
    return files.filter((file) => file.startsWith(`${kind}-`)).map((file) => file.slice(kind.length + 1));
  }

  #read<T>(kind: Kind, name: string): T | undefined {
    const fs = builtin('node:fs');
    const file = this.#fileOf(kind, name);
    try {
      return /^\w{1,64}$/.test(name) && fs.existsSync(file)
        ? (JSON.parse(fs.readFileSync(file, 'utf8')) as T)
        : undefined;
    } catch {
      // It has been removed in between.
      return undefined;
    }
  }

  /** In one step, since others read at any moment. An app may outlive its run, and the folder with it. */
  #write(kind: Kind, name: string, value: unknown): void {
    const fs = builtin('node:fs');
    if (!fs.existsSync(this.path)) return;
    const temporary = builtin('node:path').join(this.path, `new-${newId()}`);
    fs.writeFileSync(temporary, JSON.stringify(value));
    fs.renameSync(temporary, this.#fileOf(kind, name));
  }

  #fileOf(kind: Kind, name: string): string {
    return builtin('node:path').join(this.path, `${kind}-${name}`);
  }
}

export function newId(): string {
  return builtin('node:crypto').randomBytes(16).toString('hex');
}
