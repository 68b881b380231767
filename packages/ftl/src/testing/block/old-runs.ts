// An old run takes a small drive past the counts at which a field of 8, 12 or 16 bits is full. Each theme drives other counts.
import { blocksOf, pagesOf, type Step, unitOf } from '../engine/case.js';
import type { BlockModel } from './block-model.js';
import type { Phase, Planner } from './planner.js';
import { checked } from './step-source.js';

const WRAP = 2 ** 16;
/** Past the wrap by enough for its effects to show. */
const AGE = WRAP + 3000;
/** The same for a count of 20 bits. */
const LONG_AGE = 2 ** 20 + 3000;
const MAX_WORK = 2_500_000;
const PHASES = 6;
/** Short operations take over this far before a wrap, so as not to leap it. Power cycles span this much on each side. */
const BEFORE_WRAP = 2000;
const AT_WRAP = 100;
/** In erases for each block of the drive. */
const LONG_REST = 16;
const STREAKS = [256, 257, 1000, 1024, 4096, 10_000, WRAP];

function mixedSteps(planner: Planner, count: number): Step[] {
  const { source, random } = planner;
  const mix = source.mix();
  const steps = [source.write(source.pages(source.anyPage()))];
  while (steps.length < count) steps.push(...mix());
  return checked(random.oneIn(2) ? steps : [...steps, { op: 'flush' }]);
}

/** Now and then every sector is read, since the cold ones are in no repeat. */
function* interlude(planner: Planner, mayCycle: boolean): Phase {
  const { source, random } = planner;
  const { firstPage } = source;
  yield { op: 'read', ...planner.everything };
  if (random.oneIn(3)) source.firstPage = 0;
  yield* planner.mixed(random.spread(30), () => mayCycle, true);
  // The old copy of a cold page is far older than the new, which a wrapped comparison gets wrong.
  if (mayCycle) yield* planner.steps([source.write(source.pages(random.int(0, firstPage))), ...source.powerCycle()]);
  source.firstPage = firstPage;
}

/** Repeats one body after another until `count` has come to `goal`. */
function* inPhases(planner: Planner, count: () => number, goal: number, body: () => Step[]): Phase {
  const { random, drive, source } = planner;
  for (let phase = 1; phase <= PHASES; phase++) {
    const stride = source.firstPage === 0 && random.oneIn(2) ? unitOf(drive) : 0;
    yield* planner.until(() => count() >= (goal * phase) / PHASES, [planner.repeat(body(), undefined, stride)]);
    if (phase < PHASES) yield* interlude(planner, false);
  }
}

function keepCold({ source, random, drive }: Planner): void {
  source.firstPage = random.int(Math.floor(drive.logicalPages / 4), drive.logicalPages - 1);
}

function churn(planner: Planner): Phase {
  const { bench, random, depth } = planner;
  if (random.oneIn(2)) keepCold(planner);
  return inPhases(
    planner,
    () => bench.writes,
    AGE * depth,
    () => mixedSteps(planner, random.int(4, 40)),
  );
}

/**
 * The power is never on for long. Where a sequence number on the flash may wrap, it fails after every write to one
 * page, so that a recovery sees copies from both sides.
 */
function* churnWithCycles(planner: Planner): Phase {
  const { bench, random, source, drive, depth } = planner;
  const { counts } = bench.nand;
  const near = (before: number): boolean =>
    [bench.writes, counts.programs, counts.erases].some((count) => {
      const past = count % (WRAP / 2);
      return past >= WRAP / 2 - before || (past < AT_WRAP && count > past);
    });
  const done = (): boolean => bench.writes >= AGE * depth;
  while (!done() && !planner.spent) {
    const body = [...mixedSteps(planner, random.int(8, 8 + Math.min(50, drive.logicalPages))), ...source.powerCycle()];
    const rewrite = checked([source.write(source.pages(source.anyPage()))]);
    const end = bench.writes + (AGE * depth) / PHASES;
    yield* planner.until(() => near(BEFORE_WRAP) || bench.writes >= end, [planner.repeat(body, BEFORE_WRAP)]);
    const limit = bench.writes + 2 * BEFORE_WRAP;
    const passed = (): boolean => !near(BEFORE_WRAP) || bench.writes > limit;
    yield* planner.until(() => near(AT_WRAP) || passed(), [planner.repeat([...rewrite, { op: 'flush' }])]);
    const dense = planner.repeat([...rewrite, { op: 'flush' }, ...source.checkedPowerCycle()], 4 * AT_WRAP);
    yield* planner.until(() => !near(AT_WRAP), [dense]);
    yield* interlude(planner, true);
  }
}

