// Sums over the runs that are much alike. There are never many: when they grow too many, "alike" becomes looser.

import { lowestBit } from '../../bits.js';
import { doubled, hashOf, KeyIndex } from '../../key-index.js';
import { ageOf, PAGE_SECTORS, PLACED_OPS } from '../grain.js';
import { type History, NO_AGE, Reuse } from '../history.js';
import type { Run } from './runs.js';

const MAX_CELLS = 2 ** 14 - 2;
export const MAX_AREAS = 16;
export const MAX_PHASES = 64;
export const ALIGNMENTS = 9;
const RECENT = 128;
/** Runs of one area are alike if they differ only in these. */
const MINOR_TRAIT_BITS = 19;

/** Where each sum is in a cell. `aged`, `deep`, `near`, `shared` and `skips` count the runs that had what follows them. */
export const Sum = {
  runs: 0,
  requests: 1,
  requestsSquared: 2,
  sectors: 3,
  pages: 4,
  newPages: 5,
  unseenPages: 6,
  newBlocks: 7,
  newRegions: 8,
  appends: 9,
  repeats: 10,
  breaks: 11,
  breakSteps: 12,
  aged: 13,
  age: 14,
  ageSquared: 15,
  deep: 16,
  depth: 17,
  depthSquared: 18,
  near: 19,
  nearAge: 20,
  nearAgeSquared: 21,
  shared: 22,
  otherAge: 23,
  otherAgeSquared: 24,
  /** Runs that are like the one before them, and those like one some way back, as chance alone would have it. */
  follows: 25,
  followsByChance: 26,
  overlaps: 27,
  entries: 28,
  scatter: 29,
  skips: 30,
  skip: 31,
  skipSquared: 32,
} as const;
/** Then come counts by offset within a page, by alignment, and by size. */
export const OFFSETS_AT = Object.keys(Sum).length;
export const ALIGNMENTS_AT = OFFSETS_AT + PAGE_SECTORS;
export const SIZES_AT = ALIGNMENTS_AT + ALIGNMENTS;

export interface Cell {
  op: number;
  area: number;
  phase: number;
  sums: Float64Array;
}

const thirdOf = (part: number, whole: number): number => (part < whole / 8 ? 0 : part > (7 * whole) / 8 ? 2 : 1);

/** The traits that matter most are in the highest bits, and are the last to be dropped. */
function traitsOf(run: Run, reuse: Reuse, start: number, head: boolean, skip: number): number {
  const length = 31 - Math.clz32(run.endSector - run.startSector);
  const near = skip > 0 ? ageOf(skip) >> 1 : Math.min(31, (reuse.nearAge + 8) >> 3);
  const age = Math.min(31, (reuse.age + 8) >> 3);
  let traits = thirdOf(reuse.newPages, reuse.pages);
  traits = (traits << 3) | Math.min(7, length >> 1);
  traits = (traits << 2) | (skip > 0 ? 3 : reuse.newRegions > 0 ? 2 : reuse.newBlocks > 0 ? 1 : 0);
  traits = (traits << 2) | Math.min(3, Math.sqrt(reuse.depth) >> 3);
  traits = (traits << 3) | (near >> 2);
  traits = (traits << 3) | (age >> 2);
  traits = (traits << 1) | Number(reuse.unseenPages > reuse.pages / 2);
  traits = (traits << 1) | Number(run.requests > 1);
  traits = (traits << 2) | start;
  traits = (traits << 1) | Number(head);
  traits = (traits << 1) | (length & 1);
  traits = (traits << 1) | Number(2 * run.breaks >= run.requests);
  traits = (traits << 1) | Number(run.startSector % PAGE_SECTORS > 0);
  return (traits << 2) | (near & 2) | ((age >> 1) & 1);
}

export class Cells {
  /** By history and phase, and by traits. */
  private index = new KeyIndex();
  private sums: Float64Array;
  private readonly stride: number;
  private droppedBits = 0;
  /** By area and operation: its runs so far, and what the latest were like. */
  private readonly turns = new Int32Array(MAX_AREAS * PLACED_OPS);
  private readonly recent = Array.from(this.turns, () => new Int32Array(RECENT).fill(-1));
  /** By operation: the area of its latest run. */
  private readonly lastAreas = new Int32Array(PLACED_OPS).fill(-1);
  private readonly reuse = new Reuse();

  constructor(sizes: number) {
    this.stride = SIZES_AT + sizes;
    this.sums = new Float64Array(64 * this.stride);
  }

