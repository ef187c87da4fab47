import type { FieldNode } from 'graphql';
import { stepInto } from '../../../core/matching/expected.js';
import { isRecord, setOwn } from '../../../platform/kinds.js';
import { describeValue } from '../../../core/reporting/describe.js';
import type { RequestRecord } from '../../../http/request/request-record.js';
import type { Operation } from '../operation.js';
import { missingField } from '../selection.js';
import { type Data, execute, keyFor, misfitOf, pathOf } from './execution.js';
import { type SchemaInUse, variablesOf } from './schema-in-use.js';
import { unknownFieldsIn } from './unknown-fields.js';

export interface CheckedData {
  /** What keeps the data from being one that a server with this schema could send, in words. */
  readonly faults: string[];
  /** Exactly what the operation selects of the data, if that much of it is sound. */
  readonly selected?: Data;
}

export function checkData(
  data: unknown,
  operation: Operation,
  request: RequestRecord,
  { schema }: SchemaInUse,
): CheckedData {
  if (data === null) return { faults: [] };
  if (!isRecord(data)) return { faults: [`expected an object, received ${describeValue(data, 60)}`] };
  const own: string[] = [];
  const explained = new Set<string>();
  const resolvedAtRoot = new Set<string>();
  const refuse = (at: string, fault: string): null => {
    own.push(fault);
    explained.add(at);
    return null;
  };
  const execution = execute(schema, operation, variablesOf(operation, request), data, {
    field(source, _args, info) {
      const at = pathOf(info);
      if (source === data) resolvedAtRoot.add(String(info.path.key));
      const key = keyFor(source, info);
      if (key === undefined)
        return refuse(at, `${at}: ${missingField(info.fieldNodes[0] as FieldNode, source)}`);
      const fault = misfitOf(source[key], info.returnType, at);
      return fault === undefined ? source[key] : refuse(at, fault);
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
  const unexplained = execution.faults.filter((fault) => !explained.has(fault.slice(0, fault.indexOf(': '))));
  const ofSelected = [...new Set(own), ...unexplained];
  const faults = [...ofSelected, ...unknownFieldsIn(data, operation, schema)];
  if (ofSelected.length > 0) return { faults };

  const selected = { ...(execution.data as Data) };
  // The package answers `__schema` and `__type` by itself, but a stub's own introspection is what its test wants.
  for (const key of Object.keys(selected))
    if (!resolvedAtRoot.has(key) && isRecord(data[key])) setOwn(selected, key, data[key]);
  return { faults, selected };
}
