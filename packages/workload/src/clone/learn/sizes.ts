import { PAGE_SECTORS } from '../grain.js';

/** Lengths below this many sectors are counted exactly. Longer ones keep their leading 11 bits, and so stay few. */
const EXACT = 2 ** 12;
const MOST_COMMON = 24;
const LEAST_SHARE = 0.005;

function binOf(sectors: number): number {
  if (sectors < EXACT) return sectors;
  const shift = 20 - Math.clz32(sectors);
  return (shift * EXACT) / 2 + (sectors >> shift);
}

/** Counts request lengths, and then chooses a short list of lengths to represent them. */
export class Sizes {
  private readonly counts = new Float64Array(8 * EXACT);
  private readonly totals = new Float64Array(8 * EXACT);
  private readonly places = new Uint8Array(8 * EXACT);

  add(sectors: number): void {
    const bin = binOf(sectors);
    this.counts[bin]++;
    this.totals[bin] += sectors;
  }

  /** The common lengths, and the mean of the others in each half octave, with whole pages and odd lengths apart. */
  choose(): number[] {
    const { counts, totals } = this;
    const bins = [...counts.keys()].filter((bin) => counts[bin] > 0);
    const least = LEAST_SHARE * bins.reduce((total, bin) => total + counts[bin], 0);
    const common = bins.toSorted((a, b) => counts[b] - counts[a]).slice(0, MOST_COMMON);
    const classes = new Map<string, { bins: number[]; count: number; total: number; step: number }>();
    for (const bin of bins) {
      const sectors = totals[bin] / counts[bin];
      const step = sectors % PAGE_SECTORS === 0 ? PAGE_SECTORS : 1;
      const key =
        counts[bin] >= least && common.includes(bin) ? `${bin}` : `${step}/${Math.floor(2 * Math.log2(sectors))}`;
      const each = classes.get(key) ?? { bins: [], count: 0, total: 0, step };
      classes.set(key, {
        bins: [...each.bins, bin],
        count: each.count + counts[bin],
        total: each.total + totals[bin],
        step,
      });
    }
    return [...classes.values()].map(({ bins: members, count, total, step }, place) => {
      for (const bin of members) this.places[bin] = place;
      return step * Math.round(total / count / step);
    });
  }

  /** Its place in the list that `choose` gave. */
  placeOf(sectors: number): number {
    return this.places[binOf(sectors)];
  }
}
