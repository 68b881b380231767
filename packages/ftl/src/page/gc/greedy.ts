import { NONE } from '../../blocks/linked-lists.js';
import { ByValidPages } from './by-valid-pages.js';
import type { GcPolicy, GcView } from './policy.js';

export const TIE_BREAKS = ['longest-unchanged', 'lowest-block', 'least-worn'] as const;
export type TieBreak = (typeof TIE_BREAKS)[number];

/** The block with the fewest valid pages. */
export class Greedy extends ByValidPages implements GcPolicy {
  constructor(
    view: GcView,
    private readonly tieBreak: TieBreak,
  ) {
    super(view);
  }

  choose(): number {
    const { lists } = this;
    let best = NONE;
    for (let valid = 0; best === NONE; valid++) best = lists.first(valid);
    if (this.tieBreak === 'longest-unchanged') return best;
    const { eraseCounts } = this.view;
    for (let block = lists.after(best); block !== NONE; block = lists.after(block)) {
      if (this.tieBreak === 'lowest-block' ? block < best : eraseCounts[block] < eraseCounts[best]) best = block;
    }
    return best;
  }
}
