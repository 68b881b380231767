import type { PlacementView } from '../../policies.js';
import type { Placement } from './placement.js';

/**
 * Dynamic data clustering (Chiang, Lee and Chang, 1999): a rewrite moves a page one level up, a copy one level down.
 * A page's level is that of its block, so it needs no table.
 */
export class Dac implements Placement {
  constructor(
    private readonly view: PlacementView,
    readonly streams: number,
  ) {}

  forWrite(page: number): number {
    return Math.min(this.view.streamOf(page) + 1, this.streams - 1);
  }

  forCopies(level: number): number {
    return Math.max(level - 1, 0);
  }

  nameOf(level: number): string {
    return `level ${level}`;
  }
}
