export const NONE = -1;

/**
 * Ordered lists over the items `first` to `first + items - 1`, each in at most one list, with constant-time changes.
 * Each list is a ring through a head of its own, so no change needs a branch.
 */
export class LinkedLists {
  /** Node n's successor is at 2n and its predecessor at 2n + 1. The heads come first, then the items. */
  private readonly links: Int32Array;
  private readonly shift: number;

  constructor(
    private readonly lists: number,
    items: number,
    first: number = 0,
  ) {
    this.links = new Int32Array(2 * (lists + items));
    this.shift = (lists - first) | 0;
    for (let list = 0; list < lists; list++) this.links[2 * list] = this.links[2 * list + 1] = list;
  }

  first(list: number): number {
    return this.itemAt(this.links[2 * list]);
  }

  after(item: number): number {
    return this.itemAt(this.links[2 * (item + this.shift)]);
  }

  append(list: number, item: number): void {
    const { links } = this;
    const node = item + this.shift;
    const last = links[2 * list + 1];
    links[2 * node] = list;
    links[2 * node + 1] = last;
    links[2 * last] = node;
    links[2 * list + 1] = node;
  }

  remove(item: number): void {
    const { links } = this;
    const node = item + this.shift;
    const next = links[2 * node];
    const previous = links[2 * node + 1];
    links[2 * previous] = next;
    links[2 * next + 1] = previous;
  }

  moveToEnd(list: number, item: number): void {
    this.remove(item);
    this.append(list, item);
  }

  items(list: number): number[] {
    const items: number[] = [];
    for (let item = this.first(list); item !== NONE; item = this.after(item)) items.push(item);
    return items;
  }

  private itemAt(node: number): number {
    return node < this.lists ? NONE : node - this.shift;
  }
}
