// Finds an earlier run of about the right age, for a new run to overwrite or to lie beside.
import { runsOf } from '../grain.js';
import type { History, Reuse } from '../history.js';
import type { BulkRandom } from './bulk-random.js';
import { LISTS, Shortlists } from './shortlists.js';

/** What an earlier run can be used for. There is a list for each use. A run that has lost a use never regains it. */
export const Use = {
  /** It is the other operation's, and this one has not touched its middle. */
  otherData: 0,
  /** Its middle has not been touched since. */
  data: 1,
  /** It is the latest in its last block. */
  block: 2,
  /** It is the latest in its last region, which has a new block left. */
  region: 3,
  /** The page after it is new. */
  roomAfter: 4,
  /** Like `data`. There is one such use for each class of length. */
  sizedData: 5,
} as const;

/** 1, 2, 3 to 4, 5 to 8 pages, and so on. */
export const useForLength = (pages: number): number => Math.min(LISTS - 1, Use.sizedData + 32 - Math.clz32(pages - 1));

/** How many runs one search may strike off. */
const PATIENCE = 8;
/** In 256ths of a step of age, each way, so that each try finds another run. */
const AGE_JITTER = 614;

export class EarlierRuns {
  private readonly own = new Shortlists(Use.sizedData);
  /** Of the other operation's runs. */
  private readonly others = new Shortlists(1);

  constructor(
    private readonly history: History,
    private readonly roomSectors: number,
    private readonly random: BulkRandom,
  ) {}

  /** After the history has gained a run. The runs that it covered are struck off now, which saves a search later. */
  note({ pages, under, beside }: Reuse): void {
    const { own } = this;
    const alike = useForLength(pages);
    own.extendTo(this.history.now - 1);
    own.add(alike, this.history.now - 1);
    if (own.strike(alike, under)) own.strike(Use.data, under);
    own.strike(Use.block, beside);
    own.strike(Use.region, beside);
  }

  /** The stamp that a run of about that age has. It may be forgotten. */
  stampAged(age: number, { now }: History): number {
    const { random } = this;
    const back = runsOf(Math.max(0, (age << 8) + 128 - AGE_JITTER + (((random.next() & 1023) * AGE_JITTER) >> 9)));
    return back < now ? now - back : 1 + random.below((now / 3) | 0);
  }

  /** The nearest stamp to the wanted one that is of that use, or 0. */
  find(wanted: number, use: number): number {
    const lists = use === Use.otherData ? this.others : this.own;
    if (use === Use.otherData) lists.extendTo(this.history.other.now - 1);
    for (let step = 0; step < PATIENCE; step++) {
      const stamp = lists.nearest(use, wanted);
      if (stamp < 0) break;
      if (this.serves(stamp, use)) return stamp;
      lists.strike(use, stamp);
    }
    return 0;
  }

  private serves(stamp: number, use: number): boolean {
    const { history } = this;
    const source = use === Use.otherData ? history.other : history;
    if (!source.remembers(stamp)) return false;
    const end = source.endOf(stamp);
    if (use === Use.block) return history.blockStamp((end - 1) >> 9) === stamp;
    if (use === Use.region)
      return history.regionStamp((end - 1) >> 11) === stamp && history.newBlockIn((end - 1) >> 11, 0) >= 0;
    if (use === Use.roomAfter) return end + 7 < this.roomSectors && !history.has((end + 7) >> 3);
    const middlePage = ((source.startOf(stamp) >> 1) + (end >> 1)) >> 3;
    return use === Use.otherData ? !history.has(middlePage) : history.pageStamp(middlePage) === stamp;
  }
}
