import type { FieldNode } from 'graphql';
import { stepInto } from '../../../core/matching/expected.js';
import { isRecord } from '../../../platform/kinds.js';
import { describeValue } from '../../../core/reporting/describe.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { Operation } from '../operation.js';
import { missingField } from '../selection.js';
import { execute, misfitOf, pathOf } from './execution.js';
import { type SchemaInUse, variablesOf } from './schema-in-use.js';

/** What keeps a result's data from being one that a server with this schema could send, in words. */
export function faultsInData(
  data: unknown,
  operation: Operation,
  request: RequestRecord,
  { schema }: SchemaInUse,
): string[] {
  if (data === null) return [];
  if (!isRecord(data)) return [`expected an object, received ${describeValue(data, 60)}`];
  const own: string[] = [];
  const explained = new Set<string>();
  const { faults } = execute(schema, operation, variablesOf(operation, request), data, {
    field(source, _args, info) {
      const at = pathOf(info);
      const key = String(info.path.key);
      const fault = Object.hasOwn(source, key)
        ? misfitOf(source[key], info.returnType, at)
        : `${at}: ${missingField(info.fieldNodes[0] as FieldNode, source)}`;
      if (fault === undefined) return source[key];
      own.push(fault);
      explained.add(at);
      return null;
    },
    type(candidates, info) {
      const best = candidates.toSorted((a, b) => a.lacking.length - b.lacking.length)[0];
      if (best?.lacking.includes('__typename'))
        own.push(
          `${stepInto(pathOf(info), '__typename')}: it is selected, but missing, and only it can tell the type`,
        );
      return best;
    },
  });
  return [...new Set(own), ...faults.filter((fault) => !explained.has(fault.slice(0, fault.indexOf(': '))))];
}
