import { builtin, loading } from '../src/platform/load.js';

type Modules = Record<string, Record<string, unknown>>;
type Part = (moduleOf: (address: string) => unknown) => Modules;

/**
 * Gives the function behind each stand-in. An address is a part's name, a colon and a module's path.
 *
 * The bytes of those in `readNow` are read at once, since a test may mock the file system later. A part is compiled
 * with `Function`, since Node's `require` would put it outside a runner's sandbox, with another `TypeError` and
 * `Object`. `bundled` has a `require` for each, which a user's bundler follows.
 */
export function partLoader(
  folder: string,
  bundled: Record<string, () => Part>,
  readNow: string[],
  mainModules: () => Modules,
): (address: string, name: string, args: unknown[], isNew: unknown) => unknown {
  // A bundler that writes CommonJS leaves `import.meta` empty.
  const here = (import.meta.url as string | undefined) ?? '';
  const base = (here.startsWith('file:') ? builtin('node:url').fileURLToPath(here) : here).replace(
    /[^/\\]*$/,
    folder,
  );
  const pathOf = (name: string): string => `${base}/${name}.cjs`;
  const files = new Map(readNow.map((name) => [name, read(pathOf(name))]));
  const loaded = new Map<string, Modules>();

  const compile = (name: string): Part => {
    const bytes = files.get(name) ?? read(pathOf(name));
    if (!bytes) return bundled[name]!();
    const module = {} as { exports: Part };
    new Function('module', `${bytes.toString()}\n//# sourceURL=${pathOf(name).replaceAll(' ', '%20')}`)(
      module,
    );
    return module.exports;
  };
  const moduleOf = (address: string): Modules[string] => {
    const [name, id] = address.split(':') as [string, string];
    if (!loaded.has(name))
      loaded.set(
        name,
        name === '' ? mainModules() : loading(`${folder}/${name}.cjs`, () => compile(name))(moduleOf),
      );
    return loaded.get(name)![id]!;
  };

  const known = new Map<string, Modules[string]>();
  return (address, name, args, isNew) => {
    const target = (known.get(address) ?? known.set(address, moduleOf(address)).get(address)!)[
      name
    ] as () => unknown;
    return isNew ? Reflect.construct(target, args) : Reflect.apply(target, undefined, args);
  };
}

function read(path: string): Buffer | undefined {
  try {
    return builtin('node:fs').readFileSync(path);
  } catch {
    return undefined;
  }
}
