import { Geometry, type GeometryOptions, MAX_PAGES, type NandOptions } from '@flashlab/nand';
import { formatBytes } from '@flashlab/workload';
import { KeyError } from '../errors.js';
import type { Plan } from '../plan/plan.js';

const BYTES_PER_PHYSICAL_PAGE = 4.125;
const BYTES_PER_BLOCK = 48;
const BYTES_PER_DIE = 4096;

/** One block of each plane. The whole may be too large for a `Geometry`. */
const rowOf = (shape: GeometryOptions): Geometry => new Geometry({ ...shape, blocksPerDie: shape.planes ?? 1 });

/** What the tables of a run will take. */
function memoryNeeded({ scenario, scheme, options, logicalPages, pageBytes }: Plan, shape: NandOptions): number {
  const chip = rowOf(shape);
  const { dies, pagesPerBlock, sectorsPerPage } = chip;
  const blocks = dies * shape.blocksPerDie;
  const pages = blocks * pagesPerBlock;
  const units = (pages * chip.pageBytes) / pageBytes;
  const inUnits = units > pages || chip.planes * chip.pagesPerWordLine > 1 || options.superblocks;
  const payloads = shape.payloads ? 4 * pages * sectorsPerPage : 0;
  const verified = scenario.verify ? 4 * (units + (logicalPages * pageBytes) / 512) : 0;
  const serials = shape.serials ? 16 * pages + (inUnits ? 8 * units : 0) : 0;
  const perDie = BYTES_PER_DIE + 12 * pagesPerBlock;
  return (
    pages * BYTES_PER_PHYSICAL_PAGE +
    logicalPages * (scheme.bytesPerPage?.(options) ?? 4) +
    blocks * BYTES_PER_BLOCK +
    dies * perDie +
    (inUnits ? units * BYTES_PER_PHYSICAL_PAGE : 0) +
    serials +
    payloads +
    verified
  );
}

/** Builds the drive's tables, or refuses at once with what they would need. */
export function withinMemory<Built>(plan: Plan, shape: NandOptions, free: number, build: () => Built): Built {
  const needed = memoryNeeded(plan, shape);
  const pages = (rowOf(shape).pages / (shape.planes ?? 1)) * shape.blocksPerDie;
  const refuse = (why: string): never => {
    const scale = Number(
      (((plan.given.device.scale ?? 1) * Math.min(1, free / needed, MAX_PAGES / pages)) / 2).toPrecision(1),
    );
    throw new KeyError(
      ['device'],
      `this drive needs ${formatBytes(needed)} of memory, ${why}. \`device.scale: ${scale}\` gives a smaller one with the same dies and speeds; larger pages help too`,
    );
  };
  if (pages > MAX_PAGES) refuse(`and its ${pages} pages are over the limit of ${MAX_PAGES}`);
  if (needed > free) refuse(`and ${formatBytes(free)} is free`);
  try {
    return build();
  } catch (error) {
    const unallocated = error instanceof RangeError && /allocation failed|typed array length/.test(error.message);
    if (unallocated) refuse('which could not be allocated');
    throw error;
  }
}
