import { NONE } from '../../blocks/linked-lists.js';
import { ByValidPages } from './by-valid-pages.js';
import type { GcPolicy } from './policy.js';

/**
 * The block with the highest age × (1 - u) / 2u, where u is its valid share and age counts the host pages written
 * since it last changed (Kawaguchi, Nishioka and Motoda, USENIX 1995).
 */
export class CostBenefit extends ByValidPages implements GcPolicy {
  private readonly changedAt = new Float64Array(this.view.blocks);

  override add(block: number): void {
    super.add(block);
    this.touch(block);
  }

  override invalidated(block: number): void {
    super.invalidated(block);
    this.touch(block);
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

  private touch(block: number): void {
    this.changedAt[block - this.view.firstBlock] = this.view.now();
  }
}
