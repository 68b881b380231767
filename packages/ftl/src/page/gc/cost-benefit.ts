import { LinkedLists, NONE } from '../../blocks/linked-lists.js';
import type { GcPolicy, GcView } from '../../policies.js';

/**
 * The block with the highest age × (1 - u) / 2u, where u is its valid share and age counts the host pages written
 * since it last changed (Kawaguchi, Nishioka and Motoda, USENIX 1995).
 */
export class CostBenefit implements GcPolicy {
  /** One for each count of valid pages, in order of last change. */
  private readonly lists: LinkedLists;
  private readonly changedAt: Float64Array;

  constructor(private readonly view: GcView) {
    this.lists = new LinkedLists(view.pagesPerBlock + 1, view.blocks, view.firstBlock);
    this.changedAt = new Float64Array(view.blocks);
  }

  add(block: number): void {
    this.lists.append(this.view.validPages[block], block);
    this.changedAt[block - this.view.firstBlock] = this.view.now();
  }

  remove(block: number): void {
    this.lists.remove(block);
  }

  invalidated(block: number): void {
    this.remove(block);
    this.add(block);
  }

  /** The head of each list is its oldest block, so only the heads compete. */
  choose(): number {
    const { pagesPerBlock, firstBlock } = this.view;
    const now = this.view.now();
    let best = NONE;
    let bestScore = -1;
    for (let valid = 0; valid <= pagesPerBlock; valid++) {
      const block = this.lists.first(valid);
      if (block === NONE) continue;
      if (valid === 0) return block;
      const score = ((now - this.changedAt[block - firstBlock]) * (pagesPerBlock - valid)) / (2 * valid);
      if (score > bestScore) {
        best = block;
        bestScore = score;
      }
    }
    return best;
  }
}
