import { Nand } from '@flashlab/nand';
import type { Scheme } from '../ftl.js';
import type { ChipPages } from '../superblock/layout.js';

const PROGRAMS_WORTH = 64;
const verdicts = new WeakMap<Scheme, boolean>();

/**
 * A scheme that does not declare `multiPlane` may still call `programWordLines`, and must then keep the chip itself.
 * So it is tried once on a scratch NAND, as far as its first program.
 */
export function programsWordLines(scheme: Scheme, chip: ChipPages, options: () => Record<string, unknown>): boolean {
  if (!verdicts.has(scheme)) verdicts.set(scheme, tryOut(scheme, chip, options));
  return verdicts.get(scheme) as boolean;
}

function tryOut(scheme: Scheme, chip: ChipPages, options: () => Record<string, unknown>): boolean {
  const { dies, pagesPerBlock, pageBytes, planes = 1, pagesPerWordLine = 1 } = chip;
  const logicalPages = PROGRAMS_WORTH * planes * pagesPerWordLine;
  let called = false;
  try {
    const drive = { dies, pagesPerBlock, pageBytes, planes, pagesPerWordLine, logicalPages };
    const blocks = scheme.blocksNeeded?.(drive, options()) ?? Math.ceil(logicalPages / pagesPerBlock) + 4;
    const nand = new Nand({ ...drive, channels: dies, blocksPerDie: Math.ceil(blocks) * planes, serials: true });
    nand.programWordLines = () => {
      called = true;
      throw new Error('seen enough');
    };
    const ftl = scheme.create({ nand, logicalPages }, options());
    quieten(ftl);
    for (let page = 0; page < logicalPages && nand.counts.programs === 0; page++)
      quieten(ftl.write(page, undefined, 0));
    if (nand.counts.programs === 0) quieten(ftl.flush?.());
  } catch {
    // The real run meets any fault of the scheme's again, and reports it.
  }
  return called;
}

/** An async method is refused later. Until then, its rejection must not end the process. */
function quieten(result: unknown): void {
  if (result instanceof Promise) result.catch(() => {});
}
