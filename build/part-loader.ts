import { builtin, loading } from '../src/platform/load.js';

type Modules = Record<string, Record<string, unknown>>;
type Part = (moduleOf: (address: string) => unknown) => Modules;
type File = { path: string; bytes: Buffer } | { error: unknown };

/**
 * Gives the function behind each stand-in. An address is a part's name, a colon and a module's path.
 *
 * The bytes of the parts in `readNow` are read at once, since a test may mock the file system later. A part is
 * compiled with `Function`, since Node's `require` would put it outside a runner's sandbox, with another `TypeError`
 * and `Object`. `bundled` has a `require` for each, which a user's bundler follows.
 */
export function partLoader(
  folder: string,
  bundled: Record<string, () => Part>,
  readNow: string[],
  mainModules: () => Modules,
): (address: string, name: string, args: unknown[], isNew: unknown) => unknown {
  const files = new Map(readNow.map((name) => [name, read(folder, name)]));
  const parts = new Map<string, Modules>();
  const modules = new Map<string, Modules[string]>();

  const compile = (name: string): Part => {
    const file = files.get(name) ?? read(folder, name);
    if ('bytes' in file) {
      const module = {} as { exports: Part };
      functionOf(`${file.bytes.toString()}\n//# sourceURL=${file.path.replaceAll(' ', '%20')}`)(module);
      return module.exports;
    }
    try {
      return bundled[name]!();
    } catch {
      throw file.error;
    }
  };
  const moduleOf = (address: string): Modules[string] => {
    const [name, id] = address.split(':') as [string, string];
    if (!parts.has(name))
      parts.set(
        name,
        name === '' ? mainModules() : loading(`${folder}/${name}.cjs`, () => compile(name))(moduleOf),
      );
    return parts.get(name)![id]!;
  };

  return (address, name, args, isNew) => {
    if (!modules.has(address)) modules.set(address, moduleOf(address));
    const target = modules.get(address)![name] as () => unknown;
    return isNew ? Reflect.construct(target, args) : Reflect.apply(target, undefined, args);
  };
}

function functionOf(code: string): (module: object) => void {
  try {
    return new Function('module', code) as () => void;
  } catch {
    // Under --disallow-code-generation-from-strings.
    return builtin('node:vm').compileFunction(code, ['module']) as () => void;
  }
}

function read(folder: string, name: string): File {
  try {
    // This throws where a bundler that writes CommonJS has left `import.meta` empty.
    const here = import.meta.url.startsWith('file:')
      ? builtin('node:url').fileURLToPath(import.meta.url)
      : import.meta.url;
    const path = here.replace(/[^/\\]*$/, `${folder}/${name}.cjs`);
    return { path, bytes: builtin('node:fs').readFileSync(path) };
  } catch (error) {
    return { error };
  }
}
