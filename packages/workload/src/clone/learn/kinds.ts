// Groups the cells into as many kinds as the profile has room for.
import { sum } from '../../random.js';
import { DEEPEST } from '../depths.js';
import { AGE_STEPS, BLOCK_PAGES, PLACED_OPS, REGION_BLOCKS } from '../grain.js';
import { type Kind, rowOf } from '../profile.js';
import { importanceOf, trafficOf } from './areas.js';
import { ALIGNMENTS_AT, type Cell, OFFSETS_AT, SIZES_AT, Sum } from './cells.js';
import { type Point, partition } from './partition.js';

/** Kinds have this many runs on average or more, so that a short trace's profile does not list its runs. */
const LEAST_MEAN_RUNS = 4;
/** An alignment is kept if this share of the runs have it. */
const ALIGNED_SHARE = 0.85;

const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);
const alignedRuns = (sums: Float64Array, power: number): number =>
  ALIGNMENTS_AT + power < SIZES_AT ? sums[ALIGNMENTS_AT + power] + alignedRuns(sums, power + 1) : 0;
const trafficIn = ({ sums }: Cell): number => trafficOf(sums[Sum.runs], sums[Sum.pages]);

/** Each is scaled by how much a mistake in it costs. */
function featuresOf({ sums, phase }: Cell, phases: number): number[] {
  const [runs, pages] = [sums[Sum.runs], sums[Sum.pages]];
  return [
    Math.log2(sums[Sum.sectors] / runs),
    0.7 * Math.log2(sums[Sum.requests] / runs),
    (5 * sums[Sum.newPages]) / pages,
    (3 * sums[Sum.unseenPages]) / pages,
    (3 * sums[Sum.newBlocks]) / (runs + (pages - runs) / BLOCK_PAGES),
    (3 * sums[Sum.newRegions]) / (runs + (pages - runs) / BLOCK_PAGES / REGION_BLOCKS),
    (2 * alignedRuns(sums, 6)) / runs,
    (2 * sums[Sum.appends]) / runs,
    sums[Sum.repeats] / runs,
    (2 * sums[Sum.overlaps]) / sums[Sum.requests],
    (2 * sums[OFFSETS_AT]) / sums[Sum.requests],
    (2 * sums[Sum.breaks]) / sums[Sum.requests],
    (0.3 / AGE_STEPS) * ratio(sums[Sum.age], sums[Sum.aged]),
    (4 / DEEPEST) * ratio(sums[Sum.depth], sums[Sum.deep]),
    (0.4 / AGE_STEPS) * ratio(sums[Sum.nearAge], sums[Sum.near]),
    (3 * sums[Sum.skips]) / runs,
    0.5 * Math.log2(1 + sums[Sum.skip] / runs),
    (5 * phase) / phases,
  ];
}

function kindOfCells(cells: readonly Cell[]): Kind {
  const sums = new Float64Array(cells[0].sums.length);
  const runsByPhase: number[] = [];
  for (const cell of cells) {
    for (let at = 0; at < sums.length; at++) sums[at] += cell.sums[at];
    while (runsByPhase.length <= cell.phase) runsByPhase.push(0);
    runsByPhase[cell.phase] += cell.sums[Sum.runs];
  }
  const runs = sums[Sum.runs];
  /** Of a count, a sum and a sum of squares that lie in a row. */
  const mean = (at: number): number => ratio(sums[at + 1], sums[at]);
  const deviation = (at: number): number => Math.sqrt(Math.max(0, ratio(sums[at + 2], sums[at]) - mean(at) ** 2));
  let alignment = 0;
  while (alignedRuns(sums, alignment + 1) >= ALIGNED_SHARE * runs) alignment++;
  return {
    op: cells[0].op,
    area: cells[0].area,
    lengthSpread: (100 * deviation(Sum.runs)) / mean(Sum.runs),
    newPages: sums[Sum.newPages],
    unseenPages: sums[Sum.unseenPages],
    newBlocks: sums[Sum.newBlocks],
    newRegions: sums[Sum.newRegions],
    heads: alignedRuns(sums, 6),
    appends: sums[Sum.appends],
    repeats: sums[Sum.repeats],
    alignment,
    streakiness:
      100 * Math.max(0, ratio(sums[Sum.follows] - sums[Sum.followsByChance], runs - sums[Sum.followsByChance])),
    breaks: sums[Sum.breaks],
    breakStep: mean(Sum.breaks),
    age: mean(Sum.aged),
    ageSpread: deviation(Sum.aged),
    depth: (100 / DEEPEST) * mean(Sum.deep),
    depthSpread: (100 / DEEPEST) * deviation(Sum.deep),
    nearAge: mean(Sum.near),
    nearAgeSpread: deviation(Sum.near),
    otherAge: mean(Sum.shared),
    overlaps: sums[Sum.overlaps],
    entries: sums[Sum.entries],
    scatter: sums[Sum.scatter],
    skips: sums[Sum.skips],
    skip: mean(Sum.skips),
    skipSpread: deviation(Sum.skips),
    runs: runsByPhase,
    sizes: [...sums.subarray(SIZES_AT)],
    offsets: [...sums.subarray(OFFSETS_AT, ALIGNMENTS_AT)],
  };
}

/** @param adjust changes each kind on its way into the profile */
export function findKinds(
  cells: readonly Cell[],
  phases: number,
  budgetBytes: number,
  adjust: (kind: Kind) => Kind,
): Kind[] {
  const totals = new Array(PLACED_OPS).fill(0);
  for (const cell of cells) totals[cell.op] += trafficIn(cell);
  const histories: (Cell & Point)[][] = [];
  for (const cell of cells) {
    const weight = (importanceOf(cell.op) ** 2 * trafficIn(cell)) / totals[cell.op];
    histories[cell.area * PLACED_OPS + cell.op] ??= [];
    histories[cell.area * PLACED_OPS + cell.op].push({
      op: cell.op,
      area: cell.area,
      phase: cell.phase,
      sums: cell.sums,
      weight,
      features: featuresOf(cell, phases),
    });
  }
  const kindOfGroup = (group: readonly Cell[]): Kind => adjust(kindOfCells(group));
  const costOf = (group: readonly Cell[]): number => `${JSON.stringify(rowOf(kindOfGroup(group)))},\n`.length;
  const most = sum(cells.map(({ sums }) => sums[Sum.runs])) / LEAST_MEAN_RUNS;
  return partition(histories, most, { budget: budgetBytes, costOf }).map(kindOfGroup);
}
