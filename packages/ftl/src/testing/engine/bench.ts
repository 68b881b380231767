import { Nand } from '@flashlab/nand';
import type { Ftl, FtlContext } from '../../ftl.js';
import { createFtl, recoverFtl } from '../../schemes.js';
import type { TestPort } from '../../test-port.js';
import { datasheetOf, type Operation, pagesOf, type Request, type Setup, type Step, unitOf } from './case.js';
import { isError } from './failure.js';
import { atOnce } from './harness.js';
import type { Bench, BenchSettings, DeviceModel, Target } from './model.js';
import { FlashMonitor } from './monitor.js';

/** Follows a case as it runs, to show it. */
export interface Watcher {
  explain?(sentence: string): void;
  /** Called with no operation once the FTL exists, then after each operation, even one that fails. A repeat comes step by step. */
  step?(operation: Operation | undefined, ftl: Ftl, nand: Nand): void;
}

/** Long work is done in pieces of this many pages, between which a run can look at the time. */
export const PIECE_PAGES = 16;
/** In passes over the flash. */
const START_ALLOWANCE = 256;

function nandFor({ drive, badBlocks = [] }: Setup): Nand {
  return new Nand({
    ...drive,
    pageBytes: 512 * drive.sectorsPerPage,
    payloads: true,
    serials: true,
    badBlocks: { max: drive.maxBadBlocks ?? badBlocks.length, factory: badBlocks },
    datasheet: datasheetOf(drive),
  });
}

/** An FTL on a NAND of its own, beside its model. It turns the power off and on, and injects the other faults. */
export class TestBench implements Bench {
  readonly nand: Nand;
  readonly monitor: FlashMonitor;
  readonly model: DeviceModel;
  readonly context: FtlContext;
  readonly port: TestPort;
  readonly unit: number;
  readonly size: number;
  ftl: Ftl | undefined;
  powerCycles = 0;
  /** From a power loss to the end of the check that follows it. */
  recovering = false;
  recoveryWork = 0;
  /** The steps that are still to come before the last recovery is checked, or -1. */
  private stepsUntilCheck = -1;
  /** That number for the coming power loss. */
  private late = 0;
  private readonly totals: Record<string, number> = {};

  /** @param original the bench whose flash and model this one starts from */
  constructor(
    readonly target: Target,
    readonly setup: Setup,
    readonly settings: BenchSettings,
    original?: TestBench,
  ) {
    const { drive, seed, garbage = 0 } = setup;
    const { logicalPages, powerProtected } = drive;
    this.unit = unitOf(drive);
    this.nand = original?.nand.clone() ?? nandFor(setup);
    this.nand.faults.tracesCuts = settings.port.traces || settings.explain !== undefined;
    this.monitor = new FlashMonitor(this.nand);
    this.size = target.scheme.guarded
      ? Number.POSITIVE_INFINITY
      : (pagesOf(drive) * drive.sectorsPerPage) / this.unit + this.nand.geometry.blocks;
    this.port = { ...settings.port, garbage, blocksRun: 0 };
    const { explain } = settings;
    this.context = { nand: this.nand, logicalPages, seed, explain, powerProtected, testPort: this.port };
    this.model = original?.model.clone?.(this) ?? target.commands.modelOn(this);
  }

  get work(): number {
    return this.monitor.operations + this.model.calls;
  }

  get writes(): number {
    return this.model.writes;
  }

  /** The drive as it is now, with its power off. */
  clone(): TestBench {
    const { reached } = this.port;
    const port = { reached, traces: false, clonedFrom: this.port.firmware };
    return new TestBench(this.target, this.setup, { nameWrite: this.settings.nameWrite, port }, this);
  }

  *start(): Generator<void> {
    this.target.commands.checkDrive?.(this.target.scheme, this.setup);
    try {
      this.boot(createFtl, 'create');
    } catch (error) {
      if (!isError(error, 'PowerLoss')) throw error;
      yield* this.recover('powerCuts');
    }
  }

  /** Of a restart, this is the flush. */
  perform(step: Exclude<Step, Request>): void {
    const { faults } = this.nand;
    if (step.op === 'cut') {
      faults.cutPower(step);
      this.late = step.late ?? 0;
    } else if (step.op === 'fail') faults.failBlocks(step);
    else if (step.op === 'fade') this.count('fadedPages', faults.fadeWeakPages());
    else if (step.op === 'restart') {
      this.model.perform({ op: 'flush' });
      this.late = step.late ?? 0;
    } else this.model.perform(step);
  }

  *recover(cause: 'powerCuts' | 'restarts'): Generator<void> {
    const { nand, model, work } = this;
    this.recovering = true;
    this.addEvents();
    for (let started = false; !started; cause = 'powerCuts') {
      this.settings.explain?.(`Power ${cause === 'restarts' ? 'goes off' : 'fails'}. Recover from the flash.`);
      this.count(cause);
      if (cause === 'powerCuts') for (const effect of nand.faults.cut.effects ?? []) this.count(`${effect} cuts`);
      this.powerCycles++;
      nand.faults.beginRecovery();
      try {
        this.boot(recoverFtl, 'recover');
        started = true;
      } catch (error) {
        if (!isError(error, 'PowerLoss')) throw error;
        this.count('cutsInRecovery');
      }
      yield;
    }
    nand.restorePower();
    this.stepsUntilCheck = this.late > 0 && model.deferRecoveryCheck ? this.late : -1;
    if (this.stepsUntilCheck > 0) model.deferRecoveryCheck?.();
    else yield* model.checkRecovery();
    this.recoveryWork += this.work - work;
    this.recovering = false;
  }

  /** Counts a step. Returns whether the check of a recovery that was put off is now due. */
  endStep(): boolean {
    return this.stepsUntilCheck >= 0 && this.stepsUntilCheck-- === 0;
  }

  /** The refused request may be partly done, as after a cut. All else must still be there. */
  *turnReadOnly(): Generator<void> {
    this.count('turnedReadOnly');
    this.recovering = true;
    this.nand.restorePower();
    yield* this.model.checkRecovery();
  }

  /** The events that the run reached. Ask once, at its end. */
  reached(): Record<string, number> {
    this.addEvents();
    const { factory, grown } = this.nand.badBlocks.counts;
    const bad = factory + grown > 0 && { factoryBadBlocks: factory, grownBadBlocks: grown };
    const { datasheet } = this.nand;
    if (datasheet.has('bit-flips')) this.count('runsWithBitFlips');
    if (datasheet.has('read-disturb') && this.monitor.mostReadsOfABlock >= datasheet.disturbReads)
      this.count('runsWithReadDisturb');
    return { erases: this.nand.counts.erases, ...this.totals, ...bad };
  }

  count(name: string, more: number = 1): void {
    this.totals[name] = (this.totals[name] ?? 0) + more;
  }

  private boot(build: typeof createFtl, method: string): void {
    this.monitor.allow(method, START_ALLOWANCE * this.size);
    const ftl = atOnce(build(this.target.scheme, this.context, this.setup.options), method);
    this.model.attach(ftl);
    this.ftl = ftl;
  }

  private addEvents(): void {
    if (this.ftl) for (const [name, count] of Object.entries(this.model.events())) this.count(name, count);
  }
}
