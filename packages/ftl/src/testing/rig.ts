import { Nand, type NandObserver, type Payload } from '@flashlab/nand';
import type { Ftl, FtlContext, Scheme } from '../ftl.js';
import { createFtl, recoverFtl } from '../schemes.js';
import { SectorDevice } from '../sector-device.js';
import { type FuzzCase, type Operation, sectorsOf } from './case.js';
import { History } from './history.js';
import { checkInvariants } from './invariants.js';
import { Violation } from './violation.js';

/** Follows a case as it runs, to show it. */
export interface Watcher {
  explain?(sentence: string): void;
  /** Called with no operation once the FTL exists, then after each operation, even one that fails. */
  step?(operation: Operation | undefined, ftl: Ftl, nand: Nand): void;
}

/** One host page may cost this many passes over the whole flash. FIFO collection of a full drive takes about two. */
const PASSES = 16;
const REACHED = [
  'collections',
  'switchMerges',
  'partialMerges',
  'fullMerges',
  'reclaims',
  'wearMoves',
  'idleCollections',
  'translationCollections',
];

// By name, since a user's module may bring its own copy of the NAND package.
export const isError = (error: unknown, name: string): boolean => (error as Error | undefined)?.name === name;

/** An FTL on a fresh NAND, beside its model. */
export class Rig {
  /** The operation under way, from 1. */
  index = 0;
  private readonly nand: Nand;
  private readonly context: FtlContext;
  private readonly history: History;
  private readonly totals: Record<string, number> = {};
  private ftl: Ftl;
  private device: SectorDevice;
  private programsBefore = 0;
  private budget = 0;
  private spent = 0;
  /** Erases and programs until power fails again, in the next recovery. */
  private again: number | undefined;
  private recovering = false;

  constructor(
    private readonly scheme: Scheme,
    private readonly fuzzCase: FuzzCase,
    private readonly watcher: Watcher,
  ) {
    const { drive, seed, options } = fuzzCase;
    this.nand = new Nand({ ...drive, pageBytes: 512 * drive.sectorsPerPage, payloads: true, serials: true });
    this.nand.observe((operation) => this.spend(operation));
    this.context = { nand: this.nand, logicalPages: drive.logicalPages, seed, explain: watcher.explain };
    this.history = new History(sectorsOf(drive), drive.sectorsPerPage);
    this.allow(1);
    this.ftl = createFtl(scheme, this.context, options);
    this.device = new SectorDevice(this.ftl, this.context);
    this.programsBefore = this.nand.counts.programs - this.ownPrograms();
    watcher.step?.(undefined, this.ftl, this.nand);
  }

  apply(operation: Operation): void {
    const { drive } = this.fuzzCase;
    this.index++;
    this.allow('count' in operation ? Math.ceil(operation.count / drive.sectorsPerPage) + 1 : drive.pagesPerBlock);
    try {
      this.perform(operation);
      this.history.acknowledge();
    } catch (error) {
      if (!isError(error, 'PowerLoss')) throw error;
      this.recover();
    } finally {
      this.watcher.step?.(operation, this.ftl, this.nand);
    }
  }

  check(): void {
    const { ftl, nand, history, device, programsBefore } = this;
    checkInvariants({ ftl, nand, oracle: history.oracle, hostPages: device.pagesWritten, programsBefore });
  }

  /** Reads every sector back. Returns the events that the run reached. */
  finish(): Record<string, number> {
    this.index++;
    this.nand.restorePower();
    this.history.oracle.checkRead(0, this.history.oracle.sectors, this.readAll());
    this.gather();
    return { erases: this.nand.counts.erases, ...this.totals };
  }

  private perform(operation: Operation): void {
    const { device, history, ftl } = this;
    if (operation.op === 'cut') {
      this.nand.cutPowerAfter(operation.after);
      this.again = operation.again;
    } else if (!('sector' in operation)) {
      if (operation.op === 'idle') ftl.collectIdle?.();
      else ftl.mergeAll?.();
    } else if (operation.op === 'write') {
      const { sector, count, stream } = operation;
      device.write(sector, count, history.write(sector, count, this.index), stream);
    } else if (operation.op === 'trim') {
      history.trim(operation.sector, operation.count);
      device.trim(operation.sector, operation.count);
    } else {
      const { sector, count } = operation;
      history.oracle.checkRead(sector, history.oracle.expect(sector, count), device.read(sector, count));
    }
  }

  private recover(): void {
    this.gather();
    for (this.recovering = true; this.recovering; ) {
      this.watcher.explain?.('Power fails. Recover from the spare areas.');
      this.totals.powerCuts = (this.totals.powerCuts ?? 0) + 1;
      this.nand.restorePower();
      this.allow(1);
      try {
        this.ftl = recoverFtl(this.scheme, this.context, this.fuzzCase.options);
        this.recovering = false;
      } catch (error) {
        if (!isError(error, 'PowerLoss')) throw error;
      }
    }
    this.device = new SectorDevice(this.ftl, this.context);
    this.programsBefore = this.nand.counts.programs - this.ownPrograms();
    this.history.settle(this.readAll());
  }

  /** What a new FTL says that it programmed while starting. It need not count those. */
  private ownPrograms(): number {
    const { copies = 0, metadataPrograms = 0 } = this.ftl.counters?.() ?? {};
    return Number(copies) + Number(metadataPrograms);
  }

  private readAll(): Payload {
    this.allow(this.context.logicalPages);
    return this.device.read(0, this.device.sectors) as Payload;
  }

  private gather(): void {
    const counters = this.ftl.counters?.() ?? {};
    for (const name of REACHED)
      if (name in counters) this.totals[name] = (this.totals[name] ?? 0) + Number(counters[name]);
  }

  private allow(hostPages: number): void {
    this.budget = PASSES * hostPages * (this.nand.geometry.pages + this.nand.geometry.blocks);
    this.spent = 0;
  }

  private spend(operation: Parameters<NandObserver>[0]): void {
    if (++this.spent > this.budget) {
      throw new Violation(
        'bounded work',
        `expected at most ${this.budget} flash operations for one request, found no end to them`,
      );
    }
    if (!this.recovering || operation === 'read' || this.again === undefined || this.again-- > 0) return;
    this.again = undefined;
    this.nand.cutPowerAfter(0);
  }
}
