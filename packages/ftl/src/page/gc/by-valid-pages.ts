import { LinkedLists } from '../../blocks/linked-lists.js';
import type { GcView } from './policy.js';

/** Candidates in one list for each count of valid pages, each list in order of last change. */
export class ByValidPages {
  protected readonly lists: LinkedLists;
  protected readonly validPages: Int32Array;

  constructor(protected readonly view: GcView) {
    this.lists = new LinkedLists(view.pagesPerBlock + 1, view.blocks, view.firstBlock);
    this.validPages = view.validPages;
  }

  add(block: number): void {
    this.lists.append(this.validPages[block], block);
  }

  remove(block: number): void {
    this.lists.remove(block);
  }

  invalidated(block: number): void {
    this.lists.moveToEnd(this.validPages[block], block);
  }
}
