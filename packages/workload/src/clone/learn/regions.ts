// The first walk: how each region of 1 MiB is used.

import { bitsBetween, countBits } from '../../bits.js';
import { doubled, KeyIndex } from '../../key-index.js';
import { PAGE_SECTORS, PLACED_OPS, REGION_SECTORS, RUN_PATIENCE } from '../grain.js';

/** What is summed for each region and operation. Time is a request's number, and is weighted by pages. */
export const Use = { requests: 0, pages: 1, distinctPages: 2, time: 3, timeSquared: 4 } as const;
const USES = 5;
const WORDS = REGION_SECTORS / PAGE_SECTORS / 32;

/** How a region is tied to the next: by a run that crosses over, or by a request too long to be cut. */
export const Tie = { none: 0, run: 1, request: 2 } as const;
export const LONG_REQUEST_REGIONS = 2;

export class Regions {
  readonly index = new KeyIndex();
  ties = new Int32Array(64);
  private uses = new Float64Array(64 * PLACED_OPS * USES);
  private touched = new Int32Array(64 * PLACED_OPS * WORDS);
  /** When a request last ended exactly at the region's end. */
  private endedAt = new Float64Array(64);
  private time = 0;

  use(region: number, op: number, what: number): number {
    return this.uses[(region * PLACED_OPS + op) * USES + what];
  }

  add(op: number, volume: number, startSector: number, sectors: number): void {
    const time = ++this.time;
    const first = Math.floor(startSector / REGION_SECTORS);
    const endSector = startSector + sectors;
    if (startSector === first * REGION_SECTORS) this.tieToLast(volume, first);
    for (let key = first; key * REGION_SECTORS < endSector; key++) {
      const region = this.index.add(volume, key);
      if (region === this.ties.length) this.grow();
      const over = endSector - (key + 1) * REGION_SECTORS;
      if (over === 0) this.endedAt[region] = time;
      if (over > 0)
        this.ties[region] = Math.max(
          this.ties[region],
          sectors > LONG_REQUEST_REGIONS * REGION_SECTORS ? Tie.request : Tie.run,
        );
      const from = Math.max(0, startSector - key * REGION_SECTORS) >> 3;
      const to = (REGION_SECTORS + Math.min(0, over) + PAGE_SECTORS - 1) >> 3;
      const { uses, touched } = this;
      const at = (region * PLACED_OPS + op) * USES;
      for (let word = from >> 5; word * 32 < to; word++) {
        const place = (region * PLACED_OPS + op) * WORDS + word;
        const added = bitsBetween(from - 32 * word, to - 32 * word) & ~touched[place];
        touched[place] |= added;
        uses[at + Use.distinctPages] += countBits(added);
      }
      uses[at + Use.requests]++;
      uses[at + Use.pages] += to - from;
      uses[at + Use.time] += (to - from) * time;
      uses[at + Use.timeSquared] += (to - from) * time * time;
    }
  }

  get requests(): number {
    return this.time;
  }

  private tieToLast(volume: number, key: number): void {
    const last = this.index.find(volume, key - 1);
    if (last < 0 || this.endedAt[last] === 0 || this.time - this.endedAt[last] > RUN_PATIENCE) return;
    this.ties[last] = Math.max(this.ties[last], Tie.run);
  }

  private grow(): void {
    this.ties = doubled(this.ties);
    this.uses = doubled(this.uses);
    this.touched = doubled(this.touched);
    this.endedAt = doubled(this.endedAt);
  }
}
