import type { DieLog } from './die-log.js';

/** Chooses the die for a host write. */
export interface Allocation {
  dieFor(page: number): DieLog;
}

export class Striped implements Allocation {
  constructor(private readonly dies: readonly DieLog[]) {}

  dieFor(page: number): DieLog {
    return this.dies[page % this.dies.length];
  }
}

/** The dies in turn, passing over those that are too full. It never reads the clock, so timing changes no count. */
export class Dynamic implements Allocation {
  private next = 0;
  private readonly tooFull: number;

  /** @param capacity the valid pages at which a die could no longer free a block */
  constructor(
    private readonly dies: readonly DieLog[],
    logicalPages: number,
    capacity: number,
  ) {
    // Above a fair share, so that some die is always below it; well under capacity, where every write needs a collection.
    const fairShare = Math.ceil(logicalPages / dies.length);
    this.tooFull = Math.ceil((fairShare + capacity) / 2);
  }

  dieFor(): DieLog {
    for (;;) {
      const die = this.dies[this.next];
      this.next = this.next + 1 === this.dies.length ? 0 : this.next + 1;
      if (die.validPages < this.tooFull) return die;
    }
  }
}
