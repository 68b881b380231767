import { doubled, KeyIndex } from '../key-index.js';

const GROUP_PAGES = 256;
const WORDS = GROUP_PAGES / 32;

/** Counts distinct pages exactly, with one bit each. */
export class Footprint {
  pages = 0;
  private readonly groups = new KeyIndex();
  private bits = new Int32Array(64 * WORDS);

  add(volume: number, firstPage: number, endPage: number): void {
    for (let page = firstPage; page < endPage; ) {
      const group = Math.floor(page / GROUP_PAGES);
      const first = this.groups.add(volume, group) * WORDS;
      if (first >= this.bits.length) this.bits = doubled(this.bits);
      const end = Math.min(endPage - group * GROUP_PAGES, GROUP_PAGES);
      for (let at = page - group * GROUP_PAGES; at < end; at++) {
        if (this.bits[first + (at >> 5)] & (1 << at)) continue;
        this.bits[first + (at >> 5)] |= 1 << at;
        this.pages++;
      }
      page = (group + 1) * GROUP_PAGES;
    }
  }
}
