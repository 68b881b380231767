import { SECTOR_BYTES } from '@flashlab/workload';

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
