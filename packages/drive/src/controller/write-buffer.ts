import type { SectorDevice } from '@flashlab/ftl';
import type { Payload } from '@flashlab/nand';
import { HeldPages, NONE } from './held-pages.js';
import type { Jobs, Topic } from './jobs.js';

export class WriteBufferCounts {
  pagesAccepted = 0;
  /** Writes to a page that was dirty already, which cost no further program. */
  pagesCoalesced = 0;
  pagesReadFromBuffer = 0;
  /** Writes that found the buffer full. */
  stalls = 0;
}

export interface BufferShape {
  pages: number;
  /** The oldest dirty pages above this many go to flash. */
  dirtyPages: number;
  /** The most pages that the FTL may keep back, to fill its programs. */
  gatheredPages: number;
  sectorsPerPage: number;
  /** Pages that came in a row go out as one request, up to a multiple of this. Block-mapped schemes depend on it. */
  runPages: number;
  withPayloads: boolean;
  powerProtected: boolean;
}

export interface BufferListener {
  /** These sectors are entering the buffer. Returns their data. Undefined if nobody needs to know. */
  entering: ((sector: number, count: number) => Payload | undefined) | undefined;
  /** A destage has ended, and its room is free. */
  programmed(destage: number): void;
}

/** RAM for written pages. A page holds its room until it has been programmed. To *destage* it is to start that. */
export class WriteBuffer {
  counts = new WriteBufferCounts();
  /** Destages begun, counted in 32 bits, and those not yet ended. */
  destages = 0;
  underWay = 0;
  private readonly pages: HeldPages;
  private readonly sectorsPerPage: number;
  private readonly onFlash: Topic;
  /** Whether no page stays dirty, and nobody needs its data. */
  private readonly passesOn: boolean;

  constructor(
    private readonly sectors: SectorDevice,
    private readonly jobs: Jobs,
    private readonly shape: BufferShape,
    private readonly listener: BufferListener,
  ) {
    this.sectorsPerPage = shape.sectorsPerPage;
    this.pages = new HeldPages(shape.pages, shape.sectorsPerPage, shape.withPayloads);
    this.passesOn = shape.dirtyPages === 0 && !shape.withPayloads && listener.entering === undefined;
    this.onFlash = jobs.topic((slot) => this.release(slot));
  }

  /** Whether the FTL has been given every write. */
  get isClean(): boolean {
    return this.pages.dirtyCount === 0;
  }

  /** Takes sectors from `sector` on, while there is room. Returns where it stopped: `end` if it took all. */
  write(sector: number, end: number, stream: number): number {
    const { sectorsPerPage } = this;
    let at = sector;
    for (let page = Math.floor(sector / sectorsPerPage); at < end; page++) {
      const from = at - page * sectorsPerPage;
      const count = Math.min(sectorsPerPage - from, end - at);
      if (!this.take(page | 0, from | 0, count | 0, stream)) break;
      at += count;
    }
    this.keepWatermark();
    return at;
  }

  /** `write` of one whole page, without the arithmetic. Returns whether there was room. */
  writePage(page: number, stream: number): boolean {
    if (this.passesOn) return this.passOn(page, stream);
    const taken = this.take(page, 0, this.sectorsPerPage, stream);
    this.keepWatermark();
    return taken;
  }

  /** Sees to it that this many pages are on their way to flash, if it has them. */
  makeRoom(wanted: number): void {
    const { pages } = this;
    const leaving = wanted + this.shape.gatheredPages;
    while (pages.dirtyCount > 0 && pages.count - pages.dirtyCount < leaving) this.destage(pages.oldestDirty);
  }

  /** Call it within a job: what the buffer lacks is read from flash. */
  read(sector: number, count: number): Payload | undefined {
    const { pages, sectorsPerPage } = this;
    if (pages.count === 0) return this.sectors.read(sector, count);
    const result = pages.data && new Uint32Array(count);
    const fromFlash = (from: number, to: number): void => {
      const stored = to > from ? this.sectors.read(sector + from, to - from) : undefined;
      if (stored) result?.set(stored, from);
    };
    let done = 0;
    this.eachHeld(sector, count, (slot, from, to, index) => {
      let whole = true;
      for (let at = from; at < to; at++) whole &&= pages.hasSector(slot, at);
      if (whole) this.counts.pagesReadFromBuffer++;
      fromFlash(done, whole ? index : index + to - from);
      done = index + to - from;
      for (let at = from; result && pages.data && at < to; at++) {
        if (pages.hasSector(slot, at)) result[index + at - from] = pages.data[slot * sectorsPerPage + at];
      }
    });
    fromFlash(done, count);
    return result;
  }

  /** Call it before the FTL gets a trim. A dirty page that the trim covers whole never reaches flash. */
  forget(sector: number, count: number): void {
    const { pages } = this;
    this.eachHeld(sector, count, (slot, from, to) => {
      if (pages.isDirty(slot) && to - from === this.sectorsPerPage) this.drop(slot);
      else {
        if (pages.isDirty(slot)) this.destage(slot);
        pages.hide(slot);
      }
    });
  }

