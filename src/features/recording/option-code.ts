import { type Location, pathText } from '../../core/matching/json/selector.js';
import { valueCode } from '../../core/reporting/paste-stub.js';

/** Stands for every index or key in a location. */
export const EVERY = -1;

/** An option as a user writes it, such as `keep: { json: ['a.b'] }`. Empty lists are left out. */
export function optionCode(option: string, lists: Readonly<Record<string, readonly string[]>>): string {
  const filled = Object.entries(lists).filter(([, list]) => list.length > 0);
  return `${option}: ${valueCode(Object.fromEntries(filled.map(([kind, list]) => [kind, [...new Set(list)]])))}`;
}

/** The JSON path that selects a location in every item of each list on its way. */
export function pathForAllItems(location: Location): string {
  if (location.length > 0 && location.every((step) => typeof step === 'string')) return pathText(location);
  const steps = location.map((step) => {
    if (typeof step === 'number') return '[*]';
    return /^[A-Za-z_]\w*$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  });
  return `$${steps.join('')}`;
}
