import {
  bodyOf,
  type FuzzCase,
  inRound,
  type Operation,
  type Step,
  sectorsOf,
  timesOf,
  unitOf,
} from '../engine/case.js';
import { type Attempts, firstOf, lower, type Shrinking, stretched, withOperations } from './pass.js';

/** Operations are simplified one by one only when they are this few, times the effort. */
const FEW = 6;
/** Parts that a list is split in at the least effort. */
const PARTS = 16;
const LONG_REPEAT = 100;

const spliced = (from: FuzzCase, start: number, count: number, ...by: Operation[]): FuzzCase =>
  withOperations(from, from.operations.toSpliced(start, count, ...by));
const repeatOf = (operations: Step[], times: number): Operation => ({ op: 'repeat', times, operations });
const wholeDrive = ({ drive }: FuzzCase): Step => ({ op: 'write', sector: 0, count: sectorsOf(drive) });

/** A fault that only the closing read found gets a read of its own, so that the case ends where it fails. */
export function* endInRead({ case: from, failure }: Shrinking): Attempts {
  const { page } = failure;
  const unit = unitOf(from.drive);
  if (failure.operation <= from.operations.length) return;
  const span = page === undefined ? wholeDrive(from) : { sector: page * unit, count: unit };
  yield withOperations(from, [...from.operations, { ...span, op: 'read' } as Step]);
}

/** In a long case, what aged the drive is mostly one repeat, or several alike. It is tried alone, and for longer. */
export function* longestRepeat({ case: from, counts: [written] }: Shrinking): Attempts {
  const { operations } = from;
  if (operations.flatMap(bodyOf).length <= FEW) return;
  const longest = operations.reduce((most, each) => (timesOf(each) > timesOf(most) ? each : most));
  if (longest.op !== 'repeat' || longest.times < LONG_REPEAT) return;
  const rounds = operations.reduce((sum, each) => sum + timesOf(each), 0);
  const repeat = { ...longest, times: Math.min(2 ** 27, 2 * Math.max(rounds, written)) };
  const filled: Operation[] = [wholeDrive(from), { op: 'flush' }];
  yield* firstOf([[...filled, repeat], [repeat]].map((each) => withOperations(from, each)));
}

/** Many operations often serve only to fill or age the drive, which one repeated operation does as well. */
export function* oneRepeat({ case: from, counts }: Shrinking): Attempts {
  const { operations, drive } = from;
  const steps = operations.flatMap(bodyOf);
  if (steps.length <= 3) return;
  const unit = unitOf(drive);
  const [written] = counts;
  // A count that has just wrapped is at a power of two, or one past it.
  const wraps = counts.map((count) => 2 ** Math.floor(Math.log2(count || 1))).flatMap((power) => [power, power + 1]);
  const lastWrite = steps.findLast((step) => step.op === 'write') ?? wholeDrive(from);
  const sector = 'sector' in lastWrite ? lastWrite.sector - (lastWrite.sector % unit) : 0;
  const [write, read] = (['write', 'read'] as const).map((op): Step => ({ op, sector, count: unit }));
  const fill = wholeDrive(from);
  const readAll = { ...fill, op: 'read' } as Step;
  const cut = steps.findLast((step) => step.op === 'cut' || step.op === 'restart');
  const [often, fills] = [2 * written + 8, Math.ceil((2 * written) / drive.logicalPages) + 2];
  const lastFault = steps.lastIndexOf(cut as Step);
  const tail = lastFault >= steps.length - 4 && cut ? steps.slice(lastFault) : steps.slice(-1);
  const cycle: Step[] = cut?.op === 'cut' ? [{ ...cut, after: 0 }, write] : cut ? [cut] : [];
  const flush: Step = { op: 'flush' };
  const spread = (body: Step[]): Operation => ({ op: 'repeat', times: often, stride: unit, operations: body });
  const attempts: Operation[][] = [
    [fill, ...tail],
    [repeatOf([write], often)],
    [fill, repeatOf([write], often)],
    [repeatOf([fill], fills)],
    [repeatOf([write, read], often)],
    [repeatOf([fill, readAll], fills)],
    [fill, repeatOf([write], written + 1), ...tail],
    ...[...new Set(wraps)].map((times) => [repeatOf([write], times), ...(cycle.length > 0 ? cycle : [read])]),
    [repeatOf([write, ...cycle], often)],
    // These take an FTL through its checkpoints and collections. The shrinker finds the place for a cut in them.
    ...[[write, flush], [write], [write, flush, ...cycle]].flatMap((body) => [
      [repeatOf(body, often), ...cycle],
      [fill, flush, repeatOf(body, often), ...cycle],
      [fill, flush, spread(body), ...cycle],
    ]),
  ];
  yield* firstOf(attempts.map((each) => withOperations(from, each)));
}