  /** Power has failed. Pages on their way to flash are the FTL's to answer for; dirty ones last only if protected. */
  lose(): void {
    const { pages } = this;
    for (let slot = 1; slot <= pages.lastSlot; slot++) {
      if (!pages.isDirty(slot)) pages.hide(slot);
      else if (!this.shape.powerProtected) this.drop(slot);
    }
  }

  /** The dirty pages that outlasted a cut enter again, on top of what the flash was found to hold. */
  restore(): void {
    const { pages, sectorsPerPage } = this;
    for (let slot = 1; slot <= pages.lastSlot; slot++) {
      for (let at = 0; pages.isDirty(slot) && at < sectorsPerPage; at++) {
        if (pages.hasSector(slot, at)) this.enter(slot, at, 1);
      }
    }
  }

  private take(page: number, from: number, count: number, stream: number): boolean {
    const { pages, counts } = this;
    let slot = pages.find(page);
    if (slot !== NONE && pages.isDirty(slot)) counts.pagesCoalesced++;
    else if (pages.count === this.shape.pages) return false;
    else {
      if (slot !== NONE) pages.hide(slot);
      slot = pages.add(page);
    }
    counts.pagesAccepted++;
    pages.fill(slot, from, from + count, stream);
    this.enter(slot, from, count);
    return true;
  }

  /** `take` and `destage` in one. */
  private passOn(page: number, stream: number): boolean {
    const { pages } = this;
    if (pages.count === this.shape.pages) return false;
    const older = pages.find(page);
    if (older !== NONE) pages.hide(older);
    const slot = pages.addClean(page);
    this.counts.pagesAccepted++;
    this.beginDestage(slot, slot);
    this.sectors.writePage(page, stream);
    this.jobs.end(this.onFlash, slot);
    return true;
  }

  private enter(slot: number, from: number, count: number): void {
    const { pages, sectorsPerPage } = this;
    const data = this.listener.entering?.(pages.pageIn(slot) * sectorsPerPage + from, count);
    if (data !== undefined) pages.data?.set(data, slot * sectorsPerPage + from);
  }

  private keepWatermark(): void {
    while (this.pages.dirtyCount > this.shape.dirtyPages) this.destage(this.pages.oldestDirty);
  }

  private drop(slot: number): void {
    this.pages.clean(slot);
    this.pages.free(slot);
  }

  private eachHeld(
    sector: number,
    count: number,
    visit: (slot: number, from: number, to: number, index: number) => void,
  ): void {
    const { sectorsPerPage } = this;
    for (let index = 0, page = Math.floor(sector / sectorsPerPage); index < count; page++) {
      const from = sector + index - page * sectorsPerPage;
      const to = Math.min(sectorsPerPage, from + count - index);
      const slot = this.pages.find(page);
      if (slot !== NONE) visit(slot, from, to, index);
      index += to - from;
    }
  }

  private destage(first: number): void {
    const { pages } = this;
    let last = first;
    let count = 1;
    for (pages.clean(last); this.runGoesOn(last); pages.clean(last), count++) last = pages.after(last);
    this.beginDestage(first, last);
    if (count === 1 && pages.isWhole(first) && pages.data === undefined) {
      this.sectors.writePage(pages.pageIn(first), pages.streamOf(first));
    } else this.writeRun(first, count);
    this.jobs.end(this.onFlash, first);
  }

  private beginDestage(first: number, last: number): void {
    this.pages.tie(first, last, this.destages);
    this.destages = (this.destages + 1) | 0;
    this.underWay++;
    this.jobs.clock.begin('destage');
  }

  private writeRun(first: number, count: number): void {
    const { sectorsPerPage, sectors, pages } = this;
    const page = pages.pageIn(first);
    const old = pages.isWhole(first) ? undefined : sectors.readToMerge(page);
    const data = pages.data && new Uint32Array(count * sectorsPerPage);
    for (let index = 0, slot = first; data && index < count; index++, slot = pages.after(slot)) {
      for (let at = 0; at < sectorsPerPage; at++) {
        const stamp = pages.hasSector(slot, at) ? pages.data?.[slot * sectorsPerPage + at] : old?.[at];
        data[index * sectorsPerPage + at] = stamp ?? 0;
      }
    }
    sectors.write(page * sectorsPerPage, count * sectorsPerPage, data, pages.streamOf(first));
  }

  private runGoesOn(last: number): boolean {
    const { pages } = this;
    const next = pages.after(last);
    const page = pages.pageIn(next);
    return (
      page === pages.pageIn(last) + 1 &&
      page % this.shape.runPages !== 0 &&
      pages.isWhole(last) &&
      pages.isWhole(next) &&
      pages.streamOf(next) === pages.streamOf(last)
    );
  }

  private release(first: number): void {
    const { pages } = this;
    for (let slot = pages.after(first); slot !== first; slot = pages.after(slot)) pages.free(slot);
    pages.free(first);
    this.underWay--;
    this.listener.programmed(pages.destageOf(first));
  }
}
