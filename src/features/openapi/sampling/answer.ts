import { requireString } from '../../../platform/arguments.js';
import { some } from '../../../core/reporting/text.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import { type Completion, isBodiless, type ResponsePlan } from '../../../http/response/response-plan.js';
import { writeJSON } from '../../../http/response/write-json.js';
import { everyBranch, mayBeStructure, withInner } from '../reading/applicable.js';
import { isWithin, kindOf } from '../reading/media-types.js';
import { callOf } from '../checking/calls.js';
import { isValid } from '../checking/check-value.js';
import { type Example, examplesOf } from './examples.js';
import type { Media, Operation, Parameter } from '../reading/operation.js';
import { DocumentError } from '../reading/place.js';
import { fillOut } from './overrides.js';
import { sampleOf } from './sample.js';
import { isValidSequence, itemsOf, overrideItems, sampleSequence, type Sequence } from './sequences.js';
import { writeHeader, writeSample } from './write-sample.js';

const operationOf = new WeakMap<Completion, Operation>();
/** Each operation's samples are kept, since finding one can take milliseconds. */
const samples = new WeakMap<Operation, Map<string, unknown>>();

/** Gives a response that has no body the document's, and its required headers. */
export function answerFrom(operation: Operation, exact: boolean): Completion {
  const complete: Completion = (plan, request) => fill(plan, request, operation, exact);
  operationOf.set(complete, operation);
  return complete;
}

/** Has a plan answer with the document's example of this name, as `withExample` asks. */
export function useExample(plan: ResponsePlan, given: unknown): void {
  const name = requireString('withExample: the name', given);
  const known = plan.complete && operationOf.get(plan.complete);
  if (known) mediaWithExample(known, plan.status, name);
  plan.body = undefined;
  plan.complete = (sent, request) => {
    const call = callOf(request);
    if (call) return fill(sent, request, known ?? call.operation, call.contract.exact, { example: name });
    throw new Error(
      `withExample('${name}') needs useOpenAPI(…), and a request that is one of its operations.`,
    );
  };
  if (known) operationOf.set(plan.complete, known);
}

/** Gives a plan that has no body the document's: the named example, or else its own choice with the overrides. */
export function fill(
  plan: ResponsePlan,
  request: RequestRecord,
  operation: Operation,
  exact: boolean,
  { example, overrides }: { example?: string; overrides?: unknown } = {},
): ResponsePlan {
  if (plan.body) return plan;
  try {
    const filled = plan.copy();
    addRequiredHeaders(filled, operation, exact);
    const accept = plan.header('content-type') ?? request.headerValues('accept').join();
    const media = choose(contentFor(operation, plan.status, example), accept);
    if (!media && overrides !== undefined)
      throw new TypeError(
        `withSample: ${operation.name} documents no body for ${plan.status}, to merge these values into.`,
      );
    if (!media || isBodiless(plan.status)) return filled;
    const named =
      example === undefined ? undefined : examplesOf(media, operation).find(({ name }) => name === example);
    const { body, contentType } = writeSample(
      media,
      named
        ? inFormOf(media, named.read(), exact)
        : overridden(valueFor(media, operation, exact), overrides, media, exact),
    );
    return Object.assign(filled, { body, defaultType: contentType });
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    throw new Error(
      `${operation.name} has no valid sample for ${plan.status}: ${error.message} Give the stub a body of its own.`,
      { cause: error },
    );
  }
}

const FRAMING = /^(?:content-(?:length|encoding)|transfer-encoding|connection)$/i;

type Described = Pick<Media, 'place' | 'schema' | 'itemSchema' | 'type'>;

function overridden(value: unknown, overrides: unknown, media: Media, exact: boolean): unknown {
  if (overrides === undefined) return value;
  const sequence = sequenceOf(media);
  if (sequence) return overrideItems(Array.isArray(value) ? value : [], overrides, sequence, exact);
  return fillOut(overrides, value, media.schema ? [media.schema] : [], exact);
}

function sequenceOf({ schema, itemSchema, type }: Described): Sequence | undefined {
  return itemSchema && kindOf(type) !== 'json' ? { schema, itemSchema } : undefined;
}

/** The example of a sequence as a list of items, unless it is the text of the body already. */
function inFormOf(media: Described, example: unknown, exact: boolean): unknown {
  const sequence = sequenceOf(media);
  const isWritten = Buffer.isBuffer(example) || typeof example === 'string';
  return sequence && !isWritten ? itemsOf(example, sequence, exact) : example;
}

