// The datasheet of a run's chip.
import { CHIP_FAULTS } from '@flashlab/nand';
import type { FuzzDrive } from '../engine/case.js';
import { type Shape, unitsPerPage } from '../engine/drives.js';
import type { SearchSpace } from '../engine/model.js';
import type { Random } from '../engine/random.js';

/** Fewer reads than a real block bears, so that a run gets there, and yet far more than one call needs. */
const LEAST_DISTURB_READS = 200;
const DISTURB_PASSES = 8;

/** The part that an FTL may size itself by. Of several faults, a run leaves some out, so that they cannot hide each other. */
export function withChipFaults<Drive extends Shape>(shape: Drive, { faults }: SearchSpace, random: Random): Drive {
  const all = CHIP_FAULTS.filter((fault) => faults.includes(fault));
  if (all.length === 0) return shape;
  const some = all.filter(() => !random.oneIn(3));
  const { chipFaults = some.length > 0 ? some : all } = shape;
  if (!chipFaults.includes('paired-pages')) return { ...shape, chipFaults };
  const wordLines = shape.pagesPerBlock / (shape.pagesPerWordLine ?? 1);
  const distances = [1, 2, 3, 6].filter((each) => each === 1 || wordLines % (2 * each) === 0);
  return { pairDistance: random.pick(distances), ...shape, chipFaults };
}

/** The rest, once the drive has its size. */
export function withReadErrors(drive: FuzzDrive, random: Random): FuzzDrive {
  const { chipFaults = [], pagesPerBlock, logicalPages } = drive;
  const sized = { ...drive };
  if (chipFaults.includes('bit-flips')) sized.bitflipsEvery ??= random.pick([1, 2, 8]);
  if (chipFaults.includes('read-disturb'))
    sized.disturbReads ??= Math.max(
      LEAST_DISTURB_READS,
      DISTURB_PASSES * pagesPerBlock * unitsPerPage(drive),
      logicalPages,
    );
  return sized;
}
