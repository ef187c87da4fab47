import { escapeControls } from '../../platform/characters.js';
import { clip } from '../../platform/clip.js';

export { escapeControls };

const MAX_REPORT_BYTES = 7500;
const MAX_LINE = 700;

/** A number with commas. The first call of `toLocaleString` would take 20 ms. */
export function grouped(n: number): string {
  return String(n).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function count(n: number, noun: string): string {
  return `${grouped(n)} ${noun}${n === 1 ? '' : 's'}`;
}

export function times(n: number): string {
  return n === 1 ? 'once' : count(n, 'time');
}

/** The first few of a list, and how many more there are. */
export function some<T>(
  items: readonly T[],
  max: number,
  name: (item: T) => string,
  total = items.length,
): string {
  const more = total > max ? `, and ${grouped(total - max)} more` : '';
  return items.slice(0, max).map(name).join(', ') + more;
}

/** Joins the lines of a report within its size limit. `ending` is never cut. */
export function assemble(lines: readonly string[], ending: readonly string[] = []): string {
  const safe = lines.map((line) => escapeControls(clip(line, MAX_LINE)));
  const room = MAX_REPORT_BYTES - Buffer.byteLength(ending.join('\n'));
  return [...linesWithin(safe, room), ...ending].join('\n');
}

/** Several reports as one, within the size of one. Those that do not fit whole keep their first line. */
export function combine(
  reports: readonly string[],
  total: number,
  headline = `${count(total, 'problem')}:`,
): string {
  if (total === 1) return linesWithin(reports[0]!.split('\n'), 7900).join('\n');
  const repeats = new Map<string, number>();
  for (const report of reports) repeats.set(report, (repeats.get(report) ?? 0) + 1);
  const lines = [headline];
  let room = 5500;
  let number = 0;
  for (const [report, n] of repeats) {
    const whole = (room -= Buffer.byteLength(report)) > 0 || number === 0;
    const text = whole ? report : report.split('\n', report.startsWith('Error in') ? 2 : 1).join('\n');
    lines.push('', ...`${++number}) ${n > 1 ? `(${n} times) ` : ''}${text}`.split('\n'));
  }
  if (total > reports.length) lines.push('', `… and ${grouped(total - reports.length)} more.`);
  return linesWithin(lines, 7900).join('\n');
}

function linesWithin(lines: readonly string[], bytes: number): string[] {
  let room = bytes;
  const over = lines.findIndex((line) => (room -= Buffer.byteLength(line) + 1) < 0);
  return over < 0 ? [...lines] : [...lines.slice(0, over), '… (shortened)'];
}
