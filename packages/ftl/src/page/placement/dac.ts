import type { Placement, PlacementView } from './placement.js';

/**
 * Dynamic data clustering (Chiang, Lee and Chang, 1999): a rewrite moves a page one level up, a copy one level down.
 * A page's level is that of its block, so it needs no table.
 */
export class Dac implements Placement {
  constructor(
    private readonly view: PlacementView,
    readonly lanes: number,
  ) {}

  forWrite(page: number): number {
    return Math.min(this.view.laneOf(page) + 1, this.lanes - 1);
  }

  forCopies(level: number): number {
    return Math.max(level - 1, 0);
  }

  nameOf(level: number): string {
    return `level ${level}`;
  }
}
