import type { Clock } from '@flashlab/nand';
import { NO_RUN, Op, RequestBatch } from '@flashlab/workload';
import Denque from 'denque';
import TinyQueue from 'tinyqueue';
import type { Backend } from '../backend/backend.js';
import { BACKGROUND, type Command } from '../command/command.js';
import { firstSector, WholePages } from '../command/sectors.js';
import type { HostInterface } from '../controller/host-interface.js';
import { FOREVER } from '../controller/port.js';
import { InputError } from '../errors.js';
import { closeWindow } from '../measure/close.js';
import { Meter } from '../measure/meter.js';
import type { RunResult } from '../measure/result.js';
import type { MeasuredFlow } from '../measure/stopwatch.js';
import { type CommandCompletion, checkCommand, type HostCommand, idleKeysFor } from './host-command.js';
import type { Observers } from './observers.js';

const DISTURBED =
  'An earlier result() brought the drive to rest and wrote its buffer out, which is in these figures. Call startMeasuring() after a result, or ask for one only.';

/** Who waits for a command. */
export interface Waiter {
  done(completion: CommandCompletion): void;
  /** The host has cut the power first. */
  aborted?(): void;
}

interface Timer {
  timeNs: number;
  /** Among equal times. */
  order: number;
  fire(): void;
}

/** The drive's side of a host that a program runs: its commands and timers, and the window that they are measured in. */
export class OwnHost {
  readonly clock: Clock;
  private meter: Meter;
  private readonly flows: MeasuredFlow[];
  /** By the command's id. Null for one in flight that nobody waits for. */
  private readonly waiters: (Waiter | null | undefined)[] = [];
  /** Calls of the program that are due, in order. */
  private readonly due = new Denque<() => void>();
  private readonly timers = new TinyQueue<Timer>([], (a, b) => a.timeNs - b.timeNs || a.order - b.order);
  private timersSet = 0;
  /** The meter hears of requests in batches. */
  private readonly batch = new RequestBatch(1);
  private readonly wholePages: WholePages;
  /** Undefined once a command has followed it. */
  private lastResult: RunResult | undefined;
  private isAtRest = true;
  private hasWarmedUp = false;
  /** When the window opened, and whether a result has since put the drive to work. */
  private openedNs = 0;
  private wasDisturbed = false;

  constructor(
    private readonly backend: Backend,
    private readonly drive: HostInterface,
    private readonly observers: Observers,
  ) {
    const { scenario, pageBytes } = backend.plan;
    const flows = scenario.flows ?? [{ name: 'workload', queueDepth: scenario.host.queueDepth }];
    this.clock = drive.clock;
    this.wholePages = new WholePages(pageBytes);
    this.flows = flows.map(({ name, queueDepth }) => ({ name, queueDepth, countsFromNs: 0, endedNs: FOREVER }));
    this.meter = this.openWindow();
  }

  /** It calls the program no sooner than this, unless that submits more. Infinity at rest. */
  get quietUntilNs(): number {
    return this.due.isEmpty() ? Math.min(this.timerNs, this.drive.quietUntilNs) : this.clock.nowNs;
  }

  get isWaiting(): boolean {
    return this.waiters.some((waiter) => waiter !== undefined) || !this.due.isEmpty() || this.timers.length > 0;
  }

  submit(given: HostCommand, waiter: Waiter | undefined): void {
    const { backend, drive, batch, wholePages } = this;
    checkCommand(backend, given);
    const flow = this.flowNamed(given.flow);
    batch.size = 1;
    batch.op[0] = Op[given.op];
    batch.offsetBytes[0] = given.offsetBytes ?? 0;
    batch.lengthBytes[0] = given.lengthBytes ?? given.data?.length ?? 0;
    batch.stream[0] = given.stream ?? 0;
    batch.run[0] = given.run ?? NO_RUN;
    wholePages.find(batch);
    if (drive.controller?.isClean !== false) backend.verifier?.checkIfDue();
    const command = drive.newCommand();
    command.flow = flow;
    command.describe(batch, 0, wholePages.pages[0]);
    // A copy, so that the program may use its own again. A Buffer's `slice` would not make one.
    command.bytes = given.data && new Uint8Array(given.data);
    this.track(command, waiter);
    drive.submit(command);
    this.meter.issued(batch, wholePages, 0, 1);
  }

  setTimer(timeNs: number, fire: () => void): void {
    if (!Number.isFinite(timeNs)) throw new RangeError(`${timeNs} is no time`);
    this.timers.push({ timeNs: Math.max(Math.round(timeNs), this.clock.nowNs), order: this.timersSet++, fire });
  }

