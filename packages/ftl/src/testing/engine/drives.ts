// Which drives a scheme takes: by its `capacity` if it has one, else by `blocksNeeded`.
import { FtlConfigError } from '../../errors.js';
import type { ChipShape, Scheme } from '../../ftl.js';
import { blocksNeeded, layoutOf, capacityOf as ownCapacityOf } from '../../schemes.js';
import { datasheetOf, diesOf, type FuzzDrive, MAX_SECTORS, pagesOf, type Setup, unitOf } from './case.js';
import { atOnce } from './harness.js';

type Options = Setup['options'];
export type Shape = Omit<FuzzDrive, 'blocksPerDie'>;

/** Whether a scheme is saying that it cannot work with a drive or its options. */
export const isRefusal = (error: unknown): boolean =>
  (error as { code?: string } | undefined)?.code === 'FLASHLAB_BAD_INPUT';

function chipOf(shape: Shape): Omit<ChipShape, 'blocksPerDie'> {
  const { pagesPerBlock, sectorsPerPage, programOrder, maxBadBlocks = 0 } = shape;
  const pageBytes = 512 * sectorsPerPage;
  const { spareBytes = pageBytes / 32 } = shape;
  return {
    dies: diesOf(shape),
    pagesPerBlock,
    pageBytes,
    spareBytes,
    maxBadBlocks,
    programOrder,
    datasheet: datasheetOf(shape),
  };
}

/** The drive with the logical page that the scheme will have on it. */
export function withUnit<Drive extends Shape>(scheme: Scheme, drive: Drive, options: Options): Drive {
  const { sectorsPerUnit: _, ...rest } = drive;
  const { planes, pagesPerWordLine, sectorsPerPage } = drive;
  const sectorsPerUnit = layoutOf(scheme, { ...chipOf(drive), planes, pagesPerWordLine }, options).unitBytes / 512;
  return (sectorsPerUnit === sectorsPerPage ? rest : { ...rest, sectorsPerUnit }) as Drive;
}

export const unitsPerPage = (shape: Shape): number => shape.sectorsPerPage / unitOf(shape);

export const wholePlanes = (blocks: number, { planes = 1 }: Shape): number => Math.ceil(blocks / planes) * planes;

/** The blocks per die that the data alone would fill. */
export const dataBlocks = (shape: Shape): number =>
  Math.ceil(shape.logicalPages / unitsPerPage(shape) / diesOf(shape) / shape.pagesPerBlock);

/** A scheme that does not say what it needs gets plenty: running out of blocks must be its fault, not the drive's. */
function leastBlocks(scheme: Scheme, shape: Shape, options: Options, plenty: boolean = true): number {
  const { logicalPages, planes, pagesPerWordLine, powerProtected } = shape;
  const asked = blocksNeeded(
    scheme,
    { ...chipOf(shape), logicalPages, planes, pagesPerWordLine, powerProtected },
    options,
  );
  const needed = atOnce(asked, 'blocksNeeded');
  return wholePlanes(Math.max(1, Math.ceil(plenty && !scheme.blocksNeeded ? 2 * needed : needed)), shape);
}

/** The most logical pages that a scheme takes on this flash, or 0. */
export function capacityOf(scheme: Scheme, drive: FuzzDrive, options: Options): number {
  const { blocksPerDie, sectorsPerPage, planes, pagesPerWordLine } = drive;
  if (pagesOf(drive) * sectorsPerPage > MAX_SECTORS || wholePlanes(blocksPerDie, drive) !== blocksPerDie) return 0;
  const units = pagesOf(drive) * unitsPerPage(drive);
  if (scheme.capacity) {
    const capacity = ownCapacityOf(
      scheme,
      { ...chipOf(drive), blocksPerDie, planes, pagesPerWordLine },
      options,
    ) as number;
    return Math.min(units, Math.floor(atOnce(capacity, 'capacity')));
  }
  let [fits, tooMany] = [0, units + 1];
  while (tooMany - fits > 1) {
    const middle = Math.floor((fits + tooMany) / 2);
    if (leastBlocks(scheme, { ...drive, logicalPages: middle }, options) <= blocksPerDie) fits = middle;
    else tooMany = middle;
  }
  return fits;
}

/** @param asGiven the user chose the size, so it is enough that a run would accept it */
export function takes(scheme: Scheme, drive: FuzzDrive, options: Options, asGiven: boolean = false): boolean {
  const { blocksPerDie, pagesPerBlock, pagesPerWordLine = 1, sectorsPerPage, logicalPages } = drive;
  if (pagesPerBlock % pagesPerWordLine !== 0) return false;
  if (scheme.capacity) return capacityOf(scheme, drive, options) >= logicalPages;
  const buildable = pagesOf(drive) * sectorsPerPage <= MAX_SECTORS && wholePlanes(blocksPerDie, drive) === blocksPerDie;
  return buildable && leastBlocks(scheme, drive, options, !asGiven) <= blocksPerDie;
}

/** For a case from a file, which may have been made for another FTL. */
export function checkFits(scheme: Scheme, { drive, options }: Setup): void {
  if (unitOf(withUnit(scheme, drive, options)) !== unitOf(drive))
    throw new FtlConfigError(`this case has logical pages of ${unitOf(drive)} sector(s), and ${scheme.name} has not`);
  // Without a capacity, creating the FTL refuses too few blocks. It would not notice a promise, though.
  if (!scheme.capacity) return void leastBlocks(scheme, drive, options);
  const capacity = capacityOf(scheme, drive, options);
  if (capacity >= drive.logicalPages) return;
  const most = capacity > 0 ? `takes at most ${capacity} logical pages, not ${drive.logicalPages}, on` : 'declines';
  throw new FtlConfigError(`${scheme.name} ${most} this case's drive`);
}

const GROWTH_STEPS = 10;

/** A drive of this shape with few blocks, and `extra` more. One with a `capacity` may hold fewer pages than asked. */
export function fitted(scheme: Scheme, shape: Shape, options: Options, extra: number = 0): FuzzDrive | undefined {
  const withBlocks = (blocks: number): FuzzDrive => ({ ...shape, blocksPerDie: wholePlanes(blocks, shape) });
  if (!scheme.capacity) {
    const drive = withBlocks(leastBlocks(scheme, shape, options) + extra);
    return Number.isFinite(drive.blocksPerDie) && takes(scheme, drive, options) ? drive : undefined;
  }
  const least = dataBlocks(shape) + 1 + extra;
  const grown = Array.from({ length: GROWTH_STEPS }, (_, step) => Math.floor(least * 1.2 ** step) + step * step);
  const powers = [1, 2, 4].map((times) => times * 2 ** Math.ceil(Math.log2(least)));
  let best: FuzzDrive | undefined;
  for (const blocks of [...new Set([...grown, ...powers])].sort((a, b) => a - b)) {
    const capacity = capacityOf(scheme, withBlocks(blocks), options);
    if (capacity >= shape.logicalPages) return withBlocks(blocks);
    if (capacity > (best?.logicalPages ?? 0)) best = { ...withBlocks(blocks), logicalPages: capacity };
  }
  return best;
}