function addRequiredHeaders(plan: ResponsePlan, operation: Operation, exact: boolean): void {
  for (const header of operation.responseFor(plan.status)?.headers ?? []) {
    const isMissing = header.required && plan.header(header.name.toLowerCase()) === undefined;
    if (isMissing && !FRAMING.test(header.name))
      plan.addHeader(header.name, headerFor(header, operation, exact));
  }
}

function contentFor(operation: Operation, status: number, example: string | undefined): readonly Media[] {
  const { statuses, place } = operation;
  const isOnlyInterim = statuses.length > 0 && statuses.every((it) => it.startsWith('1'));
  if (status === 200 && isOnlyInterim) throw place.error('it has no final status');
  if (example !== undefined) return mediaWithExample(operation, status, example);
  return operation.responseFor(status)?.content ?? [];
}

function mediaWithExample(operation: Operation, status: number, name: string): readonly Media[] {
  const namesIn = (media: Media): string[] => examplesOf(media, operation).flatMap((it) => it.name ?? []);
  const contentOf = (code: number): readonly Media[] => operation.responseFor(code)?.content ?? [];
  const found = contentOf(status).filter((media) => namesIn(media).includes(name));
  if (found.length > 0) return found;
  const names = [...new Set(contentOf(status).flatMap(namesIn))];
  const elsewhere = operation.statuses.find((key) =>
    contentOf(Number(key.replace(/XX/i, '00')) || 999)
      .flatMap(namesIn)
      .includes(name),
  );
  throw new TypeError(
    `withExample: ${operation.name} has no example '${name}' for ${status}. ` +
      (elsewhere
        ? `It has one for ${elsewhere}: pass that status to toRespond.`
        : `It has ${some(names, 10, (it) => `'${it}'`) || 'none with a name'}.`),
  );
}

/** The type that the client prefers, and among equals JSON. */
function choose(content: readonly Media[], accept: string): Media | undefined {
  const ranges = accept.split(',').map((range, i) => ({
    range,
    weight: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1) - (range.includes('*') ? 0.001 : 0) - i / 1e6,
  }));
  const weightOf = ({ type }: Media): number =>
    Math.max(0, ...ranges.filter(({ range }) => isWithin(type, range)).map(({ weight }) => weight));
  const likenessToJSON = ({ type }: Media): number =>
    Number(type.startsWith('application/json')) + Number(kindOf(type) === 'json');
  return content.toSorted((a, b) => weightOf(b) - weightOf(a) || likenessToJSON(b) - likenessToJSON(a))[0];
}

function valueFor(media: Media, operation: Operation, exact: boolean): unknown {
  const key = `${media.place.toString()} ${media.type} ${exact}`;
  const known = samples.get(operation) ?? samples.set(operation, new Map()).get(operation)!;
  if (!known.has(key)) known.set(key, findValue(media, operation, exact));
  return known.get(key);
}

function findValue(media: Described, operation: Operation, exact: boolean): unknown {
  for (const example of examplesOf(media, operation)) {
    const read = readUnlessBroken(example);
    const value = read && inFormOf(media, read.value, exact);
    if (read && isUsable(value, media, exact)) return value;
  }
  const sequence = sequenceOf(media);
  if (sequence) return sampleSequence(sequence, exact);
  const schema = media.schema ?? media.itemSchema;
  if (schema) return sampleOf(schema, exact);
  return isText(media) ? '' : {};
}

function isUsable(example: unknown, media: Described, exact: boolean): boolean {
  const sequence = sequenceOf(media);
  if (sequence) return !Array.isArray(example) || isValidSequence(example, sequence, exact);
  const schema = media.schema ?? media.itemSchema;
  if (!schema) return true;
  // The text of an XML or CSV document is not the object that its schema describes.
  const isWritten =
    Buffer.isBuffer(example) ||
    (typeof example === 'string' && mayBeStructure(withInner([schema], everyBranch)));
  return isWritten ? isText(media) && kindOf(media.type) !== 'text' : isValid(schema, example, exact);
}

function isText({ type }: Described): boolean {
  return kindOf(type) !== 'json' && !type.includes('*');
}

function readUnlessBroken(example: Example): { value: unknown } | undefined {
  try {
    return { value: example.read() };
  } catch (error) {
    if (error instanceof DocumentError) return undefined;
    throw error;
  }
}

function headerFor({ place, schema, contentType }: Parameter, operation: Operation, exact: boolean): string {
  const value = findValue({ place, schema, type: 'application/json' }, operation, exact);
  const text = /json/.test(contentType ?? '')
    ? writeJSON('The sample', value)
    : writeHeader(value, place.get('explode') === true);
  if (/[^\t\x20-\x7e\x80-\xff]/.test(text)) throw place.error('its example cannot be sent in a header');
  return text;
}
