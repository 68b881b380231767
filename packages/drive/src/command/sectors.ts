import type { SectorDevice } from '@flashlab/ftl';
import { Op, type OpName, type RequestBatch, SECTOR_BYTES } from '@flashlab/workload';

export const OP_NAMES = Object.keys(Op) as OpName[];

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

/** A request with no data. */
export function perform(
  sectors: SectorDevice,
  op: number,
  offsetBytes: number,
  lengthBytes: number,
  stream: number,
): void {
  const sector = firstSector(offsetBytes);
  const count = sectorCount(offsetBytes, lengthBytes);
  if (op === Op.write) sectors.write(sector, count, undefined, stream);
  else if (op === Op.read) sectors.read(sector, count);
  else if (op === Op.trim) sectors.trim(sector, count);
  else sectors.flush();
}

/** What `WholePages` gives for any other request. */
export const NOT_ONE_PAGE = -1;

/** Picks out the writes of exactly one page, once for each batch. They skip all sector arithmetic afterwards. */
export class WholePages {
  /** Of the latest batch: each request's page, and how many have none. */
  pages = new Int32Array(0);
  others = 0;

  constructor(private readonly pageBytes: number) {}

  find({ size, op, offsetBytes, lengthBytes }: RequestBatch): void {
    if (this.pages.length < size) this.pages = new Int32Array(size);
    const { pages, pageBytes } = this;
    const { write } = Op;
    const pagesPerByte = 1 / pageBytes;
    let others = 0;
    for (let index = 0; index < size; index++) {
      const offset = offsetBytes[index];
      const page = (offset * pagesPerByte + 0.5) | 0;
      if (page * pageBytes === offset && lengthBytes[index] === pageBytes && op[index] === write) pages[index] = page;
      else {
        pages[index] = NOT_ONE_PAGE;
        others++;
      }
    }
    this.others = others;
  }
}
