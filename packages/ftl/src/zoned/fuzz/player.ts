import { Nand } from '@flashlab/nand';
import { FtlConfigError } from '../../errors.js';
import type { Scheme } from '../../ftl.js';
import { createFtl, recoverFtl } from '../../schemes.js';
import { Breaker } from '../../testing/breaker.js';
import type { Cut, Setup, Step, ZoneStep } from '../../testing/case.js';
import { isError } from '../../testing/failure.js';
import type { Watcher } from '../../testing/rig.js';
import { Violation } from '../../testing/violation.js';
import type { ZonedDevice } from '../device.js';
import type { ZonedFtl } from '../scheme.js';
import { type ModelZone, ZoneModel } from './model.js';

/** One command may rewrite every zone, once for each block that goes bad. More flash work than that is a loop. */
const DRIVES_OF_WORK = 4;

/** Gives a zoned device and the model the same commands, and holds every answer against the model's. */
export class ZonePlayer {
  readonly nand: Nand;
  readonly model: ZoneModel;
  readonly probe = { mostReadsOfABlock: 0 };
  writes = 0;
  powerCycles = 0;
  private ftl: ZonedFtl;
  private readonly breaker = new Breaker();
  private readonly counts: Record<string, number> = {};
  private readonly reads: Int32Array;
  /** The coming power cut, and the operations that it still lets pass. */
  private cut: (Omit<Cut, 'of'> & { of: readonly string[] }) | undefined;
  private work = 0;

  constructor(
    private readonly scheme: Scheme,
    readonly setup: Setup,
    private readonly watcher: Watcher = {},
  ) {
    const { drive, options, badBlocks: factory = [] } = setup;
    const badBlocks = { factory, max: drive.maxBadBlocks ?? factory.length, fails: this.breaker.fails };
    const { sectorsPerPage, spareBytes, powerProtected = false } = drive;
    const shape = { ...drive, pageBytes: 512 * sectorsPerPage, spareBytes: spareBytes ?? 16 * sectorsPerPage };
    this.nand = new Nand({ ...shape, badBlocks, payloads: true, serials: true });
    this.reads = new Int32Array(this.nand.geometry.blocks);
    this.nand.observe((operation, address) => this.observe(operation, address));
    this.ftl = this.mount(createFtl);
    this.model = new ZoneModel(this.device.zones, {
      capacity: this.device.capacitySectors,
      maxOpen: Number(options.maxOpenZones ?? Number.POSITIVE_INFINITY),
      maxActive: Number(options.maxActiveZones ?? Number.POSITIVE_INFINITY),
      powerProtected,
    });
    watcher.step?.(undefined, this.ftl, this.nand);
  }

  get device(): ZonedDevice {
    return this.ftl.device;
  }

  play(step: Step): void {
    const touched = step.op === 'zone' ? this.zoneOf(step) : undefined;
    const before = touched && { ...touched, stamps: touched.stamps.slice() };
    this.work = 0;
    try {
      this.perform(step);
    } catch (error) {
      if (!isError(error, 'PowerLoss')) throw error;
      this.count('powerCuts');
      this.watcher.explain?.('Power fails. Recover from the flash.');
      this.powerOn(step.op === 'zone' ? step.zone : -1, before);
    } finally {
      this.watcher.step?.(step, this.ftl, this.nand);
    }
    this.checkReports();
  }

  readAll(): void {
    this.cut = undefined;
    const { zones, zoneSectors } = this.device;
    for (let zone = 0; zone < zones; zone++) this.read(zone * zoneSectors, zoneSectors);
  }

  reached(): Record<string, number> {
    const { counts, badBlocks } = this.nand;
    const zoneRewrites = (this.counts.zoneRewrites ?? 0) + this.device.store.blocks.rewrites;
    const { factory: factoryBadBlocks, grown: grownBadBlocks } = badBlocks.counts;
    return {
      ...this.counts,
      erases: counts.erases,
      zoneRewrites,
      zonesDisplaced: this.model.displaced,
      factoryBadBlocks,
      grownBadBlocks,
    };
  }

  private perform(step: Step): void {
    if (step.op === 'zone') this.command(step);
    else if (step.op === 'read') this.read(step.sector, step.count);
    else if (step.op === 'fail') this.breaker.arm(this.nand, step);
    else if (step.op === 'cut') this.cut = { ...step, of: step.of ? [step.of] : ['read', 'program', 'erase'] };
    else if (step.op === 'flush' || step.op === 'restart') {
      this.device.flush();
      this.model.flush();
      if (step.op === 'flush') return;
      this.count('restarts');
      this.cut = undefined;
      this.powerOn(-1, undefined);
    } else throw new FtlConfigError(`this case has a ${step.op}, so it is for an ordinary drive and not a zoned one`);
  }

