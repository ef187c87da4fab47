import { type Field, type Members, nameIndex } from './field.js';

// Many formats give a value's name as data beside it, and call the value itself `value`.

const ENDS_IN_VALUE = /(?:values?|content)(\]?)$/i;
const LABELS = ['name', 'key', 'path'];
/** As XML-RPC and DynamoDB say what type a value has. */
const TYPE = /^(?:string|S|N)$/;

/** The name that a neighbour gives a value: `password` for `{ "name": "password", "value": "…" }`. */
export function labelOf(field: Field): string | undefined {
  const { path, place, escapes } = field;
  if (!field.membersAt) return undefined;
  const last = nameIndex(path);
  const at = TYPE.test(String(path[last])) ? last - 1 : last;
  // The members of a form are known by their full names, such as `a[0][value]`.
  const name = String(escapes === 'form' ? field.fullName : path[at]);
  if (ENDS_IN_VALUE.test(name)) {
    const wanted = LABELS.map((label) => name.replace(ENDS_IN_VALUE, `${label}$1`).toLowerCase());
    const label = memberNamed(field.membersAt(at), wanted);
    if (label !== undefined) return label;
  }
  const isXML = place === 'form' && escapes !== 'form';
  return isXML ? memberNamed(field.membersAt(path.length), LABELS) : itemBefore(field);
}

function memberNamed(members: Members | undefined, names: readonly string[]): string | undefined {
  const [, value] = Object.entries(members ?? {}).find(([name]) => names.includes(name.toLowerCase())) ?? [];
  return typeof value === 'string' ? value : undefined;
}

/** In `["--password", "…"]` and `["password", "…"]`. A list of names, as in a schema's `required`, has no digits. */
function itemBefore(field: Field): string | undefined {
  const index = field.path.at(-1);
  if (typeof index !== 'number' || index === 0 || !field.document) return undefined;
  const before = field.membersAt?.(field.path.length - 1)?.[index - 1];
  if (typeof before !== 'string' || before.length > 40) return undefined;
  const isOption = /^--[\w-]+$/.test(before) && !field.value.startsWith('-');
  return isOption || (index === 1 && /\d/.test(field.value)) ? before : undefined;
}