/** Halves the repeats that come before the failure. It is soon done, and makes every later attempt faster. */
export function* fewerRounds(shrinking: Shrinking): Attempts {
  const all = (): Operation[] => shrinking.case.operations;
  const longest = all()
    .slice(0, -1)
    .reduce((most, each) => Math.max(most, timesOf(each)), 8);
  for (let index = 0; index < all().length - 1; index++) {
    for (let each = all()[index]; each?.op === 'repeat' && each.times > longest / 4; each = all()[index]) {
      const fewer = [1, each.times >> 4, each.times >> 1].filter((times) => times > 0);
      if (!(yield* firstOf(fewer.map((times) => spliced(shrinking.case, index, 1, { ...each, times }))))) break;
    }
  }
}

/** Takes ever shorter stretches out of a list, from its end, where the fewest others depend on them. */
function* thin(length: () => number, effort: number, build: (start: number, count: number) => FuzzCase[]): Attempts {
  for (let count = 2 ** Math.floor(Math.log2(length() || 1)); count >= 1; count /= 2) {
    if (length() / count > PARTS * effort) return;
    for (let end = length(); end > 0; end = Math.min(end - count, length())) {
      yield* firstOf(build(Math.max(0, end - count), Math.min(count, end)));
    }
  }
}

export function* removeOperations(shrinking: Shrinking): Attempts {
  const length = (): number => shrinking.case.operations.length;
  yield* thin(length, shrinking.effort, (start, count) => {
    const from = shrinking.case;
    const rest = spliced(from, start, count);
    // What a repeat did, the last one may do in its place.
    const rounds = from.operations.slice(start, start + count).reduce((sum, each) => sum + timesOf(each), 0);
    const last = rest.operations.at(-1);
    return [(last && stretched(rest, 2 + Math.ceil((4 * rounds) / timesOf(last)))) || rest];
  });
  for (const count of new Set([length() - 1, length() - 2, length() >> 1, 4, 3, 2])) {
    if (count < 2 || length() / count > 2 * shrinking.effort) continue;
    for (let start = 0; start + count <= length(); start += Math.ceil(count / 2)) {
      const from = shrinking.case;
      const spans = from.operations
        .slice(start, start + count)
        .flatMap(bodyOf)
        .filter((each) => 'sector' in each);
      const sector = spans.reduce((least, each) => Math.min(least, each.sector), sectorsOf(from.drive) - 1);
      const end = spans.reduce((most, each) => Math.max(most, each.sector + each.count), sector + 1);
      const covering: Step = { op: 'write', sector, count: end - sector };
      yield* firstOf([wholeDrive(from), covering].map((write) => spliced(from, start, count, write)));
    }
  }
}

/** Thins the bodies of repeats, with more rounds to make up for it. */
export function* removeRepeated(shrinking: Shrinking): Attempts {
  for (let index = shrinking.case.operations.length - 1; index >= 0; index--) {
    const at = (): Operation | undefined => shrinking.case.operations[index];
    const length = (): number => (at()?.op === 'repeat' ? bodyOf(at() as Operation).length : 0);
    yield* thin(length, shrinking.effort, (start, count) => {
      const [from, repeat] = [shrinking.case, at()];
      if (repeat?.op !== 'repeat' || count >= length()) return [];
      const operations = repeat.operations.toSpliced(start, count);
      const thinner = spliced(from, index, 1, { ...repeat, operations });
      const writes = (steps: Step[]): number =>
        steps.reduce((sum, each) => sum + (each.op === 'write' ? each.count : 0), 0);
      const factor =
        Math.min(64, writes(repeat.operations) / (writes(operations) || writes(repeat.operations) || 1)) || 1;
      if (index === from.operations.length - 1) return [stretched(thinner, Math.ceil(2 * factor)) as FuzzCase];
      const longer = spliced(from, index, 1, { ...repeat, operations, times: Math.ceil(repeat.times * factor) });
      return factor > 1 ? [longer, thinner] : [thinner];
    });
  }
}

const keyOf = (steps: Step[]): string =>
  JSON.stringify(steps.map((step) => ('sector' in step ? [step.op, step.sector, step.count] : step)));

