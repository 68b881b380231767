// A large run fills its drive, and then works it in phases. Sweeps are repeats, so that a case stays short.
import { pagesOf, type Step, sectorsOf, unitOf } from '../engine/case.js';
import type { Phase, Planner } from './planner.js';
import { MAX_FILLED_SECTORS } from './shapes.js';
import { checked } from './step-source.js';

/** The work of a run, in passes over its flash. Filling it, or reading it, takes two. */
const PASSES = 10;
const LEAST_WORK = 80_000;
const PHASES = 12;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** In sectors: a stride that visits every page before any again, and in no useful order. */
function scatter({ drive, random }: Planner): number {
  let pages = random.int(Math.floor(drive.logicalPages / 8), drive.logicalPages - 1);
  while (gcd(pages, drive.logicalPages) > 1) pages++;
  return pages * unitOf(drive);
}

function* fill(planner: Planner): Phase {
  const { random, source, drive } = planner;
  const pages = random.pick([1, 8, drive.pagesPerBlock, drive.logicalPages, drive.logicalPages]);
  const write = source.write(source.pages(0, pages));
  if (pages >= drive.logicalPages) yield write;
  else yield planner.repeat([write], Math.ceil(drive.logicalPages / pages), pages * unitOf(drive));
}

function* scattered(planner: Planner): Phase {
  const { random, source } = planner;
  const span = random.oneIn(4) ? source.unaligned() : source.pages(source.anyPage(), random.pick([1, 1, 1, 4]));
  const steps = [source.write(span)];
  yield planner.repeat(random.oneIn(4) ? steps : checked(steps), undefined, scatter(planner));
}

/** Frees whole blocks, and so takes the FTL round its flash at little cost. */
function* overwrite(planner: Planner): Phase {
  const { random, source, drive } = planner;
  const pages = random.pick([1, 16, 64, 300]);
  const first = random.oneIn(2) ? 0 : source.anyPage();
  yield planner.repeat(checked([source.write(source.pages(first, pages))]), undefined, pages * unitOf(drive));
}

function* longTrim({ random, source, drive }: Planner): Phase {
  const span = source.pages(source.anyPage(), random.spread(Math.min(drive.logicalPages / 2, 100_000)));
  yield { op: 'trim', ...span };
  yield { op: 'read', ...span };
}

const mixed = (planner: Planner): Phase =>
  planner.mixed(400, () => planner.bench.recoveryWork < planner.bench.work / 4, planner.random.oneIn(2));

/** As many blocks go bad as the FTL was told may. It comes last, since a drive may then turn read-only. */
function* useUpBadBlocks(planner: Planner): Phase {
  const { source, drive, bench } = planner;
  const { counts, max } = bench.nand.badBlocks;
  const isUsedUp = (): boolean => counts.factory + counts.grown >= max;
  if (!source.failsBlocks || isUsedUp()) return;
  const writes = (): Step[] =>
    checked([source.write(source.pages(source.anyPage(), Math.min(8 * drive.pagesPerBlock, 256)))]);
  planner.maxWork = bench.work + LEAST_WORK;
  for (let tries = 0; tries < 2 * max && !isUsedUp() && !planner.spent; tries++)
    yield* [...source.failure(false), ...writes()];
  yield* planner.steps(source.powerCycle());
  // A bad block that was forgotten does harm when it is taken again.
  planner.maxWork = bench.work + LEAST_WORK / 4;
  yield* overwrite(planner);
}

/** Too large to fill. It tests the addresses at the far end, and reads what they might be confused with. */
function* sparse(planner: Planner): Phase {
  const { source, drive } = planner;
  const last = source.pages(drive.logicalPages - 1);
  const probes = (): Step[] => Array.from({ length: 100 }, () => ({ op: 'read', ...source.pages(source.anyPage()) }));
  yield source.write(last);
  yield* planner.until(
    () => planner.bench.work > LEAST_WORK / 2,
    planner.mixed(1000, () => false, true),
  );
  yield* probes();
  yield* planner.steps(source.powerCycle());
  yield* probes();
}

export function* largeRun(planner: Planner): Phase {
  const { random, source, drive, bench, depth } = planner;
  if (sectorsOf(drive) > MAX_FILLED_SECTORS) return yield* sparse(planner);
  const pages = (pagesOf(drive) * drive.sectorsPerPage) / unitOf(drive);
  const work = Math.max(LEAST_WORK * depth, PASSES * pages);
  planner.maxWork = bench.work + 4 * work;
  yield* fill(planner);
  // The first phases use up the free blocks, so that all the others meet collections.
  const phases = [overwrite, scattered, scattered, mixed];
  while (phases.length < PHASES) phases.push(random.pick([overwrite, scattered, scattered, mixed, mixed, longTrim]));
  const cycleAfter = random.int(2, PHASES - 1);
  for (const [index, phase] of phases.entries()) {
    const end = bench.work + Math.max(work / PHASES, index === 0 ? 4 * (pages - drive.logicalPages) : 0);
    if (random.oneIn(2)) yield* source.failure(false);
    yield* planner.until(() => bench.work >= end, phase(planner));
    if (index === cycleAfter || (pages * PHASES < work / 4 && random.oneIn(2)))
      yield* planner.steps(source.powerCycle());
  }
  yield* useUpBadBlocks(planner);
}
