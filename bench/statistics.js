export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export function number(value, digits = 0) {
  return value.toLocaleString('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: 'negative',
  });
}

/** The median of the ratios within each round, and the range of their middle half. */
export function ratio(values, bases) {
  const ratios = values.map((value, round) => value / bases[round]).sort((a, b) => a - b);
  const quarter = Math.floor(ratios.length / 4);
  return `${number(median(ratios), 2)} (${number(ratios[quarter], 2)}–${number(ratios.at(-1 - quarter), 2)})`;
}
