const MAX_HASH_BITS = 22;

/** A place in the buffer's order. */
export class Slot {
  unit = -1;
  older: Slot = this;
  newer: Slot = this;
  /** The next with the same hash. */
  chained: this | undefined = undefined;
}

/** Which units are in the buffer, and which leaves next. A unit on its way from the store is in it already. */
export class ReadBuffer<Entry extends Slot> {
  /** By hash. A Map would rebuild its table again and again, as a unit leaves for each that comes. */
  private readonly chains: (Entry | undefined)[];
  private readonly shift: number;
  private size = 0;
  /** The ring runs from this through the oldest to the newest. */
  private readonly head = new Slot();

  constructor(
    readonly capacity: number,
    private readonly byUse: boolean,
    private readonly onLeave: (entry: Entry, evicted: boolean) => void,
  ) {
    const bits = Math.min(MAX_HASH_BITS, Math.ceil(Math.log2(capacity + 1)) + 2);
    this.chains = new Array(1 << bits).fill(undefined);
    this.shift = 32 - bits;
  }

  get(unit: number): Entry | undefined {
    let entry = this.chains[this.hash(unit)];
    while (entry !== undefined && entry.unit !== unit) entry = entry.chained;
    return entry;
  }

  values(): Entry[] {
    const all: Entry[] = [];
    for (let slot = this.head.newer; slot !== this.head; slot = slot.newer) all.push(slot as Entry);
    return all;
  }

  add(entry: Entry): void {
    const hash = this.hash(entry.unit);
    entry.chained = this.chains[hash];
    this.chains[hash] = entry;
    this.append(entry);
    if (++this.size > this.capacity) this.remove(this.head.newer as Entry, true);
  }

  used(entry: Entry): void {
    if (!this.byUse) return;
    unlink(entry);
    this.append(entry);
  }

  drop(firstUnit: number, endUnit: number): void {
    // A trim may cover far more units than the buffer holds.
    const wide = endUnit - firstUnit > this.size;
    for (const entry of wide ? this.values() : []) {
      if (entry.unit >= firstUnit && entry.unit < endUnit) this.remove(entry, false);
    }
    for (let unit = firstUnit; !wide && unit < endUnit; unit++) {
      const entry = this.get(unit);
      if (entry) this.remove(entry, false);
    }
  }

  private hash(unit: number): number {
    return Math.imul(unit, 0x9e3779b1) >>> this.shift;
  }

  private append(entry: Entry): void {
    entry.newer = this.head;
    entry.older = this.head.older;
    entry.older.newer = this.head.older = entry;
  }

  private remove(entry: Entry, evicted: boolean): void {
    const hash = this.hash(entry.unit);
    let before = this.chains[hash] as Entry;
    if (before === entry) this.chains[hash] = entry.chained;
    else {
      while (before.chained !== entry) before = before.chained as Entry;
      before.chained = entry.chained;
    }
    this.size--;
    unlink(entry);
    this.onLeave(entry, evicted);
  }
}

function unlink({ older, newer }: Slot): void {
  older.newer = newer;
  newer.older = older;
}
