import type { Geometry } from '@flashlab/nand';

/** Chooses the die for a host write. */
export interface Allocation {
  dieFor(page: number): number;
  /** A block has lost a valid page to the host, or has gained one in recovery. */
  changed?(block: number, by: number): void;
}

export class Striped implements Allocation {
  constructor(private readonly dies: number) {}

  dieFor(page: number): number {
    return page % this.dies;
  }
}

/** The dies in turn, passing over those that are too full. It never reads the clock, so timing changes no count. */
export class Dynamic implements Allocation {
  private next = 0;
  private readonly validPages: Int32Array;
  private readonly tooFull: number;

  /** @param capacity the valid pages at which a die could no longer free a block */
  constructor(
    private readonly geometry: Geometry,
    logicalPages: number,
    capacity: number,
  ) {
    this.validPages = new Int32Array(geometry.dies);
    // Above a fair share, so that some die is always below it; well under capacity, where every write needs a collection.
    const fairShare = Math.ceil(logicalPages / geometry.dies);
    this.tooFull = Math.ceil((fairShare + capacity) / 2);
  }

  dieFor(): number {
    for (;;) {
      const die = this.next;
      this.next = (die + 1) % this.geometry.dies;
      if (this.validPages[die] >= this.tooFull) continue;
      this.validPages[die]++;
      return die;
    }
  }

  changed(block: number, by: number): void {
    this.validPages[this.geometry.dieOf(block)] += by;
  }
}
