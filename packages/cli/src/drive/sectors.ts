import { Op, type RequestBatch, SECTOR_BYTES } from '@flashlab/workload';

export const firstSector = (offsetBytes: number): number => Math.floor(offsetBytes / SECTOR_BYTES);

/** A request covers every sector that it touches. */
export function sectorCount(offsetBytes: number, lengthBytes: number): number {
  return lengthBytes === 0 ? 0 : Math.ceil((offsetBytes + lengthBytes) / SECTOR_BYTES) - firstSector(offsetBytes);
}

export function pageCount(offsetBytes: number, lengthBytes: number, pageBytes: number): number {
  return lengthBytes === 0
    ? 0
    : Math.ceil((offsetBytes + lengthBytes) / pageBytes) - Math.floor(offsetBytes / pageBytes);
}

/** What `WholePages` gives for any other request. */
export const NOT_ONE_PAGE = -1;

/** Picks out the writes of exactly one page, once for each batch. They skip all sector arithmetic afterwards. */
export class WholePages {
  private pages = new Int32Array(0);

  constructor(private readonly pageBytes: number) {}

  find({ size, op, offsetBytes, lengthBytes }: RequestBatch): Int32Array {
    if (this.pages.length < size) this.pages = new Int32Array(size);
    const { pages, pageBytes } = this;
    for (let index = 0; index < size; index++) {
      const page = offsetBytes[index] / pageBytes;
      const isOne = op[index] === Op.write && lengthBytes[index] === pageBytes && (page | 0) === page;
      pages[index] = isOne ? page | 0 : NOT_ONE_PAGE;
    }
    return pages;
  }
}
