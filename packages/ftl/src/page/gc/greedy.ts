import { LinkedLists, NONE } from '../../blocks/linked-lists.js';
import type { GcPolicy, GcView } from '../../policies.js';

export const TIE_BREAKS = ['fastest', 'lowest-block', 'least-worn'] as const;
export type TieBreak = (typeof TIE_BREAKS)[number];

/**
 * The block with the fewest valid pages, from one list for each count. Most losses of a page concern blocks that are
 * far from being chosen. So a new candidate is filed under too low a count, and is left alone until it falls below that.
 */
export class Greedy implements GcPolicy {
  private readonly lists: LinkedLists;
  /** No list below this one has a block. */
  private fewest = 0;
  private highestGuess: number;

  /** @param margin how far above the last victim's count a new candidate is filed; it can change only ties */
  constructor(
    private readonly view: GcView,
    private readonly tieBreak: TieBreak,
    private readonly margin: number = 2,
  ) {
    this.lists = new LinkedLists(view.pagesPerBlock + 1, view.blocks, view.firstBlock);
    this.highestGuess = view.pagesPerBlock;
  }

  add(block: number): void {
    this.file(block, Math.min(this.view.validPages[block], this.highestGuess));
  }

  remove(block: number): void {
    this.lists.remove(block);
  }

  invalidated(block: number): void {
    this.lists.remove(block);
    this.file(block, this.view.validPages[block]);
  }

  choose(): number {
    const { lists } = this;
    let best = lists.first(this.fewest);
    for (; best === NONE || this.view.validPages[best] > this.fewest; best = lists.first(this.fewest)) {
      if (best === NONE) this.fewest++;
      else this.invalidated(best);
    }
    // The other tie-breaks compare a whole list, and so need every block under its true count.
    if (this.tieBreak !== 'fastest') return this.breakTie(best);
    this.highestGuess = this.fewest + this.margin;
    return best;
  }

  private breakTie(first: number): number {
    const { eraseCounts } = this.view;
    let best = first;
    for (let block = this.lists.after(first); block !== NONE; block = this.lists.after(block)) {
      if (this.tieBreak === 'lowest-block' ? block < best : eraseCounts[block] < eraseCounts[best]) best = block;
    }
    return best;
  }

  private file(block: number, count: number): void {
    this.lists.append(count, block);
    this.view.quietDownTo[block] = count;
    if (count < this.fewest) this.fewest = count;
  }
}
