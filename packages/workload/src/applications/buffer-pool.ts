/** PostgreSQL's BM_MAX_USAGE_COUNT. */
const MOST_USES = 5;
export const NO_PAGE = -1;
const NO_FRAME = -1;

/** A database's pages in RAM. It evicts by clock sweep, as PostgreSQL does. */
export class BufferPool {
  /** A hash table of pages: the first frame of each bucket, and the frame after each. */
  private readonly buckets: Int32Array;
  private readonly chain: Int32Array;
  private readonly pages: Int32Array;
  private readonly uses: Uint8Array;
  private readonly dirty: Uint8Array;
  private hand = 0;

  constructor(frames: number) {
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(2 * frames))).fill(NO_FRAME);
    this.chain = new Int32Array(frames);
    this.pages = new Int32Array(frames).fill(NO_PAGE);
    this.uses = new Uint8Array(frames);
    this.dirty = new Uint8Array(frames);
  }

  /** Uses the page if it is here, and says whether it is. */
  use(page: number, dirties: boolean): boolean {
    let frame = this.buckets[this.bucketOf(page)];
    while (frame !== NO_FRAME && this.pages[frame] !== page) frame = this.chain[frame];
    if (frame === NO_FRAME) return false;
    this.uses[frame] = Math.min(MOST_USES, this.uses[frame] + 1);
    if (dirties) this.dirty[frame] = 1;
    return true;
  }

  /** Gives the page a frame. Returns the page that was evicted for it, if that must be written. */
  admit(page: number, dirties: boolean): number {
    const { pages, uses, dirty } = this;
    let frame = this.hand;
    for (; uses[frame] > 0; frame = frame + 1 < pages.length ? frame + 1 : 0) uses[frame]--;
    this.hand = (frame + 1) % pages.length;
    const evicted = dirty[frame] ? pages[frame] : NO_PAGE;
    if (pages[frame] !== NO_PAGE) this.unchain(frame);
    const bucket = this.bucketOf(page);
    this.chain[frame] = this.buckets[bucket];
    this.buckets[bucket] = frame;
    pages[frame] = page;
    uses[frame] = 1;
    dirty[frame] = dirties ? 1 : 0;
    return evicted;
  }

  /** The dirty pages, in order. They are clean from now on. */
  takeDirty(): Int32Array {
    const { pages, dirty } = this;
    const taken = new Int32Array(pages.length);
    let count = 0;
    for (let frame = 0; frame < pages.length; frame++) if (dirty[frame]) taken[count++] = pages[frame];
    dirty.fill(0);
    return taken.subarray(0, count).sort();
  }

  private bucketOf(page: number): number {
    return page & (this.buckets.length - 1);
  }

  private unchain(frame: number): void {
    const { buckets, chain } = this;
    const bucket = this.bucketOf(this.pages[frame]);
    let before = buckets[bucket];
    if (before === frame) buckets[bucket] = chain[frame];
    else {
      while (chain[before] !== frame) before = chain[before];
      chain[before] = chain[frame];
    }
  }
}
