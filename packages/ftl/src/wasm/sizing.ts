// Finds drives that a module accepts. Its capacity need not grow with the blocks: it may take only some numbers of them.
import { MAX_PAGES } from '@flashlab/nand';
import type { ChipShape, DriveShape } from '../ftl.js';

/** In bytes, since a logical page may be smaller than a flash page. */
export type Capacity = (chip: ChipShape) => number;

const PAGE_BYTES = [512, 1024, 2048, 4096, 8192, 16384];
const PAGES_PER_BLOCK = [64, 32, 128, 16, 256, 8, 512, 4];
/** Every number of blocks this far above the least conceivable is tried. */
const NEAR = 32;

export function chipOf(drive: DriveShape, blocksPerDie: number): ChipShape {
  const {
    dies,
    pagesPerBlock,
    pageBytes,
    spareBytes = pageBytes / 32,
    maxBadBlocks = 0,
    programOrder = 'sequential',
  } = drive;
  return {
    dies,
    blocksPerDie,
    pagesPerBlock,
    pageBytes,
    spareBytes,
    maxBadBlocks,
    programOrder,
    datasheet: drive.datasheet,
  };
}

/** Numbers of blocks per die worth asking about, ascending from `least`. */
function candidates({ dies, pagesPerBlock }: ChipShape, least: number): number[] {
  const counts = Array.from({ length: NEAR }, (_, index) => least + index);
  const most = MAX_PAGES / dies / pagesPerBlock;
  for (let power = 1; power <= most; power *= 2) counts.push(power, least + power, Math.ceil(power / dies));
  return [...new Set(counts)].filter((count) => count >= least && count <= most).sort((a, b) => a - b);
}

/** The fewest blocks per die found to hold the bytes, on a chip of that shape. */
export function blocksFor(capacity: Capacity, chip: ChipShape, logicalBytes: number): number | undefined {
  const holds = (blocksPerDie: number): boolean => capacity({ ...chip, blocksPerDie }) >= logicalBytes;
  const least = Math.ceil(logicalBytes / chip.pageBytes / chip.dies / chip.pagesPerBlock);
  const counts = candidates(chip, least);
  const index = counts.findIndex(holds);
  if (index < 0) return undefined;
  let [tooFew, enough] = [counts[index - 1] ?? least - 1, counts[index]];
  while (enough - tooFew > 1) {
    const middle = Math.floor((tooFew + enough) / 2);
    if (holds(middle)) enough = middle;
    else tooFew = middle;
  }
  return enough;
}

/** The drive with the largest capacity among those that differ only in their blocks. */
function largest(capacity: Capacity, chip: ChipShape): { blocksPerDie: number; bytes: number } {
  return candidates(chip, 1)
    .map((blocksPerDie) => ({ blocksPerDie, bytes: capacity({ ...chip, blocksPerDie }) }))
    .reduce((most, each) => (each.bytes > most.bytes ? each : most), { blocksPerDie: 0, bytes: 0 });
}

/** Other chips, those with one change first. */
function* otherShapes(chip: ChipShape): Generator<[string, ChipShape]> {
  const page = (pageBytes: number) => ({ pageBytes, spareBytes: pageBytes / 32 });
  const oneDie = 'channels 1, diesPerChannel 1';
  yield ['programOrder any', { ...chip, programOrder: 'any' }];
  yield [oneDie, { ...chip, dies: 1 }];
  yield ['no bad blocks', { ...chip, maxBadBlocks: 0 }];
  for (const bytes of PAGE_BYTES) yield [`pageSize ${bytes}`, { ...chip, ...page(bytes) }];
  for (const pagesPerBlock of PAGES_PER_BLOCK) yield [`pagesPerBlock ${pagesPerBlock}`, { ...chip, pagesPerBlock }];
  for (const pagesPerBlock of PAGES_PER_BLOCK) {
    for (const bytes of PAGE_BYTES) {
      yield [
        `${oneDie}, pagesPerBlock ${pagesPerBlock}, pageSize ${bytes}`,
        { ...chip, dies: 1, pagesPerBlock, ...page(bytes) },
      ];
    }
  }
}

const sizeOf = (bytes: number): string => `logicalSize ${bytes / 1024}KiB`;

/** Says why the logical pages do not fit, and what would. `blocksPerDie` is 0 if it is still open. */
export function refusal(capacity: Capacity, chip: ChipShape, logicalPages: number, unitBytes: number): string {
  const logicalBytes = logicalPages * unitBytes;
  const { dies, blocksPerDie, pagesPerBlock, pageBytes } = chip;
  const blocks = blocksPerDie > 0 ? `${blocksPerDie} blocks` : 'any number of blocks';
  const drive = `${dies} die(s) with ${blocks} of ${pagesPerBlock} pages of ${pageBytes} bytes`;
  const most = blocksPerDie > 0 ? capacity(chip) : 0;
  const needed = blocksFor(capacity, chip, logicalBytes);
  const fixes = [
    ...(most > 0 ? [`${sizeOf(most)} with blocksPerDie ${blocksPerDie}`] : []),
    ...(needed ? [`${sizeOf(logicalBytes)} with blocksPerDie ${needed}`] : []),
  ];
  if (fixes.length === 0) {
    const found = largest(capacity, chip);
    if (found.bytes > 0) fixes.push(`${sizeOf(found.bytes)} with blocksPerDie ${found.blocksPerDie}`);
  }
  for (const [change, other] of fixes.length === 0 ? otherShapes(chip) : []) {
    const enough = blocksFor(capacity, other, 1) && blocksFor(capacity, other, logicalBytes);
    if (enough === undefined && blocksFor(capacity, other, 1) === undefined) continue;
    const found = enough ? undefined : largest(capacity, other);
    fixes.push(
      found
        ? `${change}, and ${sizeOf(found.bytes)} with blocksPerDie ${found.blocksPerDie}`
        : `${change}, with blocksPerDie ${enough}`,
    );
    break;
  }
  const why =
    most > 0
      ? `ftl_capacity is ${most / unitBytes} logical pages on ${drive}, and ${logicalPages} are asked for`
      : `ftl_capacity does not allow ${logicalPages} logical pages on ${drive}`;
  return `${why}. ${fixes.length > 0 ? `What would fit: ${fixes.join(', or ')}` : 'It declines every other drive that was tried too'}`;
}
