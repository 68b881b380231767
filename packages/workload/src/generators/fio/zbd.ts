// zonemode=zbd. A request is chosen as on any drive, and is then moved to where its zone allows it.
import { WorkloadError } from '../../errors.js';
import type { Range } from '../../range.js';
import { Op } from '../../request.js';
import { formatBytes } from '../../units.js';
import type { Space, Zones } from '../generator.js';
import { zonesFor } from '../zones.js';
import { NONE } from './distributions.js';
import type { FioOptions } from './options.js';
import type { Output } from './output.js';

interface Wanted {
  op: number;
  offsetBytes: number;
  lengthBytes: number;
}

const roundedDown = (bytes: number, step: number): number => bytes - (bytes % step);

/** The zones of one file's region. Zones are numbered, and offsets counted, from the drive's start. */
export class Zbd {
  /** For a job that changes zones, cut to whole ones. */
  readonly region: Range;
  private readonly zones: Zones;
  private readonly settings: NonNullable<FioOptions['zoned']>;
  private readonly isRandom: boolean;
  private readonly isMixed: boolean;
  private readonly maxOpen: number;
  /** The zones of the region, and the part of them that this job keeps to. */
  private readonly first: number;
  private readonly count: number;
  private readonly ownFirst: number;
  private readonly ownCount: number;
  /** What the job has made of its zones. It asks the drive about the others, which may change meanwhile. */
  private readonly written = new Map<number, number>();
  private readonly finished = new Set<number>();
  private open: number[] = [];
  private dataBytes = 0;
  private writesToReset = 0;

  constructor(
    private readonly options: FioOptions,
    space: Space,
    { startBytes, sizeBytes }: Range,
    directions: readonly { op: number; sizes: { least: number } }[],
  ) {
    this.settings = options.zoned as NonNullable<FioOptions['zoned']>;
    this.zones = zonesFor(this.settings, space);
    this.isRandom = options.rw.startsWith('rand');
    this.isMixed = directions.length > 1;
    const { sizeBytes: zoneBytes, capacityBytes, maxOpen = Number.POSITIVE_INFINITY } = this.zones;
    const { part, parts, writers } = this.settings;
    const readsOnly = directions.every(({ op }) => op === Op.read);
    const [from, to] = [startBytes / zoneBytes, (startBytes + sizeBytes) / zoneBytes];
    this.first = readsOnly ? Math.floor(from) : Math.ceil(from);
    // A region that is only the start of one zone gets that zone, so that a job made for smaller zones still runs.
    this.count = (readsOnly || (from === this.first && to < from + 1) ? Math.ceil(to) : Math.floor(to)) - this.first;
    this.region = readsOnly
      ? { startBytes, sizeBytes }
      : { startBytes: this.first * zoneBytes, sizeBytes: this.count * zoneBytes };
    this.ownFirst = this.first + Math.floor((part * this.count) / parts);
    this.ownCount = this.first + Math.floor(((part + 1) * this.count) / parts) - this.ownFirst;
    this.maxOpen = Math.min(this.settings.maxOpen ?? maxOpen, Math.max(1, Math.floor(maxOpen / writers)));
    if (part >= parts) throw new WorkloadError(`zoned.part is ${part}, and must be below zoned.parts`);
    if (this.count < parts) {
      throw new WorkloadError(
        `its region has ${Math.max(0, this.count)} whole zone(s) of ${formatBytes(zoneBytes)}, and needs one${parts > 1 ? ` for each of the ${parts} jobs that write there at once` : ''}`,
      );
    }
    if (options.rw.endsWith('trimwrite')) throw new WorkloadError('fio has no trimwrite on zones');
    for (const { op, sizes } of directions) {
      if (op === Op.trim && sizes.least !== zoneBytes)
        throw new WorkloadError(`a trim resets a zone, so its block size must be ${formatBytes(zoneBytes)}`);
      if (op !== Op.trim && sizes.least > capacityBytes)
        throw new WorkloadError(`the block size is more than a zone's capacity, ${formatBytes(capacityBytes)}`);
    }
  }

  /** A mixed job only writes until there is something to read. */
  get mayRead(): boolean {
    return this.dataBytes > 0 || this.settings.readsAnywhere;
  }

  startOfZoneAt(offsetBytes: number): number {
    return roundedDown(offsetBytes, this.zones.sizeBytes);
  }

  /** Takes stock as a pass begins. A job that reads back what it writes starts on empty zones. */
  beginPass(output: Output): void {
    const all = Array.from({ length: this.ownCount }, (_, index) => this.ownFirst + index);
    if (this.options.readBack) for (const zone of all) this.reset(zone, output);
    this.dataBytes = all.reduce((bytes, zone) => bytes + this.writtenIn(zone), 0);
    this.open = all.filter((zone) => this.writtenIn(zone) > 0 && this.roomIn(zone) > 0);
    this.writesToReset = Math.floor(1 / this.settings.resetFrequency);
  }

  /** Moves and shortens the request. Returns where a sequential job goes on, or NONE if the request has no place. */
  adjust(request: Wanted, leastBytes: number, output: Output): number {
    const { sizeBytes } = this.zones;
    const asked = Math.floor(request.offsetBytes / sizeBytes);
    const zone = this.ownFirst + ((asked - this.first) % this.ownCount);
    const shiftBytes = (zone - asked) * sizeBytes;
    request.offsetBytes += shiftBytes;
    const endBytes =
      request.op === Op.read
        ? this.read(request, zone, leastBytes)
        : request.op === Op.trim
          ? this.trim(request, zone)
          : this.write(request, zone, leastBytes, output);
    return endBytes === NONE ? NONE : Math.max(this.region.startBytes, endBytes - shiftBytes);
  }

