/** A place in the buffer's order. */
export class Slot {
  unit = -1;
  older: Slot = this;
  newer: Slot = this;
}

/** Which units are in the buffer, and which leaves next. A unit on its way from the store is in it already. */
export class ReadBuffer<Entry extends Slot> {
  private readonly entries = new Map<number, Entry>();
  /** The ring runs from this through the oldest to the newest. */
  private readonly head = new Slot();

  constructor(
    readonly capacity: number,
    private readonly byUse: boolean,
    private readonly onLeave: (entry: Entry, evicted: boolean) => void,
  ) {}

  get(unit: number): Entry | undefined {
    return this.entries.get(unit);
  }

  values(): Iterable<Entry> {
    return this.entries.values();
  }

  add(entry: Entry): void {
    this.entries.set(entry.unit, entry);
    this.append(entry);
    if (this.entries.size > this.capacity) this.remove(this.head.newer as Entry, true);
  }

  used(entry: Entry): void {
    if (!this.byUse) return;
    unlink(entry);
    this.append(entry);
  }

  drop(firstUnit: number, endUnit: number): void {
    // A trim may cover far more units than the buffer holds.
    const wide = endUnit - firstUnit > this.entries.size;
    for (const entry of wide ? this.entries.values() : []) {
      if (entry.unit >= firstUnit && entry.unit < endUnit) this.remove(entry, false);
    }
    for (let unit = firstUnit; !wide && unit < endUnit; unit++) {
      const entry = this.entries.get(unit);
      if (entry) this.remove(entry, false);
    }
  }

  private append(entry: Entry): void {
    entry.newer = this.head;
    entry.older = this.head.older;
    entry.older.newer = this.head.older = entry;
  }

  private remove(entry: Entry, evicted: boolean): void {
    this.entries.delete(entry.unit);
    unlink(entry);
    this.onLeave(entry, evicted);
  }
}

function unlink({ older, newer }: Slot): void {
  older.newer = newer;
  newer.older = older;
}
