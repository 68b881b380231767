import type { PlacementView } from '../../policies.js';
import { PAGE_BY_PAGE, type Placement } from './placement.js';

const [CLASS_1, CLASS_2, CLASS_3, CLASS_4, CLASS_5, CLASS_6] = [0, 1, 2, 3, 4, 5];
const WINDOW = 16;

/** SepBIT (Wang et al., FAST 2022): groups pages by when they are likely to be overwritten. */
export class SepBit implements Placement {
  readonly streams = 6;
  readonly copyStreams = 3;
  /** The paper's L: the mean lifetime of the last 16 class-1 blocks collected. */
  private threshold = Number.POSITIVE_INFINITY;
  private readonly lifetimes: number[] = [];
  private readonly writtenAt: Float64Array;
  private readonly openedAt: Float64Array;

  constructor(private readonly view: PlacementView) {
    this.writtenAt = new Float64Array(view.logicalPages);
    this.openedAt = new Float64Array(view.blocks);
  }

  forWrite(page: number): number {
    const shortLived = this.view.streamOf(page) >= 0 && this.ageOf(page) < this.threshold;
    this.writtenAt[page] = this.view.now();
    return shortLived ? CLASS_1 : CLASS_2;
  }

  forCopies(stream: number, victim: number): number {
    if (stream !== CLASS_1) return PAGE_BY_PAGE;
    const { lifetimes } = this;
    if (lifetimes.push(this.view.now() - this.openedAt[victim]) > WINDOW) lifetimes.shift();
    if (lifetimes.length === WINDOW) this.threshold = lifetimes.reduce((sum, each) => sum + each) / WINDOW;
    return CLASS_3;
  }

  forCopy(page: number): number {
    const age = this.ageOf(page);
    if (age < 4 * this.threshold) return CLASS_4;
    return age < 16 * this.threshold ? CLASS_5 : CLASS_6;
  }

  opened(block: number): void {
    this.openedAt[block] = this.view.now();
  }

  nameOf(stream: number): string {
    return `class ${stream + 1}`;
  }

  private ageOf(page: number): number {
    return this.view.now() - this.writtenAt[page];
  }
}
