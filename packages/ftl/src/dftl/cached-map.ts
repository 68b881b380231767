import type { Nand } from '@flashlab/nand';
import { LinkedLists, NONE } from '../blocks/linked-lists.js';
import { unlessReadOnly } from '../errors.js';
import { type Ftl, type FtlContext, UNMAPPED } from '../ftl.js';
import { ENTRY_BYTES, type PageMap } from '../page/page-map.js';
import { SegmentedLru } from './segmented-lru.js';

export const translationPagesFor = (logicalPages: number, pageBytes: number): number =>
  Math.ceil((logicalPages * ENTRY_BYTES) / pageBytes);

/** DFTL's L2P map: translation pages on flash, under the cached mapping table (CMT). */
export class CachedMap implements PageMap {
  readonly bytes: number;
  readonly counts = { cacheHits: 0, cacheMisses: 0, translationReads: 0, translationWrites: 0 };
  private readonly nand: Nand;
  private readonly entriesPerPage: number;
  /** What the translation pages say. The NAND model holds no bytes, so their contents are kept here. */
  private readonly onFlash: Int32Array;
  private readonly slotOf: Int32Array;
  private readonly pages: Int32Array;
  private readonly locations: Int32Array;
  private readonly order: SegmentedLru;
  private used = 0;
  /** The dirty slots, in one list per translation page. */
  private readonly dirty: LinkedLists;
  private readonly isDirty: Uint8Array;
  /** Translation pages with uncached entries that the current collection has moved. */
  private readonly outdated = new Set<number>();

  /** @param store keeps translation page t as its page `logicalPages + t`; its own map is the global translation directory (GTD) */
  constructor(
    private readonly context: FtlContext,
    private readonly capacity: number,
    private readonly store: Ftl | undefined,
  ) {
    const { nand, logicalPages } = context;
    this.nand = nand;
    this.entriesPerPage = nand.geometry.pageBytes / ENTRY_BYTES;
    this.onFlash = new Int32Array(logicalPages).fill(UNMAPPED);
    this.slotOf = new Int32Array(logicalPages).fill(NONE);
    this.pages = new Int32Array(capacity);
    this.locations = new Int32Array(capacity);
    this.order = new SegmentedLru(capacity);
    this.dirty = new LinkedLists(translationPagesFor(logicalPages, nand.geometry.pageBytes), capacity);
    this.isDirty = new Uint8Array(capacity);
    this.bytes = 2 * ENTRY_BYTES * capacity + (store?.mappingBytes ?? 0);
  }

  lookUp(page: number): number {
    const missed = this.slotOf[page] === NONE;
    const location = this.locations[this.load(page)];
    if (missed && location !== UNMAPPED) this.nand.awaitRead();
    return location;
  }

  replace(page: number, location: number): number {
    const slot = this.load(page);
    const old = this.locations[slot];
    if (location !== old) this.change(slot, location);
    return old;
  }

  /** Its translation page is written by the next `collected`. */
  restore(page: number, location: number): void {
    this.onFlash[page] = location;
    if (this.store) this.outdated.add(this.translationPageOf(page));
  }

  peek(page: number): number {
    const slot = this.slotOf[page];
    return slot === NONE ? this.onFlash[page] : this.locations[slot];
  }

  /** A cached entry only becomes dirty. The others are written after the collection, once per translation page. */
  moved(firstLocation: number, count: number): void {
    for (let location = firstLocation; location < firstLocation + count; location++) {
      const page = this.nand.spareOf(location);
      if (this.slotOf[page] !== NONE) this.change(this.slotOf[page], location);
      else this.restore(page, location);
    }
  }

  collected(): void {
    if (this.outdated.size === 0) return;
    for (const translationPage of this.outdated) this.writeBack(translationPage);
    this.outdated.clear();
  }

  private load(page: number): number {
    let slot = this.slotOf[page];
    if (slot !== NONE) {
      this.counts.cacheHits++;
      this.order.hit(slot);
      return slot;
    }
    this.counts.cacheMisses++;
    slot = this.used < this.capacity ? this.used++ : this.evict();
    this.context.explain?.(
      `The map cache misses page ${page}: load its entry, from flash if it was ever written there.`,
    );
    this.readTranslationPage(this.translationPageOf(page));
    this.slotOf[page] = slot;
    this.pages[slot] = page;
    this.locations[slot] = this.onFlash[page];
    this.order.admit(slot);
    return slot;
  }

  private evict(): number {
    const slot = this.order.evict();
    if (this.isDirty[slot]) this.writeBack(this.translationPageOf(this.pages[slot]));
    this.slotOf[this.pages[slot]] = NONE;
    return slot;
  }

  private change(slot: number, location: number): void {
    this.locations[slot] = location;
    if (this.isDirty[slot]) return;
    this.isDirty[slot] = 1;
    this.dirty.append(this.translationPageOf(this.pages[slot]), slot);
  }

  private writeBack(translationPage: number): void {
    this.context.explain?.(`Rewrite translation page ${translationPage} with all its changed entries.`);
    this.readTranslationPage(translationPage);
    for (let slot = this.dirty.first(translationPage); slot !== NONE; slot = this.dirty.first(translationPage)) {
      this.onFlash[this.pages[slot]] = this.locations[slot];
      this.isDirty[slot] = 0;
      this.dirty.remove(slot);
    }
    // A read-only drive must still serve reads, so the entries then stay in RAM.
    const origin = this.nand.workFor('mapping');
    unlessReadOnly(() => {
      this.store?.write(this.context.logicalPages + translationPage, undefined, 0);
      this.counts.translationWrites++;
    });
    this.nand.workFor(origin);
  }

  private readTranslationPage(translationPage: number): void {
    const origin = this.nand.workFor('mapping');
    if (this.store?.read(this.context.logicalPages + translationPage)) this.counts.translationReads++;
    this.nand.workFor(origin);
  }

  private translationPageOf(page: number): number {
    return (page / this.entriesPerPage) | 0;
  }
}
