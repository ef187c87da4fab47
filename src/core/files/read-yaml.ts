import { shortPath } from '../../platform/file-path.js';
import { messageOf } from '../../platform/kinds.js';
import { load } from '../../platform/load.js';

/** The parser's own limits are 100 and 10,000. A document that merges its error responses into each operation passes the second. */
const LIMITS = { maxDepth: 500, maxTotalMergeKeys: 1_000_000 };

/** YAML 1.2 with `<<` merged and large integers as `bigint`. An error names the file, line and column. */
export function parseYAMLFile(path: string, text: string): unknown {
  const yaml = load('js-yaml');
  const integers: typeof yaml.intCoreTag = {
    ...yaml.intCoreTag,
    resolve(source, ...rest) {
      const value = yaml.intCoreTag.resolve(source, ...rest);
      const isRounded = typeof value === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(source);
      return isRounded ? (BigInt(source) as unknown as number) : value;
    },
  };
  try {
    return yaml.load(text, { schema: yaml.CORE_SCHEMA.withTags(yaml.mergeTag, integers), ...LIMITS });
  } catch (error) {
    const { reason, mark } = error as { reason?: string; mark?: { line: number; column: number } };
    const place = mark ? `:${mark.line + 1}:${mark.column + 1}` : '';
    throw new Error(`${shortPath(path)}${place}: ${problemOf(reason ?? messageOf(error))}.`, {
      cause: error,
    });
  }
}

function problemOf(reason: string): string {
  const advice = 'which is the limit for YAML. Convert the file to JSON';
  if (reason.includes('maxDepth')) return `it nests more than ${LIMITS.maxDepth} levels deep, ${advice}`;
  if (reason.includes('maxTotalMergeKeys'))
    return `its << merge more than ${LIMITS.maxTotalMergeKeys.toLocaleString('en')} keys in all, ${advice}`;
  return `this is not valid YAML (${reason})`;
}