  /** The waiter hears when the drive is back. A cut also ends every command in flight, unheard. */
  cyclePower(how: 'cutPower' | 'restart', waiter: Waiter): void {
    const { backend, drive } = this;
    const { controller } = drive;
    const { scheme } = backend.plan;
    if (!scheme.recover) throw new InputError(`${scheme.name} offers no recovery, so its power cannot go off`);
    if (!controller?.faults || !backend.nand.keepsVersions) {
      throw new InputError('this drive keeps nothing to recover from; create it with the option `keepsData: true`');
    }
    if (how === 'cutPower') {
      for (const command of drive.pool.byId) {
        command.isAborted = command.flow !== BACKGROUND && this.waiters[command.id] !== undefined;
      }
      controller.commands.abort();
    }
    controller.faults[how]();
    this.track(
      drive.startBackground(() => {}),
      waiter,
    );
  }

  /** Moves time on until a call of the program is due, or to `untilNs`. Returns whether one is. */
  reach(untilNs: number): boolean {
    const { due, timers, clock } = this;
    while (due.isEmpty()) {
      const { timerNs } = this;
      if (timerNs <= clock.nowNs) due.push((timers.pop() as Timer).fire);
      else {
        const command = this.drive.advance(Math.min(timerNs, untilNs));
        if (command !== undefined) this.complete(command);
        else if (timerNs > clock.nowNs) return false;
      }
    }
    return true;
  }

  /** Makes the next call that is due, if there is one. */
  call(): void {
    this.due.shift()?.();
  }

  startMeasuring(): void {
    this.hasWarmedUp = true;
    this.lastResult = undefined;
    this.meter.followBuffer(false);
    this.meter = this.openWindow();
  }

  result(): RunResult {
    if (this.lastResult) return this.lastResult;
    const { drive, meter, clock, backend } = this;
    const { nowNs } = clock;
    const { programs } = backend.nand.counts;
    // A host that has let no time pass has not cut its commands short.
    const isCutShort = drive.inFlight > 0 && nowNs > this.openedNs;
    if (isCutShort) meter.stopClock();
    meter.followBuffer(false);
    drive.drain((command) => this.complete(command, !isCutShort));
    const result = closeWindow(meter, 'host', isCutShort);
    result.warnings.push(...idleKeysFor(backend.plan.scenario, this.hasWarmedUp));
    if (this.wasDisturbed) result.warnings.push(DISTURBED);
    this.wasDisturbed ||= clock.nowNs > nowNs || backend.nand.counts.programs > programs;
    this.isAtRest = true;
    this.lastResult = result;
    return result;
  }

  /** Moves time on to `timeNs`. The calls that fall due on the way wait for the next step. */
  catchUp(timeNs: number): void {
    for (let command = this.drive.advance(timeNs); command; command = this.drive.advance(timeNs))
      this.complete(command);
  }

  private get timerNs(): number {
    return this.timers.peek()?.timeNs ?? FOREVER;
  }

  private openWindow(): Meter {
    const { backend, drive, flows, observers } = this;
    this.openedNs = this.clock.nowNs;
    this.wasDisturbed = false;
    return new Meter(backend, { hostInterface: drive, flows, isSlice: !this.isAtRest, onRequest: observers.onRequest });
  }

  private flowNamed(name: string | undefined): number {
    const index = name === undefined ? 0 : this.flows.findIndex((flow) => flow.name === name);
    if (index >= 0) return index;
    throw new RangeError(
      `the scenario has no flow "${name}"; it has: ${this.flows.map((flow) => flow.name).join(', ')}`,
    );
  }

  private track(command: Command, waiter: Waiter | undefined): void {
    this.waiters[command.id] = waiter ?? null;
    this.lastResult = undefined;
    if (this.isAtRest) this.meter.followBuffer(true);
    this.isAtRest = false;
  }

  /** @param movesEnd the window's time ends with the last completion, unless it has been stopped */
  private complete(command: Command, movesEnd: boolean = true): void {
    const { drive, meter } = this;
    const waiter = this.waiters[command.id];
    if (command.flow !== BACKGROUND) meter.completed(command);
    // A power cycle is the host's doing too, and idle GC is not.
    if (movesEnd && drive.inFlight === 0 && waiter !== undefined) meter.stopClock();
    if (waiter && command.isAborted) this.due.push(() => waiter.aborted?.());
    else if (waiter) {
      const completion = this.completionOf(command);
      this.due.push(() => waiter.done(completion));
    }
    this.waiters[command.id] = command.bytes = undefined;
    command.isAborted = false;
    drive.pool.give(command);
  }

  private completionOf({ op, status, offsetBytes, landedBytes, arrivalNs, found }: Command): CommandCompletion {
    const { data } = this.backend;
    return {
      status,
      landedBytes: op === Op.append ? landedBytes : offsetBytes,
      latencyNs: this.clock.nowNs - arrivalNs,
      ...(op === Op.read && found && data?.keepsBytes && { data: data.read(firstSector(offsetBytes), found) }),
    };
  }
}
