import { parseURL } from '../../../platform/parse-url.js';
import { readForm } from '../../../http/request/form-body.js';
import { canonicalText } from '../../../http/request/percent-encoding.js';
import type { Params, RequestRecord } from '../../../http/request/request-record.js';
import { readQuery, valuesNamed } from '../../../http/request/url-encoded.js';
import type { Document } from './document.js';
import type { Operation } from './operation.js';
import { readParameter } from '../checking/parameters.js';

import { DocumentError, type Place } from './place.js';
import { accepts } from './validator.js';

export interface Route {
  readonly operation: Operation;
  readonly params: Params;
}

/** Finds the operation that a request calls. */
export class Router {
  readonly #bases = new Map<unknown, string[]>();
  readonly #routes = new WeakMap<RequestRecord, Route[]>();
  #last = { path: '', split: new Map<string, string[] | undefined>() };
  readonly #document: Document;
  /** The option `basePath`. Without it, a path matches with the document's base path or with none. */
  readonly #basePath: string | undefined;

  constructor(document: Document, basePath: string | undefined) {
    this.#document = document;
    this.#basePath = basePath;
  }

  /** The operations that fit best. There are several only if the document cannot tell them apart. */
  routesOf(request: RequestRecord): readonly Route[] {
    let routes = this.#routes.get(request);
    if (!routes) this.#routes.set(request, (routes = this.#find(request)));
    return routes;
  }

  /** The path's parameters, if it fits this operation under one of its base paths. */
  match(operation: Operation, canonicalPath: string): Params | undefined {
    return this.#fit(operation, canonicalPath)?.params;
  }

  /** The base paths under which an operation is served, the longest first. */
  basesOf({ servers }: Operation): readonly string[] {
    let bases = this.#bases.get(servers.value);
    if (!bases) {
      const paths = this.#basePath === undefined ? [...basePaths(servers), ''] : [this.#basePath];
      bases = [
        ...new Set(paths.map((path) => canonicalText(`/${path}`.replace(/^\/+/, '/').replace(/\/+$/, '')))),
      ];
      this.#bases.set(
        servers.value,
        bases.sort((a, b) => b.length - a.length),
      );
    }
    return bases;
  }

  #find(request: RequestRecord): Route[] {
    const fitting = this.#document.operations.flatMap((operation) => {
      const fit =
        operation.method === request.method ? this.#fit(operation, request.canonicalPath) : undefined;
      if (!fit) return [];
      const { marks, marksAreQuery, rank } = operation.template;
      const isMarked = marks.every(([name, value]) => hasMark(request, name, value));
      if (!isMarked && marksAreQuery) return [];
      // A bare `#label` only makes a key unique, and says nothing of the request.
      const byUnmetMarks = marks.every(([, value]) => value === '') ? 900 : 999;
      const byMarks = isMarked ? 900 - marks.length : byUnmetMarks;
      const order = `${Number(fit.spans)} ${rank.padStart(fit.depth, '0').padEnd(99, '3')} ${byMarks}`;
      return { operation, params: fit.params, order };
    });
    const best = fitting.map(({ order }) => order).sort()[0];
    const tied = fitting.filter(({ order }) => order === best);
    const valid = tied.length > 1 ? tied.filter((route) => hasValidPath(route, request)) : tied;
    return valid.length > 0 ? valid : tied;
  }

  #fit(operation: Operation, path: string): { params: Params; depth: number; spans: boolean } | undefined {
    if (!path.includes(operation.plainStart)) return undefined;
    for (const base of this.basesOf(operation)) {
      const segments = this.#segmentsAfter(base, path);
      if (!segments) continue;
      const { template } = operation;
      const params = template.match(segments, (name) => spans(operation, name));
      if (!params) continue;
      const { length } = template.rank;
      return { params, depth: base.split('/').length - 1 + length, spans: segments.length !== length };
    }
    return undefined;
  }

  #segmentsAfter(base: string, path: string): string[] | undefined {
    if (this.#last.path !== path) this.#last = { path, split: new Map() };
    const { split } = this.#last;
    if (!split.has(base))
      split.set(
        base,
        `${path}/`.startsWith(`${base}/`) ? (path.slice(base.length) || '/').split('/') : undefined,
      );
    return split.get(base);
  }
}

function basePaths(servers: Place): string[] {
  if (typeof servers.value === 'string') return [servers.value];
  return (Array.isArray(servers.value) ? servers.items() : []).flatMap((server) => {
    let urls = [server.text('url') ?? ''];
    for (const variable of server.at('variables').members()) {
      const values = [variable.get('default') ?? [], variable.get('enum') ?? []].flat();
      urls = urls.flatMap((url) =>
        values.map((value) => url.replaceAll(`{${variable.key}}`, `${value as string}`)),
      );
      urls = [...new Set(urls)].slice(0, 100);
    }
    return urls.map(
      (url) => parseURL(`http://host/${url.replace(/^(?:[^/]*:)?\/\/[^/]*/, '')}`)?.pathname ?? '',
    );
  });
}

function spans(operation: Operation, name: string): boolean {
  if ([`{${name}+}`, `{+${name}}`, `{${name}*}`].some((it) => operation.path.includes(it))) return true;
  return unlessBroken(() => {
    const place = operation.parameters.find((it) => it.in === 'path' && it.name === name)?.place;
    return ['x-multi-segment', 'x-ms-skip-url-encoding', 'allowReserved'].some(
      (key) => place?.get(key) === true,
    );
  });
}

function hasMark(request: RequestRecord, name: string, value: string): boolean {
  const isIn = (sent: unknown[]): boolean => (value === '' ? sent.length > 0 : sent.includes(value));
  if (isIn(valuesNamed(request.read(readQuery), name)) || isIn(request.headerValues(name.toLowerCase())))
    return true;
  const form = request.read(readForm);
  return form.cause === undefined && isIn(valuesNamed(form.value, name));
}

function hasValidPath({ operation, params }: Route, request: RequestRecord): boolean {
  return unlessBroken(() =>
    operation.parameters
      .filter((it) => it.in === 'path')
      .every((it) => accepts(it.schema, readParameter(it, operation, request, params)?.value ?? null)),
  );
}

/** A broken operation is reported when it is called. It must not keep a request from the others. */
function unlessBroken(test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (error instanceof DocumentError) return false;
    throw error;
  }
}
