import type { Counters } from '@flashlab/ftl';

/** A copy of `now`, plus `sign` times `other`. */
export function combine<Totals extends Counters>(now: Totals, other: Counters | undefined, sign: 1 | -1): Totals {
  const combined: Counters = {};
  for (const [name, value] of Object.entries(now)) {
    combined[name] = Array.isArray(value)
      ? value.map((each, index) => each + sign * ((other?.[name] as number[])?.[index] ?? 0))
      : value + sign * ((other?.[name] as number) ?? 0);
  }
  return combined as Totals;
}
