const MAX_COMPARED = 40;
const row = new Uint8Array(MAX_COMPARED + 1);

export function commonPrefixLength<T>(a: ArrayLike<T>, b: ArrayLike<T>): number {
  let length = 0;
  while (length < a.length && length < b.length && a[length] === b[length]) length++;
  return length;
}

/** How alike two texts are by edit distance, from 0 to 1. It is quick at any length. */
export function similarity(a: string, b: string): number {
  const start = commonPrefixLength(a, b);
  let endA = a.length;
  let endB = b.length;
  while (endA > start && endB > start && a[endA - 1] === b[endB - 1]) [endA, endB] = [endA - 1, endB - 1];
  const compared = (text: string, end: number): string =>
    text.slice(start, Math.min(end, start + MAX_COMPARED));
  const beyond = Math.max(0, Math.max(endA, endB) - start - MAX_COMPARED);
  return 1 - (editDistance(compared(a, endA), compared(b, endB)) + beyond) / Math.max(a.length, b.length, 1);
}

function editDistance(a: string, b: string): number {
  for (let j = 0; j <= b.length; j++) row[j] = j;
  for (let i = 1; i <= a.length; i++) {
    let diagonal = row[0]!++;
    for (let j = 1; j <= b.length; j++) {
      const replace = diagonal + (a[i - 1] === b[j - 1] ? 0 : 1);
      diagonal = row[j]!;
      row[j] = Math.min(replace, row[j]! + 1, row[j - 1]! + 1);
    }
  }
  return row[b.length]!;
}