/** Turns neighbours into one repeat: those that are the same, and then any that an FTL may not tell apart. */
export function* rollUp(shrinking: Shrinking): Attempts {
  const all = (): Operation[] => shrinking.case.operations;
  if (all().length > 8 * FEW * shrinking.effort) return;
  for (let start = 0; start < all().length - 1; start++) {
    const [from, first] = [shrinking.case, all()[start]];
    const body = bodyOf(first);
    const kindOf = (each: Operation): string =>
      bodyOf(each)
        .map(({ op }) => op)
        .join();
    const endOf = (isLike: (each: Operation) => boolean): number => {
      const end = all().findIndex((each, at) => at > start && !isLike(each));
      return end < 0 ? all().length : end;
    };
    const ends = [
      endOf((each) => kindOf(each) === kindOf(first)),
      endOf((each) => keyOf(bodyOf(each)) === keyOf(body)),
    ];
    const rolled = [...new Set(ends)]
      .filter((end) => end > start + 1)
      .flatMap((end) => {
        const times = all()
          .slice(start, end)
          .reduce((sum, each) => sum + timesOf(each), 0);
        const forms = [body, bodyOf(all()[end - 1])].map((steps) => ({
          ...(first.op === 'repeat' && first),
          ...repeatOf(steps, times),
        }));
        return forms.map((repeat) => spliced(from, start, end - start, repeat));
      });
    // The round in which a repeat failed may follow it, step by step.
    const joined = first.op === 'repeat' && all().length - start <= body.length + 1;
    if (joined) rolled.push(spliced(from, start, all().length, { ...first, times: 2 * first.times + 1 }));
    yield* firstOf(rolled);
  }
}

function* simplerStep(shrinking: Shrinking, get: () => Step | undefined, put: (step: Step) => FuzzCase): Attempts {
  const field = (key: string) => (): number | undefined => (get() as Record<string, number> | undefined)?.[key];
  const changed = (change: object): FuzzCase[] => [put({ ...get(), ...change } as Step)];
  for (const key of [
    'stream',
    'again',
    'of',
    'early',
    'clean',
    'rested',
    'more',
    'gap',
    'late',
    'data',
    'pattern',
    'skew',
  ]) {
    const { [key]: value, ...rest } = (get() ?? {}) as Record<string, unknown>;
    const mustStay = (key === 'of' && rest.op === 'fail') || (key === 'clean' && value);
    if (value !== undefined && !mustStay) yield put(rest as Step);
  }
  for (const key of ['after', 'again', 'stream', 'rested', 'more', 'gap', 'late', 'zone'])
    yield* lower(field(key), 0, (value) => changed({ [key]: value }));
  yield* lower(field('sectors'), 1, (sectors) => changed({ sectors }));
  const [sector, count] = [field('sector'), field('count')];
  const unit = unitOf(shrinking.case.drive);
  // Whole pages are simpler than parts of them, so they are tried first.
  for (const grain of new Set([unit, 1])) {
    const grains = (): number => Math.ceil((count() ?? 0) / grain);
    yield* lower(grains, 1, (value) => changed({ count: value * grain }));
    yield* lower(grains, 1, (value) =>
      changed({ sector: (sector() ?? 0) + (count() ?? 0) - value * grain, count: value * grain }),
    );
  }
  const page = (): number => Math.floor((sector() ?? 0) / unit);
  yield* lower(page, 0, (value) => changed({ sector: value * unit + ((sector() ?? 0) % unit) }));
}

export function* simplerSteps(shrinking: Shrinking): Attempts {
  const all = (): Operation[] => shrinking.case.operations;
  if (all().flatMap(bodyOf).length > FEW * shrinking.effort) return;
  for (let index = 0; index < all().length; index++) {
    const repeat = (): Extract<Operation, { op: 'repeat' }> | undefined => {
      const operation = all()[index];
      return operation?.op === 'repeat' ? operation : undefined;
    };
    const put = (...by: Operation[]): FuzzCase => spliced(shrinking.case, index, 1, ...by);
    const changed = (change: object): FuzzCase[] => (repeat() ? [put({ ...repeat(), ...change } as Operation)] : []);
    const whole = repeat();
    if (whole) {
      const lastRound = whole.operations.map((step) =>
        inRound(step, whole, whole.times - 1, sectorsOf(shrinking.case.drive)),
      );
      const { stride, ...still } = whole;
      yield* firstOf([
        put(...whole.operations),
        put(...lastRound),
        put(wholeDrive(shrinking.case)),
        stride === undefined ? undefined : put(still),
      ]);
      yield* lower(
        () => repeat()?.times,
        1,
        (times) => changed({ times }),
      );
      if ((repeat()?.stride ?? 0) > unitOf(shrinking.case.drive))
        yield* firstOf(changed({ stride: unitOf(shrinking.case.drive) }));
    }
    for (let position = 0; all()[index] && position < bodyOf(all()[index]).length; position++) {
      const get = (): Step | undefined => all()[index] && bodyOf(all()[index])[position];
      const putStep = (step: Step): FuzzCase =>
        changed({ operations: repeat()?.operations.with(position, step) })[0] ?? put(step);
      yield* simplerStep(shrinking, get, putStep);
    }
  }
}
