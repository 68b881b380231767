// Who has which descriptors. Threads share a table, and a fork copies it. A log without the clone calls does not tell
// the two apart: there, a descriptor that a process did not open is the latest of that number and path that any did.
import type { LoggedFile, Names } from './names.js';
import type { Descriptor } from './syntax.js';

/** What open() makes, and dup() and fork() share. */
export class OpenFile {
  positionBytes = 0;
  appends = false;
  isDirect = false;
  /** O_SYNC or O_DSYNC. */
  syncs: 'all' | 'data' | undefined = undefined;

  constructor(readonly file: LoggedFile) {}
}

export interface Slot {
  open: OpenFile;
  closesOnExec: boolean;
  isClosed: boolean;
}

interface Table {
  slots: Map<number, Slot>;
  users: number;
}

export interface Process {
  table: Table;
  /** Threads share it. */
  place: { directory: string | undefined };
  /** Whether it may be a thread of another, unknown to the log. */
  isStray: boolean;
  /** The line at which it was first seen. */
  since: number;
}

interface Cloning {
  parent: Process;
  sharesTable: boolean;
  since: number;
}

/** So many of the latest descriptors with one number are remembered. */
const REMEMBERED = 16;

export class Processes {
  private readonly byId = new Map<number, Process>();
  /** A child's first lines may come before the end of the call that made it. */
  private readonly cloning = new Map<number, Cloning>();
  private readonly latest = new Map<number, Slot[]>();

  constructor(private readonly names: Names) {}

  has(id: number): boolean {
    return this.byId.has(id);
  }

  get isCloning(): boolean {
    return this.cloning.size > 0;
  }

  of(id: number, line: number): Process {
    let process = this.byId.get(id);
    if (process) return process;
    const [first, ...others] = this.cloning.values();
    const isPlain = first && others.every((each) => each.sharesTable && each.parent.table === first.parent.table);
    if (isPlain) process = this.childOf(first, line);
    else {
      const [oldest] = this.byId.values();
      const place = { directory: oldest?.place.directory };
      process = { table: { slots: new Map(), users: 1 }, place, isStray: oldest !== undefined, since: line };
    }
    this.byId.set(id, process);
    return process;
  }

  beginClone(id: number, sharesTable: boolean, line: number): void {
    if (!this.cloning.has(id)) this.cloning.set(id, { parent: this.of(id, line), sharesTable, since: line });
  }

  /** @param childId not above 0 if the call failed */
  endClone(id: number, childId: number, line: number): void {
    const cloning = this.cloning.get(id) as Cloning;
    this.cloning.delete(id);
    if (!(childId > 0) || (this.byId.get(childId)?.since ?? 0) > cloning.since) return;
    this.exit(childId);
    this.byId.set(childId, this.childOf(cloning, line));
  }

  exec(process: Process): void {
    process.isStray = false;
    for (const [number, { closesOnExec }] of process.table.slots) if (closesOnExec) this.closeOwn(process, number);
  }

  exit(id: number): void {
    const process = this.byId.get(id);
    this.byId.delete(id);
    this.cloning.delete(id);
    if (!process || --process.table.users > 0 || process.isStray) return;
    for (const number of process.table.slots.keys()) this.closeOwn(process, number);
  }

  /** Undefined for a pipe or a socket, and for a descriptor that nothing in the log explains. */
  find(process: Process, { number, path, isDeleted }: Descriptor): Slot | undefined {
    if (path !== undefined && path[0] !== '/') return undefined;
    const own = process.table.slots.get(number);
    const { names } = this;
    if (own && !own.isClosed && (path === undefined || names.isCalled(own.open.file, path, isDeleted))) return own;
    const latest = this.latest.get(number) ?? [];
    if (path === undefined) return latest.at(-1)?.isClosed === false ? latest.at(-1) : undefined;
    const fitting = latest.filter(({ open }) => names.isCalled(open.file, path, isDeleted));
    // One that is closed was closed by a child, which had a copy.
    const other = fitting.findLast(({ isClosed }) => !isClosed) ?? fitting.at(-1);
    if (other) return other;
    // It was open before the log began.
    const file = isDeleted ? (names.orphanAt(path) ?? names.createOrphan(path)) : names.at(path);
    return this.put(process, number, new OpenFile(file), false);
  }

  put(process: Process, number: number, open: OpenFile, closesOnExec: boolean): Slot {
    open.file.descriptors++;
    this.closeOwn(process, number);
    const slot = { open, closesOnExec, isClosed: false };
    process.table.slots.set(number, slot);
    const latest = this.latest.get(number) ?? [];
    if (latest.push(slot) > REMEMBERED) latest.shift();
    this.latest.set(number, latest);
    return slot;
  }

  close(process: Process, descriptor: Descriptor): void {
    const slot = this.find(process, descriptor);
    if (slot) this.closeSlot(slot);
    this.closeOwn(process, descriptor.number);
  }

  closeOwn({ table }: Process, number: number): void {
    const slot = table.slots.get(number);
    table.slots.delete(number);
    if (slot) this.closeSlot(slot);
  }

  private closeSlot(slot: Slot): void {
    if (!slot.isClosed) this.names.release(slot.open.file);
    slot.isClosed = true;
  }

  private childOf({ parent, sharesTable }: Cloning, since: number): Process {
    if (sharesTable) {
      parent.table.users++;
      return { ...parent, since };
    }
    const slots = new Map<number, Slot>();
    for (const [number, slot] of parent.table.slots) {
      if (slot.isClosed) continue;
      slots.set(number, { ...slot });
      slot.open.file.descriptors++;
    }
    return { table: { slots, users: 1 }, place: { ...parent.place }, isStray: false, since };
  }
}
