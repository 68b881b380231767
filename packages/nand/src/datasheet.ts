import { GeometryError } from './errors.js';

/** What a cut program or erase may leave in place of a page that fails cleanly. */
export const CUT_EFFECTS = ['half-erased', 'blank-torn', 'weak', 'paired-pages', 'garbled'] as const;
export type CutEffect = (typeof CUT_EFFECTS)[number];

/** The faults of real chips. An SLC chip has the first five. */
export const CHIP_FAULTS = [
  'half-erased',
  'blank-torn',
  'weak',
  'bit-flips',
  'read-disturb',
  'paired-pages',
  'garbled',
  'unreadable',
] as const;
export type ChipFault = (typeof CHIP_FAULTS)[number];

export interface DatasheetOptions {
  /** The faults that an FTL must expect. Default: none. */
  faults?: readonly ChipFault[] | undefined;
  /** With `paired-pages`: word lines go in groups of twice this many, and the second half pairs with the first. Default: 1. */
  pairDistance?: number | undefined;
  /** With `bit-flips`: about one page in this many needs correction. Default: 2. */
  bitflipsEvery?: number | undefined;
  /** With `read-disturb`: the reads of a block that take it to `bitflipThreshold`. Default: 100,000. */
  disturbReads?: number | undefined;
  /** How often a page may be programmed between erases (NOP). Default: 1. */
  partialPrograms?: number | undefined;
}

/** What a chip's maker tells an FTL about its flaws. */
export class Datasheet {
  readonly faults: readonly ChipFault[];
  /** In word lines, or 0 if pages are not paired. */
  readonly pairDistance: number;
  /** A read that corrects this many bits says that its block's data must move. */
  readonly bitflipThreshold = 6;
  readonly bitflipsEvery: number;
  readonly disturbReads: number;
  readonly partialPrograms: number;

  constructor(options: DatasheetOptions = {}) {
    const { faults = [], bitflipsEvery = 2, disturbReads = 100_000, partialPrograms = 1 } = options;
    // Another datasheet may serve as the options, and has 0 here if it pairs nothing.
    const pairDistance = options instanceof Datasheet ? options.pairDistance || 1 : (options.pairDistance ?? 1);
    const unknown = faults.find((fault) => !CHIP_FAULTS.includes(fault));
    if (unknown !== undefined) throw new GeometryError(`"${unknown}" is none of ${CHIP_FAULTS.join(', ')}`);
    for (const [name, value] of Object.entries({ pairDistance, bitflipsEvery, disturbReads, partialPrograms })) {
      if (Number.isInteger(value) && value >= 1) continue;
      throw new GeometryError(`${name} is ${value}; it must be a whole number, 1 or more`);
    }
    this.faults = faults;
    this.pairDistance = this.has('paired-pages') ? pairDistance : 0;
    this.bitflipsEvery = bitflipsEvery;
    this.disturbReads = disturbReads;
    this.partialPrograms = partialPrograms;
  }

  has(fault: ChipFault): boolean {
    return this.faults.includes(fault);
  }

  /** The earlier word line of a block that a cut program of this one also tears, or -1. */
  pairOf(wordLine: number): number {
    const { pairDistance } = this;
    return pairDistance > 0 && wordLine % (2 * pairDistance) >= pairDistance ? wordLine - pairDistance : -1;
  }
}
