import { lowestBit } from '../../bits.js';

const FULL = -1;

/** Which blocks a pass has visited. Each level has a bit for each full word of the one below, so a search is short. */
export class BlockMap {
  private readonly levels: Int32Array[] = [];

  constructor(private readonly blocks: number) {
    let bits = blocks;
    do {
      const words = new Int32Array(Math.ceil(bits / 32));
      // The bits past the end count as taken.
      if (bits % 32 !== 0) words[words.length - 1] = FULL << (bits % 32);
      this.levels.push(words);
      bits = words.length;
    } while (bits > 1);
  }

  /** The first free block from this one on, going round at the end. -1 once all are taken. */
  freeFrom(block: number): number {
    const found = this.search(0, block);
    return found < 0 ? this.search(0, 0) : found;
  }

  /** Takes up to `count` blocks, and stops at one that is taken. Returns how many it took. */
  take(first: number, count: number): number {
    const most = Math.min(count, this.blocks - first);
    let taken = 0;
    while (taken < most && this.mark(0, first + taken)) taken++;
    return taken;
  }

  private mark(level: number, bit: number): boolean {
    const words = this.levels[level];
    const [word, mask] = [Math.floor(bit / 32), 1 << (bit % 32)];
    if (words[word] & mask) return false;
    words[word] |= mask;
    if (words[word] === FULL && level + 1 < this.levels.length) this.mark(level + 1, word);
    return true;
  }

  private search(level: number, from: number): number {
    const words = this.levels[level];
    const word = Math.floor(from / 32);
    if (words === undefined || word >= words.length) return -1;
    const free = ~words[word] & (FULL << (from % 32));
    if (free !== 0) return 32 * word + lowestBit(free);
    const next = this.search(level + 1, word + 1);
    return next < 0 ? -1 : 32 * next + lowestBit(~words[next]);
  }
}
