import { itemsIn, under } from '../../matching/bracketed-names.js';
import { parseJSON } from '../../request/json-body.js';
import type { Fields } from '../../request/url-encoded.js';
import type { UploadedFile } from '../../request/web-mock-request.js';
import { everyBranch, mayBe, mayBeStructure, schemasUnder, withInner } from '../reading/applicable.js';
import { fits } from './check-value.js';
import type { Schema } from '../reading/schema.js';

/** What lies under one name: its own values under `''`, and nested ones under names such as `[a][0]`. */
export type Sent = Fields<string | UploadedFile>;

const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
const MAX_DEPTH = 100;

/** The JSON value that texts stand for, as the schemas would have it. If none fits, the likeliest, for the report. */
export function fromText(sent: Sent, schemas: readonly Schema[], depth = 0): unknown {
  const all = withInner(schemas, everyBranch);
  const [first] = sent;
  const single = sent.length === 1 && first![0] === '' ? first![1] : undefined;
  const { items, others } = itemsIn(sent);
  const asArray = (): unknown[] =>
    items.map((item, i) =>
      fromText(
        item,
        all.flatMap((it) => schemasUnder(it, i)),
        depth + 1,
      ),
    );
  if (depth > MAX_DEPTH) return sent.map(([name]) => name).join();

  if (single === undefined) {
    const hasKeys =
      sent.length === 0 ? !mayBe('array', all) : sent.every(([name]) => /^\[[^\]]+\]/.test(name));
    const isObject =
      others.length > 0 || (hasKeys && !mayBe('array', all) && (sent.length === 0 || mayBe('object', all)));
    if (!isObject) return asArray();
    const keys = new Set(sent.map(([name]) => /^\[([^\]]*)\]/.exec(name)?.[1] ?? ''));
    const valueOf = (key: string): unknown =>
      fromText(
        key === '' ? [['', '']] : under(sent, `[${key}]`),
        all.flatMap((it) => schemasUnder(it, key)),
        depth + 1,
      );
    return Object.fromEntries([...keys].map((key) => [key, valueOf(key)]));
  }

  const text = typeof single === 'string' ? single : single.content.toString('latin1');
  const readings: unknown[] = [text];
  if (NUMBER.test(text))
    readings.push(
      /^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text),
    );
  if (text === 'true' || text === 'false') readings.push(text === 'true');
  if (text === '' || text === 'null') readings.push(null);
  const isStructure = mayBeStructure(all);
  const json =
    isStructure && /^\s*[[{]/.test(text)
      ? parseJSON(single === text ? text : (single as UploadedFile).content.toString())
      : undefined;
  if (json && json.cause === undefined) readings.push(json.value.root);
  // An item's schema may be the array's own.
  if (mayBe('array', all) && depth < 8) readings.push(asArray());

  for (const test of ['every', 'some'] as const) {
    const at = readings.findIndex((reading) => schemas[test]((schema) => fits(schema, reading)));
    if (at >= 0) return readings[at];
  }
  const types = new Set(
    all.flatMap(({ rules }) => rules.type ?? []).map((it) => (it === 'integer' ? 'number' : it)),
  );
  return (
    readings.find(
      (it) =>
        it !== null &&
        (isStructure ? typeof it === 'object' : types.has(typeof it === 'bigint' ? 'number' : typeof it)),
    ) ?? text
  );
}
