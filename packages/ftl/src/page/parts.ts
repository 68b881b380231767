import { GC_POLICIES } from './gc/table.js';
import { WEAR_LEVELLING } from './options.js';
import { PLACEMENTS } from './placement/table.js';

export interface Part {
  name: string;
  summary: string;
}

const partsIn = (table: Record<string, { summary: string }>): readonly Part[] =>
  Object.entries(table).map(([name, { summary }]) => ({ name, summary }));

/** The interchangeable parts of the page-mapped schemes, under the option that selects each. */
export const pageMappedParts = {
  gc: partsIn(GC_POLICIES),
  placement: partsIn(PLACEMENTS),
  wearLevelling: partsIn(WEAR_LEVELLING),
};
