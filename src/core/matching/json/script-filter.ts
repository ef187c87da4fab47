import { messageOf } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import { copyJSON } from '../../../http/request/json-body.js';
import { type Location, valueAt } from './selector.js';

interface Script {
  readonly ast: unknown;
  runInNewContext(names: object): unknown;
}

interface Item {
  readonly value: unknown;
  readonly location: Location;
  readonly root: unknown;
}

const STRING_OR_REGEXP =
  /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|(?<=[(,!&|]\s*)\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\])+\//gs;
const REFERENCE = /@(?:root|parentProperty|parent|property|path)?/g;

/** The text with the inside of strings and regular expressions blanked, and everything in its place. */
export function maskLiterals(text: string): string {
  return text.replace(STRING_OR_REGEXP, (found) => '"'.repeat(found.length));
}

/** Each `?(script)` that fills a pair of brackets. */
export function findScriptFilters(path: string): { start: number; end: number; script: string }[] {
  const masked = maskLiterals(path);
  const filters = [];
  const opening = /(?<=\[\s*)\?\s*\(/g;
  for (let found; (found = opening.exec(masked));) {
    let end = found.index;
    for (let depth = 0; end < masked.length && (masked[end] !== ']' || depth > 0); end++) {
      if (masked[end] === '[') depth++;
      else if (masked[end] === ']') depth--;
    }
    filters.push({ start: found.index, end, script: path.slice(found.index + 1, end) });
    opening.lastIndex = end;
  }
  return filters;
}

/** Compiles for JSONPath-Plus's `eval: 'safe'` interpreter. Throws on a script that could never run. */
export function compileScriptFilter(source: string): (item: Item) => boolean {
  const { JSONPath } = load('jsonpath-plus');
  const { safeVm } = JSONPath.prototype as { safeVm: { Script: new (code: string) => Script } };
  const masked = maskLiterals(source);
  const [foreign] = /=~|(?<=\s)(?:n?in|subsetof|anyof|noneof|size|empty|contains)(?=\s)/.exec(masked) ?? [];
  if (foreign) {
    throw new SyntaxError(
      `${foreign} is an operator of Java's JsonPath; write search(@.name, 'pattern') or JavaScript, or select the field and give a RegExp or a predicate as the value`,
    );
  }
  const used = new Set(masked.match(REFERENCE));
  const script = new safeVm.Script(
    source.replace(REFERENCE, (found, at: number) => (masked[at] === '@' ? nameOf(found) : found)),
  );
  const calls = checkSyntax(script.ast, new Set([...used].map(nameOf)));

  return ({ value, location, root }) => {
    const names: Record<string, unknown> = {
      '@': value,
      '@root': root,
      '@parent': valueAt(root, location.slice(0, -2)),
      '@property': location.at(-1),
      '@parentProperty': location.at(-2),
      '@path': used.has('@path') && JSONPath.toPathString(['$', ...location.map(String)]),
    };
    // A call such as `sort()` could change the document that other conditions read.
    const given = [...used].map((name) => [nameOf(name), calls ? copyJSON(names[name]) : names[name]]);
    try {
      return Boolean(script.runInNewContext(Object.fromEntries(given) as object));
    } catch (error) {
      if (/^Cannot read properties of (?:undefined|null)/.test(messageOf(error))) return false;
      throw new Error(`The JSONPath filter ?${source} failed: ${messageOf(error)}`, { cause: error });
    }
  };
}

function nameOf(reference: string): string {
  return `_$_${reference.slice(1) || 'v'}`;
}

/** Returns whether the script calls a method that changes its receiver, or one not known until it runs. */
function checkSyntax(node: unknown, known: Set<string>): boolean {
  if (typeof node !== 'object' || node === null) return false;
  const { type, name, computed, property, ...rest } = node as Record<string, unknown>;
  if (type === 'Literal') return false;
  if (type === 'AssignmentExpression')
    throw new SyntaxError('a filter cannot assign; compare with === or ==');
  if (['Compound', 'SequenceExpression', 'UpdateExpression', 'ThisExpression'].includes(type as string)) {
    throw new SyntaxError('a filter must be one expression');
  }
  if (type === 'Identifier' && !known.has(name as string)) {
    const spelled = (name as string).replace(/^_\$_v?/, '@');
    throw new SyntaxError(
      `the filter has the unknown name ${spelled}; put text in quotes, and start a field with @.`,
    );
  }
  const inner = [computed && property, ...Object.values(rest)].map((child) => checkSyntax(child, known));
  if (type !== 'CallExpression') return inner.includes(true);
  const callee = rest.callee as { computed?: boolean; property?: { name?: string } };
  const mutates = /^(?:sort|reverse|push|pop|shift|unshift|splice|fill|copyWithin)$/.test(
    callee.property?.name ?? '',
  );
  return mutates || callee.computed === true || inner.includes(true);
}
