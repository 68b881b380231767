import type { Payload } from '@flashlab/nand';
import { type BufferShape, type CommandContext, noBufferCounts } from '../command/command-set.js';
import type { Namespace } from './namespace.js';
import type { Agenda, Work } from './work.js';

/** Sectors of the device whose program is under way. */
interface Leaving {
  from: number;
  to: number;
}

/**
 * The write buffer of a zoned drive. Zones are never overwritten, so nothing coalesces: data holds its room from its
 * arrival until its program has ended, and serves reads until then.
 */
export class ZoneBuffer {
  readonly counts = noBufferCounts();
  readonly programs = new Set<Work>();
  /** By zone, in address order. */
  private readonly leaving = new Map<number, Leaving[]>();
  private leavingSectors = 0;

  /** @param shape without one, there is room for anything, and reads go to flash */
  constructor(
    private readonly namespace: Namespace,
    private readonly context: CommandContext,
    private readonly agenda: Agenda,
    private readonly shape: BufferShape | undefined,
    private readonly onRoom: () => void,
  ) {}

  get heldSectors(): number {
    return this.namespace.device.store.sectorsInRam + this.leavingSectors;
  }

  get freeSectors(): number {
    const { shape } = this;
    return shape ? shape.pages * shape.sectorsPerPage - this.heldSectors : Number.POSITIVE_INFINITY;
  }

  /** Runs operations that hand the sectors of these zones to the flash. */
  program(zones: readonly number[], operations: () => void): Work {
    const { namespace, shape } = this;
    const ends = (): number[] => {
      const { store, zoneSectors } = namespace.device;
      return zones.map((zone) => zone * zoneSectors + store.stored(zone));
    };
    const before = ends();
    const work = this.agenda.job(shape ? 'destage' : 'host', operations);
    for (const [index, to] of ends().entries()) {
      if (shape && to > before[index]) this.hold(zones[index], { from: before[index], to }, work);
    }
    this.programs.add(work);
    return work.onEnd(() => {
      this.programs.delete(work);
      this.onRoom();
    });
  }

  /** If programs that are not yet full crowd the buffer, pads those that have waited longest. */
  makeRoom(): void {
    const { namespace } = this;
    const { pages, heldBackPages, sectorsPerPage } = this.shape as BufferShape;
    while (namespace.device.store.sectorsInRam > Math.max(heldBackPages, pages / 2) * sectorsPerPage) {
      const [zone] = namespace.device.store.waiting();
      this.program([zone], () => this.context.attempt(() => namespace.device.store.commit(zone)));
    }
  }

  /** The zone has been reset. What is on its way to flash keeps its room. */
  forget(zone: number): void {
    this.leaving.delete(zone);
  }

  /** Call it within a job: what the buffer lacks is read from flash. */
  read(sector: number, count: number): Payload | undefined {
    const { zoneSectors, store } = this.namespace.device;
    const { sectorsPerPage } = store.layer.geometry;
    const end = sector + count;
    let data: Payload | undefined;
    let at = sector;
    const fromFlash = (to: number): void => {
      const found = to > at ? this.context.sectors.read(at, to - at) : undefined;
      if (found) data?.set(found, at - sector);
      at = Math.max(at, to);
    };
    if (store.layer.keepsPayloads) data = new Uint32Array(count);
    for (let zone = Math.floor(sector / zoneSectors); zone * zoneSectors < end; zone++) {
      for (const { from, to } of this.leaving.get(zone) ?? []) {
        if (to <= at || from >= end) continue;
        fromFlash(from);
        for (const stop = Math.min(to, end); at < stop; this.counts.pagesReadFromBuffer++) {
          const unit = Math.floor(at / sectorsPerPage);
          const next = Math.min(stop, (unit + 1) * sectorsPerPage);
          const whole = data && this.namespace.device.readUnit(unit, false);
          if (whole) data?.set(whole.subarray(at - unit * sectorsPerPage, next - unit * sectorsPerPage), at - sector);
          at = next;
        }
      }
    }
    fromFlash(end);
    return data;
  }

  private hold(zone: number, range: Leaving, work: Work): void {
    const ranges = this.leaving.get(zone) ?? [];
    this.leaving.set(zone, ranges);
    ranges.push(range);
    this.leavingSectors += range.to - range.from;
    work.onEnd(() => {
      ranges.splice(ranges.indexOf(range), 1);
      this.leavingSectors -= range.to - range.from;
    });
  }
}