  private command(step: ZoneStep): void {
    const { command, zone, skew = 0, sectors = 1 } = step;
    const { device, model } = this;
    const { zoneSectors } = device;
    const pointer = this.zoneOf(step).stamps.length;
    const offset = Math.max(0, Math.min(zoneSectors - 1, (command === 'write' ? pointer : 0) + skew));
    const sector = zone * zoneSectors + offset;
    const stamps = model.stamps(command === 'write' || command === 'append' ? sectors : 0);
    const expected = model.apply(command, zone, offset, stamps);
    const data = Uint32Array.from(stamps);
    const appended = command === 'append' ? device.append(sector, sectors, data) : undefined;
    const found =
      command === 'append'
        ? appended?.status
        : command === 'write'
          ? device.write(sector, sectors, data)
          : device[command](sector);
    this.watcher.explain?.(`The drive answers: ${found}.`);
    if (found !== expected) throw new Violation('zone state', `expected the answer ${expected}, found ${found}`);
    if (appended?.status === 'success' && appended.sector !== sector + pointer) {
      throw new Violation('zone state', `expected the append at sector ${sector + pointer}, found ${appended.sector}`);
    }
    if (found !== 'success') this.count(found);
    else if (stamps.length > 0) this.writes++;
  }

  private read(sector: number, count: number): void {
    const { zoneSectors } = this.device;
    this.work = 0;
    const found = this.device.read(sector, count);
    for (let at = sector; at < sector + count; at++) {
      const [zone, offset] = [Math.floor(at / zoneSectors), at % zoneSectors];
      const expected = this.model.zones[zone].stamps[offset] ?? 0;
      if (found?.[at - sector] === expected) continue;
      const [wanted, got] = [expected, found?.[at - sector]].map((stamp) => (stamp ? `stamp ${stamp}` : 'zeros'));
      throw new Violation('read-back', `sector ${offset} of zone ${zone}: expected ${wanted}, found ${got}`);
    }
  }

  private checkReports(): void {
    for (const [zone, { state, stamps }] of this.model.zones.entries()) {
      const { state: found, start, writePointer } = this.device.report(zone);
      if (found === state && writePointer - start === stamps.length) continue;
      throw new Violation(
        'zone state',
        `zone ${zone}: expected ${state} with ${stamps.length} sector(s), found ${found} with ${writePointer - start}`,
      );
    }
  }

  /** @param interrupted the zone of the command that the cut met, and that zone before it */
  private powerOn(interrupted: number, before: ModelZone | undefined): void {
    const { again, clean } = this.cut ?? {};
    this.count('zoneRewrites', this.device.store.blocks.rewrites);
    this.cut = again === undefined ? undefined : { op: 'cut', after: again, clean, of: ['program', 'erase'] };
    for (let mounted = false; !mounted; this.cut = undefined) {
      this.nand.restorePower();
      this.powerCycles++;
      this.work = 0;
      try {
        this.ftl = this.mount(recoverFtl);
        mounted = true;
      } catch (error) {
        if (!isError(error, 'PowerLoss')) throw error;
        this.count('cutsInRecovery');
      }
    }
    for (let zone = 0; zone < this.device.zones; zone++) {
      const { state, start, writePointer } = this.device.report(zone);
      this.model.recovered(zone, state, writePointer - start, zone === interrupted ? before : undefined);
    }
    this.readAll();
  }

  private mount(start: typeof createFtl): ZonedFtl {
    const { drive, options } = this.setup;
    const context = { nand: this.nand, logicalPages: drive.logicalPages, powerProtected: drive.powerProtected };
    return start(this.scheme, context, options) as ZonedFtl;
  }

  private observe(operation: string, address: number): void {
    const { nand, cut, reads, probe } = this;
    if (operation === 'erase') reads[address] = 0;
    else if (operation === 'read') {
      probe.mostReadsOfABlock = Math.max(probe.mostReadsOfABlock, ++reads[nand.geometry.blockOf(address)]);
    }
    const limit = DRIVES_OF_WORK * (1 + nand.badBlocks.max) * nand.geometry.pages * nand.geometry.sectorsPerPage;
    if (++this.work > limit) throw new Violation('bounded work', `one command took over ${limit} flash operations`);
    if (cut?.of.includes(operation) && cut.after-- === 0) nand.cutPowerAfter(0, cut.clean ? 'between' : 'torn');
  }

  private zoneOf({ zone }: ZoneStep): ModelZone {
    const found = this.model.zones[zone];
    if (found) return found;
    throw new FtlConfigError(`this case names zone ${zone}, and its drive has ${this.model.zones.length}`);
  }

  private count(name: string, more: number = 1): void {
    this.counts[name] = (this.counts[name] ?? 0) + more;
  }
}
