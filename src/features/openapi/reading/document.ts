import { wrongArgument } from '../../../platform/arguments.js';
import { declareFilePath } from '../../../platform/file-path.js';
import { isRecord, show, unwrapURL } from '../../../platform/kinds.js';
import { similarity } from '../../../core/reporting/similarity.js';
import { canonicalJSON } from '../../../http/request/json-body.js';
import { type Formats, keyOfFormats } from './formats.js';
import { Operation } from './operation.js';
import { applyOverlay, type OverlayAction } from './overlay.js';
import { Place } from './place.js';
import { References } from './references.js';
import { Schemas } from './schema.js';
import { readSource, type SourceFile, sourceOfObject } from './source-file.js';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];
/** A document given as an object with fewer values is read anew each time, since a test may have changed it. */
const MIN_VALUES_TO_KEEP = 10_000;

const MAX_VARIANTS = 20;

/** For each source, a document for each set of overlays and formats. */
const documents = new WeakMap<object, Map<string | undefined, Document>>();

/** An OpenAPI document. Only its list of operations is read at once. */
export class Document {
  readonly root: Place;
  readonly isSwagger: boolean;
  readonly references: References;
  readonly schemas: Record<'request' | 'response', Schemas>;
  readonly operations: Operation[] = [];

  constructor(file: SourceFile, formats: Formats) {
    const root = (this.root = new Place(file.root, file));
    const version = versionOf(root);
    const references = (this.references = new References(file));
    references.refuseRemote(root);
    this.isSwagger = version === 2;
    const refHidesSiblings = version < 3.1;
    this.schemas = {
      request: new Schemas(references, root, 'readOnly', refHidesSiblings, formats),
      response: new Schemas(references, root, 'writeOnly', refHidesSiblings, formats),
    };

    if (version < 3.1 && !root.at('paths').exists) throw root.error('it has no paths. Is it cut short?');
    for (const entry of root.at('paths').members()) {
      if (entry.key.startsWith('x-')) continue;
      const item = references.follow(entry);
      const members = item.members().filter(({ key }) => METHODS.includes(key));
      for (const place of [...members, ...item.at('additionalOperations').members()]) {
        const operation = references.follow(place);
        if (!isRecord(operation.value)) throw operation.mustBe('an operation');
        this.operations.push(new Operation(place.key.toUpperCase(), entry.key, operation, item, this));
      }
    }
  }

  get name(): string {
    return this.root.file.name;
  }

  /** The operation with this `operationId`, or with a method and path such as `'GET /orders/{id}'`. */
  find(call: string, name: unknown): Operation {
    if (typeof name !== 'string')
      throw wrongArgument(`${call}: the operation`, "an operationId or 'GET /path'", name);
    const target = name.replace(/^(\w+) +/, (_, method: string) => `${method.toUpperCase()} `);
    const found = this.operations.filter((it) => it.id === name || it.target === target);
    if (found.length === 1) return found[0]!;
    if (found.length > 1) {
      const targets = found.map((it) => `'${it.target}'`).join(' or ');
      throw new TypeError(
        `${call}: ${this.name} has ${found.length} operations named '${name}'. Write ${targets}.`,
      );
    }
    const nearest = this.operations
      .map((it) => (name.includes(' ') || name.startsWith('/') ? it.target : it.name))
      .map((it) => ({ it, score: similarity(it.toLowerCase(), name.toLowerCase()) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, 3)
      .map(({ it }) => `'${it}'`);
    throw new TypeError(
      `${call}: ${this.name} has no operation ${show(name)}. ${nearest.length > 0 ? `The nearest: ${nearest.join(', ')}.` : 'It has no paths at all.'}`,
    );
  }
}

export function openDocument(source: unknown, actions: readonly OverlayAction[], formats: Formats): Document {
  const file = fileNamed(source);
  const key = file ?? (source as object);
  const ofFormats = keyOfFormats(formats);
  const variant = ofFormats === undefined ? undefined : ofFormats + canonicalJSON(actions);
  const variants = documents.get(key) ?? new Map<string | undefined, Document>();
  const known = variants.get(variant);
  if (known?.references.areCurrent) return known;
  const original = file ?? sourceOfObject(isModule(source) ? source.default : key);
  const document = new Document(actions.length > 0 ? applyOverlay(original, actions) : original, formats);
  if (variants.size === MAX_VARIANTS) variants.clear();
  if (variant !== undefined && (file || isLarge(key))) documents.set(key, variants.set(variant, document));
  return document;
}

/** The file that a path or URL names. A document that is given as an object has none. */
function fileNamed(source: unknown): SourceFile | undefined {
  if (isRecord(source) || isModule(source)) return undefined;
  const text = unwrapURL(source);
  const what = 'useOpenAPI: the document';
  if (typeof text === 'string' && !/^https?:|\n/.test(text)) return readSource(declareFilePath(what, source));
  const fix =
    typeof text === 'string' ? 'Nothing is ever fetched: save it as a file, or pass it parsed.' : '';
  throw wrongArgument(what, 'a path, a file: URL or an object', text, fix);
}

/** What `await import('./api.json')` gives. */
function isModule(value: unknown): value is { default: object } {
  return (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === 'Module';
}

function isLarge(root: object): boolean {
  const values: unknown[] = [root];
  for (const value of values) {
    if (typeof value === 'object' && value !== null)
      for (const item of Object.values(value)) values.push(item);
    if (values.length > MIN_VALUES_TO_KEEP) return true;
  }
  return false;
}

function versionOf(root: Place): number {
  const place = root.at(root.at('swagger').exists ? 'swagger' : 'openapi');
  if (!place.exists) {
    throw new Error(
      `${root.file.name} is no OpenAPI document: it has neither "openapi" nor "swagger" at its top.`,
    );
  }
  const version = /^(2(?:\.0)?|3(?:\.[0-2])?)(?:\.\d+(?:-.*)?)?$/.exec(String(place.value))?.[1];
  if (version === undefined) throw place.mustBe('Swagger 2.0, or OpenAPI 3.0 to 3.2');
  return Number(version);
}
