import { CHIP_FAULTS } from '@flashlab/nand';
import {
  type FuzzCase,
  type FuzzFault,
  faultOf,
  faultsIn,
  mapSteps,
  type Operation,
  pagesOf,
  type Step,
  sectorsOf,
} from '../engine/case.js';
import { bearableFaults } from '../engine/settings.js';
import { type Attempts, firstOf, type Shrinking, withOperations } from './pass.js';

const MOST_RESTARTS = 8;
/** The keys of a drive that mean nothing without a fault. */
const KEYS_OF = {
  'paired-pages': 'pairDistance',
  'bit-flips': 'bitflipsEvery',
  'read-disturb': 'disturbReads',
} as const;

/** The case with each step of one kind of fault replaced. */
const replaced = (from: FuzzCase, fault: FuzzFault, by: (step: Step) => Step[]): FuzzCase =>
  mapSteps(from, (step) => (faultOf(step) === fault ? by(step) : [step]));

function withoutEffect(step: Step, fault: FuzzFault): Step[] {
  if (step.op !== 'cut' || !step.effects) return step.op === 'fade' && fault === 'weak' ? [] : [step];
  const { effects, pattern: _, ...plain } = step;
  const left = effects.filter((effect) => effect !== fault);
  return [left.length > 0 ? { ...step, effects: left } : plain];
}

function without(from: FuzzCase, fault: FuzzFault): FuzzCase {
  const { badBlocks: _, ...rest } = from;
  if (fault === 'bad-blocks') return rest;
  return mapSteps(from, (step) => (faultOf(step) === fault ? [] : withoutEffect(step, fault)));
}

/** Takes each fault off the chip's datasheet. An FTL may act on that, so a fault that does not strike can still matter. */
export function* kinderChip(shrinking: Shrinking): Attempts {
  for (const fault of shrinking.case.drive.chipFaults ?? []) {
    const from = without(shrinking.case, fault);
    const chipFaults = from.drive.chipFaults?.filter((each) => each !== fault) ?? [];
    const drive: FuzzCase['drive'] = { ...from.drive, chipFaults };
    if (chipFaults.length === 0) delete drive.chipFaults;
    if (fault in KEYS_OF) delete drive[KEYS_OF[fault as keyof typeof KEYS_OF]];
    yield* firstOf([{ ...from, drive }, faultsIn(from).length < faultsIn(shrinking.case).length ? from : undefined]);
  }
  const { garbage, ...clean } = shrinking.case;
  if (garbage !== undefined) yield clean;
}

/** Takes a key off every step at once. */
export function* plainerSteps(shrinking: Shrinking): Attempts {
  for (const key of ['late', 'data', 'again', 'stream']) {
    let found = false;
    const plainer = mapSteps(shrinking.case, (step) => {
      const { [key]: value, ...rest } = step as Record<string, unknown>;
      found ||= value !== undefined;
      return [rest as Step];
    });
    if (found) yield plainer;
  }
}

const moreWrites = ({ drive }: FuzzCase): Operation => ({
  op: 'repeat',
  times: Math.ceil((2 * pagesOf(drive)) / drive.logicalPages) + 2,
  operations: [{ op: 'write', sector: 0, count: sectorsOf(drive) }],
});

/** The case with a restart after each of its last operations in turn, and also with each of its failures sooner or later. */
function restartsIn(from: FuzzCase): FuzzCase[] {
  const restart: Step = { op: 'restart' };
  const ends = from.operations.map((_, index) => index + 1).slice(-MOST_RESTARTS);
  const moved = [-1, 1, 2].map((by) =>
    mapSteps(from, (step) => [step.op === 'fail' ? { ...step, after: Math.max(0, step.after + by) } : step]),
  );
  return [
    ...ends.map((end) => withOperations(from, [...from.operations.slice(0, end), restart])),
    ...moved.map((each) => withOperations(each, [...each.operations, restart])),
  ];
}

/** Takes whole kinds of fault away, or puts a milder kind in their place. */
export function* fewerFaults(shrinking: Shrinking): Attempts {
  const { faults } = shrinking.space;
  const clean = (step: Step): Step[] => [{ ...step, clean: true } as Step];
  const tearing = (step: Step): Step[] =>
    step.op === 'cut' ? [{ ...step, clean: false }] : [{ op: 'flush' }, { op: 'cut', after: 0 }];
  const restart: Step = { op: 'restart' };
  const bearable = bearableFaults(shrinking.space.scheme);
  for (const fault of faultsIn(shrinking.case).reverse()) {
    if (CHIP_FAULTS.some((each) => each === fault)) continue;
    const from = shrinking.case;
    const isCut = fault === 'cut' || fault === 'torn';
    const mayRestart = isCut && faults.includes('restart');
    const none = without(from, fault);
    yield* firstOf([
      none,
      // Without this fault, the drive may need more writes to come to the same point.
      from.operations.some(({ op }) => op === 'zone')
        ? undefined
        : withOperations(none, [...none.operations, moreWrites(none)]),
      mayRestart ? withOperations(none, [...none.operations, restart]) : undefined,
      mayRestart ? replaced(from, fault, () => [restart]) : undefined,
      ...(mayRestart && shrinking.effort > 1 ? restartsIn(none) : []),
      fault === 'torn' && faults.includes('cut') ? replaced(from, fault, clean) : undefined,
      // Where one cut must tear, all may, and that is one kind fewer.
      (fault === 'cut' || fault === 'restart') && faultsIn(from).includes('torn') && bearable.includes('torn')
        ? replaced(from, fault, tearing)
        : undefined,
    ]);
  }
  // One fault is usually enough, and without the recoveries from the others every attempt is faster.
  const from = shrinking.case;
  const places = from.operations.flatMap((each, index) => (each.op !== 'repeat' && faultOf(each) ? [index] : []));
  const only = (kept: number[]): FuzzCase =>
    withOperations(
      from,
      from.operations.filter((_, index) => kept.includes(index) || !places.includes(index)),
    );
  if (places.length > 2) {
    const last = places.slice(-4 * shrinking.effort).reverse();
    yield* firstOf([...last.map((index) => [index]), last.slice(0, 2), last].map(only));
  }
  for (const block of shrinking.case.badBlocks?.slice(0, 8 * shrinking.effort) ?? []) {
    const badBlocks = shrinking.case.badBlocks?.filter((each) => each !== block) ?? [];
    if (badBlocks.length > 0) yield { ...shrinking.case, badBlocks };
  }
}
