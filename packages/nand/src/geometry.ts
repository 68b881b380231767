import { GeometryError } from './errors.js';

export const SECTOR_BYTES = 512;

/** Page numbers are stored as 32-bit integers. */
export const MAX_PAGES = 2_000_000_000;

export interface GeometryOptions {
  channels?: number;
  diesPerChannel?: number;
  blocksPerDie: number;
  pagesPerBlock: number;
  pageBytes?: number;
  /** `blocksPerDie` counts the blocks of all planes: a die's block b is on plane b mod planes. */
  planes?: number;
  /** The pages that share a word line, and are programmed in one shot. Page p has type p mod this. */
  pagesPerWordLine?: number;
  /** Ganged channels move in lock step, so they appear as one channel whose page is one page of each. */
  channelMode?: 'independent' | 'ganged';
}

/**
 * The flash as an FTL sees it. Dies are numbered channels first: die d is on channel d mod channels.
 * Blocks are numbered die by die, and pages block by block.
 */
export class Geometry {
  readonly channels: number;
  readonly dies: number;
  readonly blocksPerDie: number;
  readonly blocks: number;
  readonly pagesPerBlock: number;
  readonly pages: number;
  readonly pageBytes: number;
  readonly sectorsPerPage: number;
  readonly planes: number;
  readonly pagesPerWordLine: number;

  constructor(options: GeometryOptions) {
    const { channels = 1, diesPerChannel = 1, blocksPerDie, pagesPerBlock, pageBytes = 4096 } = options;
    const { planes = 1, pagesPerWordLine = 1 } = options;
    const sizes = { channels, diesPerChannel, blocksPerDie, pagesPerBlock, pageBytes, planes, pagesPerWordLine };
    for (const [name, value] of Object.entries(sizes)) {
      if (!Number.isInteger(value) || value < 1) {
        throw new GeometryError(`${name} is ${value}; it must be a whole number, 1 or more`);
      }
    }
    if (pageBytes % SECTOR_BYTES !== 0) {
      throw new GeometryError(`a page of ${pageBytes} bytes is not a whole number of ${SECTOR_BYTES}-byte sectors`);
    }
    if (pagesPerBlock % pagesPerWordLine !== 0) {
      throw new GeometryError(`a block of ${pagesPerBlock} pages is not whole word lines of ${pagesPerWordLine} pages`);
    }
    if (blocksPerDie % planes !== 0) {
      throw new GeometryError(`a die's ${blocksPerDie} blocks cannot be shared equally by its ${planes} planes`);
    }
    this.planes = planes | 0;
    this.pagesPerWordLine = pagesPerWordLine | 0;
    const ganged = options.channelMode === 'ganged';
    this.channels = ganged ? 1 : channels;
    this.dies = this.channels * diesPerChannel;
    this.blocksPerDie = blocksPerDie | 0;
    this.pagesPerBlock = pagesPerBlock | 0;
    const pages = this.dies * blocksPerDie * pagesPerBlock;
    if (pages > MAX_PAGES) {
      throw new GeometryError(
        `the drive has ${pages} pages, and the limit is ${MAX_PAGES}; use larger pages or fewer blocks`,
      );
    }
    // `| 0` keeps these fields integers for V8, whatever arithmetic the caller used to get them.
    this.blocks = (this.dies * blocksPerDie) | 0;
    this.pages = pages | 0;
    this.pageBytes = ganged ? pageBytes * channels : pageBytes;
    this.sectorsPerPage = (this.pageBytes / SECTOR_BYTES) | 0;
  }

  blockOf(page: number): number {
    return (page / this.pagesPerBlock) | 0;
  }

  dieOf(block: number): number {
    return (block / this.blocksPerDie) | 0;
  }

  dieOfPage(page: number): number {
    return this.dieOf(this.blockOf(page));
  }

  channelOf(die: number): number {
    return die % this.channels;
  }
}
