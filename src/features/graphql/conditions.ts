import type { DocumentNode } from 'graphql';
import { closerOf, type Condition, HOLDS, type Mismatch } from '../../core/matching/condition.js';
import { declarePattern, type Origins, type Path } from '../../core/matching/declare-pattern.js';
import { expectJSON, hasPredicate, literal, PRESENT } from '../../core/matching/expected.js';
import { compareJSON } from '../../core/matching/json/compare-json.js';
import { RequestPattern } from '../../core/matching/request-pattern.js';
import { refuseExtra, requireOptions, wrongArgument } from '../../platform/arguments.js';
import { clip } from '../../platform/clip.js';
import { isRecord, tagOf } from '../../platform/kinds.js';
import type { RequestRecord, Unread } from '../../http/request/request-record.js';
import { useWording } from './wording.js';
import { documentOf, parseDocument } from './document.js';
import { type Call, NO_DOCUMENT, type Operation, readCall, turnedAway } from './operation.js';
import { signatureOf } from './signature.js';
import { splitBatch } from './transports.js';

/** An operation's name, `'*'`, the text of a document, or a `DocumentNode`. */
export type GraphQLOperation = string | { readonly kind: string; readonly definitions: readonly unknown[] };

export interface GraphQLOptions {
  /** The path to which the operation is sent. By default, any. */
  path?: Path;
}

const TURNED_AWAY: Unread = {
  cause: 'it had only the hash of a persisted query, and was asked for the rest',
};

/** The pattern for the arguments `(operation, options)`. */
export function declareOperation(
  call: string,
  [operation, options, ...extra]: readonly unknown[],
  origins: Origins,
): RequestPattern {
  refuseExtra(call, extra, 'Chain conditions after it, such as .withVariables(…).');
  const given = requireOptions(`${call}: the options`, options, ['path']);
  const { path, conditions } = declarePattern(call, ['*', 'path' in given ? given.path : '*'], origins);
  const wanted = operation === '*' ? undefined : declareWanted(call, operation);
  const title = `GraphQL ${wanted ? clip(wanted.text, 100) : '*'}${path.type === 'any' ? '' : ` on ${path.source}`}`;
  return new RequestPattern('*', path, [isOperation(wanted), ...conditions], title);
}

interface Wanted {
  readonly text: string;
  readonly isName: boolean;
}

function declareWanted(call: string, operation: unknown): Wanted {
  if (typeof operation === 'string' && /^[A-Za-z_]\w*$/.test(operation))
    return { text: operation, isName: true };
  const isNode = isRecord(operation) && operation.kind === 'Document' && Array.isArray(operation.definitions);
  // GraphQL Code Generator makes `String` objects.
  const text = tagOf(operation) === 'String' ? String(operation) : undefined;
  if (!isNode && text === undefined)
    throw wrongArgument(
      `${call}: the operation`,
      "a name, '*', a document's text or a DocumentNode",
      operation,
    );
  const parsed =
    text === undefined
      ? { value: documentOf(operation as DocumentNode), cause: undefined }
      : parseDocument(text);
  if (parsed.cause !== undefined) throw new TypeError(`${call}: ${parsed.cause}.`);
  const { operations } = parsed.value;
  if (operations.length !== 1)
    throw new TypeError(
      `${call}: the document has ${operations.length} operations, and needs one. Pass the name of the one meant.`,
    );
  const name = operations[0]!.name?.value;
  return { text: name ?? signatureOf(operations[0]!, parsed.value), isName: name !== undefined };
}

function isOperation(wanted: Wanted | undefined): Condition {
  const expected = wanted ? literal(wanted.text) : PRESENT;
  const differs: Mismatch[] = [{ at: '', expected }];
  const textOf = (call: Call | Operation): string | undefined =>
    wanted?.isName || !('document' in call) ? call.name : signatureOf(call.definition, call.document);
  return {
    kind: 'graphql',
    subject: '',
    expected,
    implied: !wanted,
    isTarget: true,
    readsBody: true,
    hasPredicate: false,
    split: (request) => splitBatch(request).map(useWording),
    check(request, mode) {
      const operation = operationIn(request);
      if (operation.cause !== undefined) return [{ at: '', expected, ...operation }];
      if (wanted && !wanted.isName && !('document' in operation.value))
        return [{ at: '', expected, ...NO_DOCUMENT }];
      const sent = wanted && textOf(operation.value);
      if (sent === wanted?.text) return HOLDS;
      if (mode === 'screen') return differs;
      return [
        {
          at: '',
          expected,
          ...(sent === undefined ? { cause: 'the operation has no name' } : { received: [sent] }),
        },
      ];
    },
  };
}

export function variables(values: unknown, extra: readonly unknown[]): Condition {
  refuseExtra('withVariables', extra, 'It takes one object.');
  const expected = expectJSON('withVariables: the value', values);
  if (['literal', 'array', 'regexp'].includes(expected.type))
    throw wrongArgument('withVariables: the value', 'an object', values);
  return {
    kind: 'json',
    subject: 'variables',
    expected,
    qualifier: 'including',
    readsBody: true,
    hasPredicate: hasPredicate(expected),
    check(request, mode) {
      let closest: readonly Mismatch[] | undefined;
      for (const part of splitBatch(request)) {
        const operation = operationIn(part);
        const mismatches =
          operation.cause === undefined
            ? compareJSON(expected, operation.value.variables, 'variables', 'including', mode)
            : [{ at: 'variables', expected, ...operation }];
        if (mismatches.length === 0) return HOLDS;
        closest = closerOf(closest, mismatches);
      }
      return closest!;
    },
  };
}

function operationIn(request: RequestRecord): ReturnType<typeof readCall> {
  return turnedAway.has(request) ? TURNED_AWAY : request.read(readCall);
}
