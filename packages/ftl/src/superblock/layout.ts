import type { DatasheetOptions } from '@flashlab/nand';
import { FtlConfigError } from '../errors.js';

/** What a layout depends on. A `Geometry` will do. */
export interface ChipPages {
  dies: number;
  pagesPerBlock: number;
  pageBytes: number;
  planes?: number | undefined;
  pagesPerWordLine?: number | undefined;
  datasheet?: DatasheetOptions | undefined;
}

/** How a scheme sees the flash: in mapping units, and in blocks that may span planes and dies. */
export interface Layout {
  unitBytes: number;
  unitsPerPage: number;
  /** A program unit is a word line on each plane of one die, or a group of them if pages are paired. */
  unitsPerProgram: number;
  unitsPerBlock: number;
  /** The dies that a block spans. */
  stripeDies: number;
  /** The groups of that many dies. Each has blocks of its own. */
  dies: number;
  planes: number;
  /** Whether blocks begin on different dies, so that several written in step do not all want the same one. */
  staggered?: boolean;
}

export function layoutFor(chip: ChipPages, unitBytes: number = chip.pageBytes, stripeDies: number = 1): Layout {
  const { dies, pagesPerBlock, pageBytes, planes = 1, pagesPerWordLine = 1 } = chip;
  if (pageBytes % unitBytes !== 0 || unitBytes % 512 !== 0) {
    throw new FtlConfigError(`mappingUnit is ${unitBytes} bytes; it must divide the page, which has ${pageBytes}`);
  }
  if (!Number.isInteger(stripeDies) || stripeDies < 1 || dies % stripeDies !== 0) {
    throw new FtlConfigError(`a stripe of ${stripeDies} dies does not divide the drive's ${dies}`);
  }
  const unitsPerPage = (pageBytes / unitBytes) | 0;
  return {
    unitBytes,
    unitsPerPage,
    unitsPerProgram: unitsPerPage * planes * pagesPerWordLine,
    unitsPerBlock: unitsPerPage * planes * pagesPerBlock * stripeDies,
    stripeDies,
    dies: (dies / stripeDies) | 0,
    planes,
  };
}