  /** Notes the run's reuse, and adds the run to its history. */
  add(run: Run, history: History): void {
    const { reuse } = this;
    const { startSector } = run;
    const sectors = run.endSector - startSector;
    history.look(startSector, sectors, reuse);
    const start = history.appends(startSector) ? 2 : Number(history.repeats(startSector));
    const alignment = lowestBit(Math.floor(startSector / PAGE_SECTORS) | (1 << (ALIGNMENTS - 1)));
    const skip = start === 2 ? 0 : history.skipTo(startSector);
    const allTraits = traitsOf(run, reuse, start, alignment >= 6, skip);
    const traits = allTraits >> this.droppedBits;
    const at = this.cellAt((run.area * PLACED_OPS + run.op) * MAX_PHASES + run.phase, traits);
    const { sums } = this;
    sums[at + Sum.runs]++;
    sums[at + Sum.requests] += run.requests;
    sums[at + Sum.requestsSquared] += run.requests ** 2;
    sums[at + Sum.sectors] += sectors;
    sums[at + Sum.pages] += reuse.pages;
    sums[at + Sum.newPages] += reuse.newPages;
    sums[at + Sum.unseenPages] += reuse.unseenPages;
    sums[at + Sum.newBlocks] += reuse.newBlocks;
    sums[at + Sum.newRegions] += reuse.newRegions;
    if (start > 0) sums[at + (start === 2 ? Sum.appends : Sum.repeats)]++;
    if (skip > 0) this.addMeasure(at + Sum.skips, skip);
    sums[at + Sum.scatter] += reuse.scatter;
    sums[at + Sum.overlaps] += run.overlaps;
    sums[at + Sum.breaks] += run.breaks;
    sums[at + Sum.breakSteps] += run.breakSteps;
    if (this.lastAreas[run.op] !== run.area) sums[at + Sum.entries]++;
    this.lastAreas[run.op] = run.area;
    this.addTurn(at, run.area * PLACED_OPS + run.op, allTraits >> MINOR_TRAIT_BITS);
    this.addMeasure(at + Sum.aged, reuse.age);
    if (reuse.age !== NO_AGE) this.addMeasure(at + Sum.deep, reuse.depth);
    this.addMeasure(at + Sum.near, reuse.nearAge);
    if (reuse.unseenPages < reuse.newPages) this.addMeasure(at + Sum.shared, history.otherAge(startSector, sectors));
    sums[at + OFFSETS_AT + (startSector % PAGE_SECTORS)] += run.requests;
    sums[at + ALIGNMENTS_AT + alignment]++;
    for (let request: Run | undefined = run; request; request = request.next) sums[at + SIZES_AT + request.size]++;
    history.add(startSector, sectors);
    if (this.index.size > MAX_CELLS) this.loosen();
  }

  all(): Cell[] {
    const { index, sums, stride } = this;
    return Array.from({ length: index.size }, (_, cell) => {
      const history = Math.floor(index.volumes[cell] / MAX_PHASES);
      return {
        op: history % PLACED_OPS,
        area: Math.floor(history / PLACED_OPS),
        phase: index.volumes[cell] % MAX_PHASES,
        sums: sums.subarray(cell * stride, (cell + 1) * stride),
      };
    });
  }

  private addTurn(at: number, history: number, likeness: number): void {
    const turn = this.turns[history]++;
    const recent = this.recent[history];
    if (recent[(turn - 1) & (RECENT - 1)] === likeness) this.sums[at + Sum.follows]++;
    if (recent[(turn + (hashOf(history, turn) & (RECENT / 2 - 1))) & (RECENT - 1)] === likeness)
      this.sums[at + Sum.followsByChance]++;
    recent[turn & (RECENT - 1)] = likeness;
  }

  /** To a count, a sum and a sum of squares. */
  private addMeasure(at: number, value: number): void {
    if (value === NO_AGE) return;
    this.sums[at]++;
    this.sums[at + 1] += value;
    this.sums[at + 2] += value * value;
  }

  private cellAt(place: number, traits: number): number {
    const at = this.index.add(place, traits) * this.stride;
    if (at === this.sums.length) this.sums = doubled(this.sums);
    return at;
  }

  /** Cells only ever move down, so they are merged in place. */
  private loosen(): void {
    const { index, sums, stride } = this;
    this.droppedBits += 2;
    this.index = new KeyIndex();
    for (let cell = 0; cell < index.size; cell++) {
      const [from, to] = [cell * stride, this.cellAt(index.volumes[cell], index.keys[cell] >> 2)];
      for (let each = 0; from !== to && each < stride; each++) {
        sums[to + each] += sums[from + each];
        sums[from + each] = 0;
      }
    }
  }
}
