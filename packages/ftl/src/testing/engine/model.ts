// What plugs into the engine: a command set, with its plain model of a drive and its way to draw runs.
import type { ChipFault, Nand } from '@flashlab/nand';
import type { Fault, Ftl, FtlContext, Scheme } from '../../ftl.js';
import type { TestPort } from '../../test-port.js';
import type { Cut, FuzzCase, FuzzDrive, HostStep, Operation, Request, Setup } from './case.js';
import type { FlashMonitor } from './monitor.js';
import type { Random } from './random.js';
import type { RunPlan } from './schedule.js';

/** What a campaign may draw from. */
export interface SearchSpace {
  scheme: Scheme;
  options: Setup['options'];
  drive: Partial<FuzzDrive>;
  faults: readonly (Fault | ChipFault)[];
  durableTrims: boolean;
  highSerials: boolean;
  /** The mean for a tiny run. */
  operations: number;
}

export interface BenchSettings {
  explain?: ((sentence: string) => void) | undefined;
  /** For messages: who made a page's nth write, counted from 1. */
  nameWrite(page: number, nth: number): string;
  port: Omit<TestPort, 'garbage' | 'blocksRun'>;
}

/** What a model and a script see of the test bench. */
export interface Bench {
  readonly target: Target;
  readonly setup: Setup;
  readonly settings: BenchSettings;
  readonly nand: Nand;
  readonly monitor: FlashMonitor;
  readonly model: DeviceModel;
  readonly context: FtlContext;
  readonly port: TestPort;
  /** The sectors of a logical page. */
  readonly unit: number;
  /** The logical pages and the blocks that the flash has room for, which bound the work of one call. */
  readonly size: number;
  /** Undefined until it has started. */
  readonly ftl: Ftl | undefined;
  /** Flash operations and calls of the FTL: a measure of time that is the same on every machine. */
  readonly work: number;
  /** The part of that which went into recoveries, and into reading all back after them. */
  readonly recoveryWork: number;
  readonly writes: number;
  readonly powerCycles: number;
  /** Adds to the events of the report. */
  count(name: string, more?: number): void;
}

/** The operations of a run, which may depend on how far it has come. */
export interface Script {
  /** Asked for before the FTL is created. */
  opening?: Cut | undefined;
  operations(bench: Bench): Iterable<Operation>;
  /** Whether to end the repeat or long request that is under way. */
  enough?(): boolean;
}

/** Gives the FTL the host's commands, and holds each answer against what a drive must say. It throws a `Violation`. */
export interface DeviceModel {
  /** Logical pages written. */
  readonly writes: number;
  /** Calls of the FTL. */
  readonly calls: number;
  /** Takes the FTL that has just started. */
  attach(ftl: Ftl): void;
  /** One piece of a request, and then its end. */
  transfer(request: Request, sector: number, count: number): void;
  endRequest(request: Request): void;
  perform(step: HostStep): void;
  /** After a recovery: holds all the drive against what the cut was free to leave. */
  checkRecovery(): Generator<void>;
  /** In place of that: each page is held against it when it is first read. */
  deferRecoveryCheck?(): void;
  /** The invariants of the whole drive. */
  check(): void;
  /** Reads every sector back. */
  readBack(): Generator<void>;
  /** What the FTL has counted since it started. */
  events(): Record<string, number>;
  /** The model as it stands, for a clone of the NAND. */
  clone?(bench: Bench): DeviceModel;
  /** Which write of a logical page a physical page holds, in words, if it holds one. */
  writeIn?(physicalPage: number, logicalPage: number): (() => string) | undefined;
  /** The logical page that is being read, if one is. */
  readonly pageBeingRead?: number | undefined;
}

export interface CommandSet {
  /** Throws an `FtlConfigError` if a case is not for this scheme. */
  checkCase(scheme: Scheme, fuzzCase: FuzzCase): void;
  /** The same for its drive, before each run. */
  checkDrive?(scheme: Scheme, setup: Setup): void;
  modelOn(bench: Bench): DeviceModel;
  /** Drives and options for one run, for as long as the scheme declines them. `declined` hears any reason given. */
  setups(space: SearchSpace, plan: RunPlan, random: Random, declined: (reason: string) => void): Iterable<Setup>;
  script(space: SearchSpace, plan: RunPlan, setup: Setup, random: Random): Script;
}

/** A scheme, and the command set that it is driven with. */
export interface Target {
  scheme: Scheme;
  commands: CommandSet;
}
