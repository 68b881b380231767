import { bodyOf, type Operation, type Step, sectorsOf, unitOf } from '../engine/case.js';
import { Random } from '../engine/random.js';
import { type Attempts, type Shrinking, withOperations } from './pass.js';

/** A case of no more steps than this gets only a brief look for a milder one. */
const SHORT = 6;
const ATTEMPTS = { brief: 80, least: 150, most: 1200 };
const MOST_ROUNDS = 40;

/**
 * Where faults depend on each other, taking any step away moves them all, and the case stays long. So short cases are
 * drawn anew, from the kinds of step that this one has.
 */
export function* freshCases(shrinking: Shrinking): Attempts {
  const { effort, space } = shrinking;
  const length = (): number => shrinking.case.operations.flatMap(bodyOf).length;
  const steps = shrinking.case.operations.flatMap(bodyOf);
  const faults = steps.filter(({ op }) => ['cut', 'restart', 'fail', 'fade', 'decay'].includes(op));
  if (faults.length === 0 || steps.some(({ op }) => op === 'zone') || (length() <= SHORT && effort !== 2)) return;
  const random = new Random(effort, 'shrink');
  const { drive } = shrinking.case;
  const others = steps.filter((step) => !faults.includes(step));
  const cycles = faults.some(({ op }) => op === 'cut') && space.faults.includes('restart');
  const fill: Step = { op: 'write', sector: 0, count: sectorsOf(drive) };
  const fault = (): Step => {
    const step = cycles && random.oneIn(4) ? { op: 'restart' as const } : random.pick(faults);
    return 'after' in step && !random.oneIn(4) ? { ...step, after: random.spread(8) - 1 } : step;
  };
  const write = (): Step => ({
    op: 'write',
    sector: (random.spread(drive.logicalPages) - 1) * unitOf(drive),
    count: unitOf(drive),
  });
  const draws = [
    fault,
    fault,
    fault,
    write,
    write,
    write,
    (): Step => ({ op: 'flush' }),
    (): Step => ({ op: 'flush' }),
  ];
  draws.push(() => (others.length > 0 && random.oneIn(2) ? random.pick(others) : fill));
  const some = (most: number): Step[] => Array.from({ length: random.int(2, most) }, () => random.pick(draws)());
  const wasShort = length() <= SHORT;
  const count = wasShort ? ATTEMPTS.brief : Math.min(ATTEMPTS.most, ATTEMPTS.least * effort);
  shrinking.movesCuts = false;
  for (let attempt = 0; attempt < count && (wasShort || length() > SHORT); attempt++) {
    const stride = random.oneIn(2) ? { stride: unitOf(drive) } : {};
    const body: Operation[] =
      wasShort || random.oneIn(3)
        ? some(wasShort ? SHORT : 10)
        : [{ op: 'repeat', times: MOST_ROUNDS, ...stride, operations: some(7) }];
    yield withOperations(shrinking.case, random.oneIn(3) ? [fill, ...body] : body);
  }
  shrinking.movesCuts = true;
}