  /** After a write. A remainder too short for another is left, and the zone finished, as fio does from 3.34. */
  finishIfSpent(offsetBytes: number, leastBytes: number, output: Output): void {
    const zone = Math.floor(offsetBytes / this.zones.sizeBytes);
    if (this.roomIn(zone) >= leastBytes) return;
    if (this.roomIn(zone) > 0) output.add(Op.finish, zone * this.zones.sizeBytes);
    this.finished.add(zone);
    this.open = this.open.filter((other) => other !== zone);
  }

  private writtenIn(zone: number): number {
    return this.written.get(zone) ?? this.zones.writtenBytes(zone);
  }

  private roomIn(zone: number): number {
    const isFull = this.finished.has(zone) || (!this.written.has(zone) && this.zones.isFull?.(zone));
    return isFull ? 0 : this.zones.capacityBytes - this.writtenIn(zone);
  }

  private forget(zone: number): void {
    this.dataBytes -= this.writtenIn(zone);
    this.written.set(zone, 0);
    this.finished.delete(zone);
  }

  private reset(zone: number, output: Output): void {
    if (this.written.get(zone) ?? this.zones.isUsed(zone)) output.add(Op.reset, zone * this.zones.sizeBytes);
    this.forget(zone);
  }

  /** The nearest other zone with so much data. A sequential job looks only ahead. */
  private zoneWith(bytes: number, from: number): number {
    const [low, high] = [this.ownFirst, this.ownFirst + this.ownCount];
    for (let step = 1; from + step < high || (this.isRandom && from - step >= low); step++) {
      if (from + step < high && this.writtenIn(from + step) >= bytes) return from + step;
      if (this.isRandom && from - step >= low && this.writtenIn(from - step) >= bytes) return from - step;
    }
    return NONE;
  }

  private read(request: Wanted, asked: number, leastBytes: number): number {
    const { sizeBytes } = this.zones;
    // With no data at all, fio would end at once. Reading on shows more, and is what a trace without a drive needs.
    if (this.settings.readsAnywhere || (this.dataBytes === 0 && !this.isMixed)) {
      request.lengthBytes = Math.min(request.lengthBytes, (asked + 1) * sizeBytes - request.offsetBytes);
      return request.offsetBytes + request.lengthBytes;
    }
    let within = request.offsetBytes - asked * sizeBytes;
    const isPastData = this.writtenIn(asked) < leastBytes + (this.isRandom ? 0 : within);
    const zone = isPastData ? this.zoneWith(leastBytes, asked) : asked;
    if (zone === NONE) return NONE;
    const dataBytes = this.writtenIn(zone);
    if (dataBytes <= request.lengthBytes || (isPastData && !this.isRandom)) within = 0;
    else if (this.isRandom) within = roundedDown(within % (dataBytes - request.lengthBytes), leastBytes);
    request.offsetBytes = zone * sizeBytes + within;
    request.lengthBytes = roundedDown(Math.min(request.lengthBytes, dataBytes - within), leastBytes);
    return request.offsetBytes + request.lengthBytes;
  }

  private trim(request: Wanted, asked: number): number {
    const zone = this.isRandom && this.writtenIn(asked) === 0 ? this.zoneWith(1, asked) : asked;
    if (zone === NONE) return NONE;
    request.op = Op.reset;
    request.offsetBytes = zone * this.zones.sizeBytes;
    this.forget(zone);
    return request.offsetBytes + this.zones.sizeBytes;
  }

  private write(request: Wanted, asked: number, leastBytes: number, output: Output): number {
    const { sizeBytes } = this.zones;
    const zone = this.zoneToWrite(asked, request.offsetBytes, leastBytes);
    if (zone === NONE) return NONE;
    if (this.isResetDue() || this.roomIn(zone) < leastBytes) this.reset(zone, output);
    if (!this.open.includes(zone) && this.maxOpen < this.ownCount) this.open.push(zone);
    const [before, roomBytes] = [this.writtenIn(zone), this.roomIn(zone)];
    request.offsetBytes = zone * sizeBytes + before;
    request.lengthBytes = roundedDown(Math.min(request.lengthBytes, roomBytes), leastBytes);
    this.written.set(zone, before + request.lengthBytes);
    this.dataBytes += request.lengthBytes;
    const isSpent = roomBytes - request.lengthBytes < leastBytes;
    return isSpent ? (zone + 1) * sizeBytes : request.offsetBytes + request.lengthBytes;
  }

  /** The zone that was asked for if it may be opened, else an open one, else the next that may. */
  private zoneToWrite(asked: number, offsetBytes: number, leastBytes: number): number {
    const { open, ownFirst, ownCount } = this;
    const hasFreeSlot = open.length < this.maxOpen || this.maxOpen >= ownCount;
    // What will be read back must not be reset.
    const mayOpen = (zone: number): boolean => !this.options.readBack || this.roomIn(zone) >= leastBytes;
    if (open.includes(asked) || (hasFreeSlot && mayOpen(asked))) return asked;
    if (!hasFreeSlot)
      return open[Math.floor((offsetBytes / this.zones.sizeBytes - ownFirst) * (open.length / ownCount))];
    for (let step = 1; step < ownCount; step++) {
      const zone = ownFirst + ((asked - ownFirst + step) % ownCount);
      if (mayOpen(zone)) return zone;
    }
    return NONE;
  }

  private isResetDue(): boolean {
    const { resetThreshold, resetFrequency } = this.settings;
    if (resetFrequency === 0 || this.dataBytes < resetThreshold * this.ownCount * this.zones.sizeBytes) return false;
    if (--this.writesToReset > 0) return false;
    this.writesToReset = Math.floor(1 / resetFrequency);
    return true;
  }
}