/** One power-on until the count of writes has just wrapped. */
function* cycleAtWrap(planner: Planner): Phase {
  const { bench, random, source, depth } = planner;
  const wrap = WRAP * depth;
  yield* inPhases(
    planner,
    () => bench.writes,
    wrap - 2000,
    () => mixedSteps(planner, random.int(4, 40)),
  );
  const goal = wrap + random.int(2, 5);
  yield* planner.until(
    () => bench.writes >= goal,
    [planner.repeat(checked([source.write(source.pages(source.anyPage()))]))],
  );
  yield* planner.steps(source.powerCycle());
}

/** One operation with nothing in between, for as long as a batch or a streak counter might be. */
function* streaks(planner: Planner, step: Step, stride: number = 0): Phase {
  for (const length of STREAKS) {
    yield planner.repeat([step], length, stride);
    yield { op: 'read', ...planner.everything };
  }
}

/** The power goes just after the flush, or write, at which a count since power-on may have wrapped. */
function* powerOnsOfStreaks(planner: Planner, write: Step): Phase {
  const { source, bench } = planner;
  for (const length of source.cyclesPower ? STREAKS : []) {
    yield* planner.until(
      () => (bench.model as BlockModel).commits >= length - 1,
      [planner.repeat([write, { op: 'flush' }])],
    );
    const cycle = source.powerCycle();
    // A restart has its own flush.
    yield* planner.steps(cycle[0].op === 'cut' ? [write, { op: 'flush' }, ...cycle] : [write, ...cycle]);
  }
}

const hammerWrites = (cycles: boolean) =>
  function* (planner: Planner): Phase {
    const { source, depth } = planner;
    keepCold(planner);
    const body = checked([source.write(source.pages(source.anyPage()))]);
    // A write cache would absorb the lot.
    if (planner.random.oneIn(2) || cycles) body.push({ op: 'flush' });
    // Only wear levelling erases a block of cold data, and too seldom for a cut to meet it by chance.
    const trap = cycles ? source.cutAfterErase(LONG_REST * blocksOf(planner.drive)) : [];
    for (let part = 0; part < 2; part++) {
      yield planner.repeat([...trap, ...body], (AGE * depth) / 2);
      if (cycles) yield* interlude(planner, true);
    }
    yield* cycles ? powerOnsOfStreaks(planner, body[1]) : streaks(planner, body[1]);
  };

/** What read disturb makes firmware count: reads of a full block, and of one that is still open. */
function* hammerReads(planner: Planner): Phase {
  const { source, random, drive, depth } = planner;
  planner.maxWork += 2 * LONG_AGE * depth;
  const read = (page: number): Step => ({ op: 'read', ...source.pages(page) });
  yield planner.repeat([read(random.int(0, Math.floor(drive.logicalPages / 2)))], LONG_AGE * Math.sqrt(depth));
  yield* interlude(planner, false);
  yield* planner.mixed(200, () => false, true);
  const page = source.anyPage();
  // Twice, since the first write may be the one that fills its block.
  for (let turn = 0; turn < 2; turn++) {
    yield* planner.steps([source.write(source.pages(page)), { op: 'flush' }]);
    yield planner.repeat([read(page)], 1.5 * AGE);
    // A block that was moved badly may do its harm only when it comes round again.
    yield planner.repeat(checked([source.write(source.pages(0))]), Math.min(8 * pagesOf(drive), 5000), unitOf(drive));
  }
  // If reads make the FTL move data, the power fails while it does.
  for (const cut of source.cutsInARefresh()) {
    // The first page is then in a full block, and in no cache.
    yield* planner.steps([source.write(planner.everything), { op: 'flush' }, cut]);
    yield planner.repeat([read(0)], 1.5 * AGE);
  }
}

