import type { Payload } from '@flashlab/nand';
import { atOnce } from './errors.js';
import type { Ftl, FtlContext } from './ftl.js';

/**
 * An FTL as a host sees it, in 512-byte sectors. Data is one number per sector, and matters only on a NAND that keeps
 * payloads. Unwritten and trimmed sectors read as zeros.
 */
export class SectorDevice {
  /** Pages given to the FTL to write. */
  pagesWritten = 0;
  /** Those among them that a trim covered only in part, and so rewrote. */
  pagesRewrittenByTrims = 0;
  /** Pages that the host has read, and those among them that held nothing. */
  pagesRead = 0;
  pagesReadUnmapped = 0;
  readonly sectors: number;
  private readonly logicalPages: number;
  private readonly sectorsPerPage: number;
  private readonly withPayloads: boolean;

  constructor(
    private readonly ftl: Ftl,
    { nand, logicalPages }: Pick<FtlContext, 'nand' | 'logicalPages'>,
  ) {
    this.sectorsPerPage = ftl.unitBytes
      ? (ftl.unitBytes / 512) | 0
      : (ftl.layer ?? ftl.medium ?? nand).geometry.sectorsPerPage;
    this.logicalPages = logicalPages | 0;
    this.sectors = logicalPages * this.sectorsPerPage;
    this.withPayloads = nand.keepsPayloads;
  }

  /** Returns the sectors, or undefined on a NAND without payloads. */
  read(sector: number, count: number): Payload | undefined {
    const page = this.pageOf(sector, count);
    const data = this.withPayloads ? new Uint32Array(count) : undefined;
    const layer = this.ftl.layer ?? this.ftl.medium;
    const several = sector + count > (page + 1) * this.sectorsPerPage;
    if (layer && several) layer.readTogether(() => this.readPages(page, sector, count, data));
    else this.readPages(page, sector, count, data);
    return data;
  }

  /** A page's data, for a write that covers only part of it. This is no read by the host. */
  readToMerge(page: number): Payload | undefined {
    return atOnce(this.ftl.read(page), 'read');
  }

  write(sector: number, count: number, data?: Payload, stream: number = 0): void {
    const { sectorsPerPage } = this;
    let page = this.pageOf(sector, count);
    for (let done = 0, from = sector - page * sectorsPerPage; done < count; page++, from = 0) {
      const length = Math.min(count - done, sectorsPerPage - from);
      const old = length < sectorsPerPage ? this.readToMerge(page) : undefined;
      this.store(page, this.withPayloads ? this.overlay(old, from, length, data, done) : undefined, stream);
      done += length;
    }
    this.finishRequest();
  }

  /** `write` of one whole page with no data, without the arithmetic: the commonest request of all. */
  writePage(page: number, stream: number): void {
    if (!(page >= 0 && page < this.logicalPages)) this.refuse(page * this.sectorsPerPage, this.sectorsPerPage);
    this.store(page, undefined, stream);
    this.finishRequest();
  }

  trim(sector: number, count: number): void {
    const { sectorsPerPage, ftl } = this;
    let page = this.pageOf(sector, count);
    for (let done = 0, from = sector - page * sectorsPerPage; done < count; page++, from = 0) {
      const length = Math.min(count - done, sectorsPerPage - from);
      done += length;
      if (length === sectorsPerPage) {
        atOnce(ftl.trim(page), 'trim');
        continue;
      }
      const old = this.readToMerge(page);
      if (!old) continue;
      this.store(page, this.withPayloads ? this.overlay(old, from, length, undefined, 0) : undefined, 0);
      this.pagesRewrittenByTrims++;
    }
    this.finishRequest();
  }

  /** Makes every earlier write last through a power cut. */
  flush(): void {
    atOnce(this.ftl.flush?.(), 'flush');
  }

  private store(page: number, data: Payload | undefined, stream: number): void {
    const returned: unknown = this.ftl.write(page, data, stream);
    if (returned !== undefined) atOnce(returned, 'write');
    this.pagesWritten++;
  }

  private finishRequest(): void {
    const returned: unknown = this.ftl.finishRequest?.();
    if (returned !== undefined) atOnce(returned, 'finishRequest');
  }

  private readPages(firstPage: number, sector: number, count: number, data: Payload | undefined): void {
    const { sectorsPerPage } = this;
    for (let done = 0, page = firstPage, from = sector - page * sectorsPerPage; done < count; page++, from = 0) {
      const length = Math.min(count - done, sectorsPerPage - from);
      const stored = atOnce(this.ftl.read(page), 'read');
      this.pagesRead++;
      if (!stored) this.pagesReadUnmapped++;
      else if (data) for (let at = 0; at < length; at++) data[done + at] = stored[from + at];
      done += length;
    }
  }

  /** A new page: the old one, with `length` sectors replaced by those of `data` from `start`, or by zeros. */
  private overlay(
    old: Payload | undefined,
    from: number,
    length: number,
    data: Payload | undefined,
    start: number,
  ): Payload {
    const merged = old ? old.slice() : new Uint32Array(this.sectorsPerPage);
    // Not by `subarray`, which moves a small array off V8's heap at many times the cost.
    for (let at = 0; at < length; at++) merged[from + at] = data?.[start + at] ?? 0;
    return merged;
  }

  private pageOf(sector: number, count: number): number {
    const whole = Math.floor(sector) === sector && Math.floor(count) === count;
    if (!(whole && sector >= 0 && count >= 0 && sector + count <= this.sectors)) this.refuse(sector, count);
    return (sector / this.sectorsPerPage) | 0;
  }

  private refuse(sector: number, count: number): never {
    throw new RangeError(`${count} sectors from sector ${sector} do not lie within the device's ${this.sectors}`);
  }
}
