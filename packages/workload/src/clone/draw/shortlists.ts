import { lowestBit } from '../../bits.js';
import { doubled } from '../../key-index.js';

export const LISTS = 16;
/** Each list holds the stamps of about as many runs as a history remembers. */
const WORDS = 2 ** 13;
/** How far it looks each way, in words of 32 stamps. */
const REACH = 4;

const placeOf = (list: number, word: number): number => ((word & (WORDS - 1)) << 4) + list;

/**
 * Lists of the runs that may still be of some use, with a bit for each stamp. Searching one touches none of the history's
 * memory, and a stamp's bits in all the lists lie side by side.
 */
export class Shortlists {
  /** A ring. */
  private words = new Int32Array(LISTS);
  private latest = -1;

  /** @param whole how many of the lists, from the first, start with every stamp on them */
  constructor(private readonly whole: number) {}

  /** Makes the stamps up to this one known. */
  extendTo(stamp: number): void {
    for (let word = (this.latest >> 5) + 1; word <= stamp >> 5; word++) {
      const first = placeOf(0, word);
      if (first === this.words.length) this.words = doubled(this.words);
      for (let list = 0; list < LISTS; list++) this.words[first + list] = list < this.whole ? -1 : 0;
    }
    this.latest = stamp;
  }

  add(list: number, stamp: number): void {
    this.words[placeOf(list, stamp >> 5)] |= 1 << stamp;
  }

  /** Returns whether it was listed. */
  strike(list: number, stamp: number): boolean {
    if ((this.wordAt(list, stamp >> 5) & (1 << stamp)) === 0) return false;
    this.words[placeOf(list, stamp >> 5)] ^= 1 << stamp;
    return true;
  }

  /** The listed stamp that is nearest to the wanted one, or -1 if none is near. */
  nearest(list: number, wanted: number): number {
    const from = Math.min(wanted, this.latest);
    const word = from >> 5;
    const bits = this.wordAt(list, word);
    let above = bits & (-1 << from);
    let below = bits & ~(-1 << from);
    let step = 0;
    while ((above | below) === 0) {
      if (++step > REACH) return -1;
      above = this.wordAt(list, word + step);
      below = this.wordAt(list, word - step);
    }
    const later = ((word + step) << 5) + lowestBit(above);
    const earlier = ((word - step) << 5) + 31 - Math.clz32(below);
    return below === 0 || (above !== 0 && later - from <= from - earlier) ? later : earlier;
  }

  private wordAt(list: number, word: number): number {
    const { latest } = this;
    const back = (latest >> 5) - word;
    if (word < 0 || back < 0 || back >= WORDS) return 0;
    return this.words[placeOf(list, word)] & (back === 0 ? ~(-2 << latest) : -1);
  }
}