function wearOut(planner: Planner): Phase {
  const { bench, source, drive, depth } = planner;
  const body = (): Step[] => [...checked([source.write(source.pages(source.anyPage()))]), { op: 'flush' }];
  // If the wear is even, this is every block's count. If not, the most worn block ends the run.
  const worn = (): number =>
    Math.max(bench.nand.counts.erases / blocksOf(drive), bench.monitor.mostErasesOfABlock / 1.5);
  planner.maxWork += MAX_WORK;
  return inPhases(planner, worn, AGE * Math.sqrt(depth), body);
}

function* everyOperation(planner: Planner): Phase {
  const { source, random, drive, depth } = planner;
  const [one, other] = [source.pages(source.anyPage()), source.pages(source.anyPage())];
  const writes = [source.write(one), source.write(other)];
  const steps = checked([...writes, { op: 'flush' }, { op: 'trim', ...one }, { op: 'idle' }]);
  yield planner.repeat(steps, AGE * Math.sqrt(depth), random.oneIn(2) ? unitOf(drive) : 0);
  for (const step of [{ op: 'idle' }, { op: 'flush' }, { op: 'trim', ...one }] as const) {
    if (step.op === 'flush' && !planner.bench.ftl?.flush) continue;
    yield source.write(planner.everything);
    yield* streaks(planner, step, step.op === 'trim' ? unitOf(drive) : 0);
  }
}

/** A million writes with the power on, in order, since that costs an FTL the least. Each is read before it is replaced. */
function* marathon(planner: Planner): Phase {
  const { source, bench, depth } = planner;
  const goal = LONG_AGE * depth;
  const round = checked([source.write(planner.everything), { op: 'flush' }]);
  planner.maxWork += 4 * goal;
  yield* planner.until(() => bench.writes >= goal, [planner.repeat(round)]);
}

function* manyBoots(planner: Planner): Phase {
  const { source, bench, drive, depth } = planner;
  if (!source.cyclesPower) return yield* churn(planner);
  const steps = [source.write(source.pages(0)), ...source.checkedPowerCycle()];
  const goal = depth > 1 ? AGE : 4200;
  yield* planner.until(() => bench.powerCycles >= goal, [planner.repeat(steps, 4 * goal, unitOf(drive))]);
}

/** In the order in which a campaign takes them. */
export const OLD_THEMES: {
  name: string;
  phase(planner: Planner): Phase;
  drive?: 'least' | 'wide pages' | 'thin pages';
}[] = [
  { name: 'wear', phase: wearOut, drive: 'least' },
  { name: 'reads', phase: hammerReads, drive: 'thin pages' },
  { name: 'marathon', phase: marathon, drive: 'thin pages' },
  { name: 'churn with cycles', phase: churnWithCycles },
  { name: 'every operation', phase: everyOperation },
  { name: 'one page with cycles', phase: hammerWrites(true) },
  { name: 'boots', phase: manyBoots, drive: 'least' },
  { name: 'churn', phase: churn, drive: 'wide pages' },
  { name: 'one page', phase: hammerWrites(false) },
  { name: 'cycle at a wrap', phase: cycleAtWrap },
];

export function* oldRun(planner: Planner, theme: number): Phase {
  const { source, bench, drive } = planner;
  yield source.write(planner.everything);
  yield* planner.steps([{ op: 'flush' }]);
  planner.maxWork = bench.work + MAX_WORK * planner.depth + 8 * PHASES * drive.logicalPages;
  yield* planner.until(() => false, OLD_THEMES[theme].phase(planner));
  // Whatever age has broken may show only in ordinary use, or after a power cycle.
  planner.maxWork = bench.work + MAX_WORK / 10 + 8 * drive.logicalPages;
  source.firstPage = 0;
  yield { op: 'read', ...planner.everything };
  yield* planner.until(
    () => false,
    planner.mixed(150, () => false, true),
  );
  yield* planner.steps(source.powerCycle());
  yield* planner.until(
    () => false,
    planner.mixed(150, () => true, true),
  );
}
