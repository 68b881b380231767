import {
  blocksOf,
  type FuzzCase,
  type FuzzDrive,
  type Operation,
  type Step,
  sectorsOf,
  unitOf,
} from '../engine/case.js';
import { capacityOf, fitted, takes, unitsPerPage, withUnit } from '../engine/drives.js';
import { accepts, fieldsOf, lowestOf } from '../engine/option-space.js';
import { type Attempts, firstOf, lower, type Shrinking, stretched } from '../shrink/pass.js';

/** The operations on another drive. They keep their pages, and those beyond its end wrap round or stop there. */
function movedTo(from: FuzzCase, drive: FuzzDrive, beyond: 'wrap' | 'stop'): FuzzCase {
  const scale = unitOf(drive) / unitOf(from.drive);
  const total = sectorsOf(drive);
  const move = (step: Step): Step => {
    if (!('sector' in step)) return step;
    const start = Math.floor(step.sector * scale);
    const sector = beyond === 'wrap' ? start % total : Math.min(start, total - unitOf(drive) + (start % unitOf(drive)));
    return { ...step, sector, count: Math.min(Math.ceil((step.sector + step.count) * scale) - start, total - sector) };
  };
  const operations = from.operations.map((each): Operation => {
    if (each.op !== 'repeat') return move(each);
    const stride = each.stride && { stride: Math.ceil(each.stride * scale) % total };
    return { ...each, ...stride, operations: each.operations.map(move) };
  });
  const inside = (from.badBlocks ?? [])
    .map((block) => Math.min(block, blocksOf(drive) - 1))
    .filter((block) => block > 0);
  return { ...from, drive, ...(from.badBlocks && { badBlocks: [...new Set(inside)] }), operations };
}

/** Drives with the change that the scheme takes: with the least spare, and with the blocks as they are. */
function drivesWith({ space, case: from }: Shrinking, change: Partial<FuzzDrive>, options = from.options): FuzzDrive[] {
  const { scheme, drive: pinned } = space;
  const changed = Object.entries({ ...from.drive, ...change }).filter(([, value]) => value !== undefined);
  let kept = Object.fromEntries(changed) as FuzzDrive;
  try {
    kept = withUnit(scheme, kept, options);
    if (pinned.logicalPages) kept.logicalPages = pinned.logicalPages * unitsPerPage(kept);
    const blocksGiven = 'blocksPerDie' in change || 'blocksPerDie' in pinned;
    const drives = [blocksGiven ? undefined : fitted(scheme, kept, options), kept];
    if ('blocksPerDie' in change && !takes(scheme, kept, options))
      drives.push({ ...kept, logicalPages: capacityOf(scheme, kept, options) });
    if (drives[0]?.blocksPerDie === kept.blocksPerDie) drives.pop();
    const isAllowed = (drive: FuzzDrive | undefined): drive is FuzzDrive =>
      drive !== undefined &&
      drive.logicalPages >= (pinned.logicalPages ? kept.logicalPages : 1) &&
      takes(scheme, drive, options, 'blocksPerDie' in pinned && 'logicalPages' in pinned);
    return drives.filter(isAllowed);
  } catch {
    // The scheme declines, or this is what it was found to throw.
    return shrinksStart(from) ? [kept] : [];
  }
}

const shrinksStart = ({ operations }: FuzzCase): boolean => operations.length === 0;

function* casesWith(
  shrinking: Shrinking,
  change: Partial<FuzzDrive>,
  options?: FuzzCase['options'],
): Iterable<FuzzCase> {
  const from = { ...shrinking.case, ...(options && { options }) };
  for (const drive of drivesWith(shrinking, change, options)) {
    const wrapped = movedTo(from, drive, 'wrap');
    yield stretched(wrapped, 2) ?? wrapped;
    if (drive.logicalPages < from.drive.logicalPages && drive.logicalPages > 256) yield movedTo(from, drive, 'stop');
  }
}

const SIZES = [
  'sectorsPerPage',
  'channels',
  'diesPerChannel',
  'logicalPages',
  'pagesPerBlock',
  'blocksPerDie',
] as const;
const EXTRAS = ['firstSerial', 'powerProtected', 'planes', 'pagesPerWordLine'] as const;

export function* smallerDrives(shrinking: Shrinking): Attempts {
  const { drive: pinned } = shrinking.space;
  const isFree = (key: keyof FuzzDrive): boolean => key in shrinking.case.drive && !(key in pinned);
  for (const key of EXTRAS) if (isFree(key)) yield* firstOf(casesWith(shrinking, { [key]: undefined }));
  if (isFree('maxBadBlocks')) {
    const build = (most: number) => casesWith(shrinking, { maxBadBlocks: most || undefined });
    yield* lower(() => shrinking.case.drive.maxBadBlocks, shrinking.case.badBlocks?.length ?? 0, build);
  }
  if (isFree('pairDistance'))
    yield* lower(
      () => shrinking.case.drive.pairDistance,
      1,
      (pairDistance) => casesWith(shrinking, { pairDistance }),
    );
  for (const key of SIZES.filter(isFree)) {
    const build = (value: number) => casesWith(shrinking, { [key]: value });
    const now = (): number => shrinking.case.drive[key];
    // At first only in large steps, since the operations may still be many.
    if (shrinking.effort > 1) yield* lower(now, 1, build);
    else if (now() > 1 && !(yield* firstOf(build(1)))) while (now() > 3 && (yield* firstOf(build(now() >> 1))));
  }
}

export function* simplerOptions(shrinking: Shrinking): Attempts {
  const { scheme, options: fixed } = shrinking.space;
  const build = (options: FuzzCase['options']) => (accepts(scheme, options) ? casesWith(shrinking, {}, options) : []);
  for (const name of Object.keys(shrinking.case.options).filter((each) => !(each in fixed))) {
    const { [name]: value, ...without } = shrinking.case.options;
    if ((yield* firstOf(build(without))) || !Number.isInteger(value) || fieldsOf(scheme)[name]?.fuzz) continue;
    const now = (): number => shrinking.case.options[name] as number;
    yield* lower(now, lowestOf(fieldsOf(scheme)[name]), (less) => build({ ...without, [name]: less }));
  }
}
