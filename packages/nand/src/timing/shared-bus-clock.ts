import type { Geometry } from '../geometry.js';
import { Buses } from './buses.js';
import { Clock, type Phase, type PhaseObserver, type Timing } from './clock.js';

/** The bookings of the bus. A copy goes through the first three for each page. */
const READ_COMMAND = 0;
const READ_TRANSFER = 1;
const PROGRAM = 2;
const ERASE = 3;

class Job {
  label = 0;
  /** Unfinished operations, plus one until the job is closed. */
  pending = 0;
  endsNs = Number.NaN;
  waited = 0;
}

class Operation {
  step = READ_COMMAND;
  /** Pages left, when this is a run of copies within a die. */
  copies = 0;
  cleaning = false;
  /** Infinity while it waits for a read whose end is not yet known. */
  notBeforeNs = Number.NaN;
  die = 0;
  next: Operation | undefined = undefined;
  /** The operation that waits for this read. */
  dependent: Operation | undefined = undefined;

  constructor(public job: Job) {}
}

/** The clock for dies that share a bus: an event simulation with one event for each booking of a bus. */
export class SharedBusClock extends Clock {
  private readonly buses: Buses;
  private readonly heads: (Operation | undefined)[];
  private readonly tails: (Operation | undefined)[];
  private readonly dieFreeNs: Float64Array;
  private readonly cleaningQueued: Int32Array;
  private readonly cleaningEndsNs: Float64Array;
  // Both are recycled, so a steady run allocates nothing.
  private readonly spareJobs: Job[] = [];
  private readonly spareOperations: Operation[] = [];
  private job = new Job();
  private latestRead: Operation | undefined = undefined;
  private awaited: Operation | undefined = undefined;

  constructor(
    geometry: Geometry,
    timing: Timing,
    private readonly onPhase: PhaseObserver | undefined,
  ) {
    super(geometry, timing);
    this.buses = new Buses(geometry.channels);
    this.heads = new Array(geometry.dies).fill(undefined);
    this.tails = new Array(geometry.dies).fill(undefined);
    this.dieFreeNs = new Float64Array(geometry.dies);
    this.cleaningQueued = new Int32Array(geometry.dies);
    this.cleaningEndsNs = new Float64Array(geometry.dies);
    this.begin();
  }

  begin(): void {
    this.job = this.spareJobs.pop() ?? new Job();
    this.job.pending = 1;
    this.job.endsNs = this.nowNs;
    this.job.waited = 0;
    this.latestRead = this.awaited = undefined;
  }

  end(label: number): void {
    this.job.label = label;
    this.release(this.job);
  }

  read(die: number): void {
    this.account(die, this.readNs, this.commandNs + this.transferNs);
    this.latestRead = this.enqueue(die, READ_COMMAND, 0, false);
  }

  program(die: number): void {
    this.awaitRead();
    this.account(die, this.programNs, this.commandNs + this.transferNs);
    this.enqueue(die, PROGRAM, 0, false);
  }

  copy(fromDie: number, toDie: number, pages: number): void {
    const busNs = pages * (this.commandNs + this.transferNs);
    this.account(fromDie, pages * this.readNs, busNs);
    this.account(toDie, pages * this.programNs, busNs);
    if (fromDie === toDie) {
      this.enqueue(fromDie, READ_COMMAND, pages, true);
      return;
    }
    for (let page = 0; page < pages; page++) {
      this.awaited = this.enqueue(fromDie, READ_COMMAND, 0, true);
      this.enqueue(toDie, PROGRAM, 0, true);
    }
  }

  erase(die: number): void {
    this.account(die, this.eraseNs, this.commandNs);
    this.enqueue(die, ERASE, 0, true);
  }

  awaitRead(): void {
    this.awaited = this.latestRead ?? this.awaited;
    this.latestRead = undefined;
  }

  protected runUntil(untilNs: number): void {
    // A booking at the very instant of a finish comes after it: the host's next command may go first.
    const { buses, finished } = this;
    while (buses.nextGrantNs < finished.firstNs && buses.nextGrantNs < untilNs) this.bookBus();
  }

  private enqueue(die: number, step: number, copies: number, cleaning: boolean): Operation {
    const { job } = this;
    const operation = this.spareOperations.pop() ?? new Operation(job);
    operation.job = job;
    operation.die = die;
    operation.step = step;
    operation.copies = copies;
    operation.cleaning = cleaning;
    operation.next = operation.dependent = undefined;
    operation.notBeforeNs = this.awaited ? Number.POSITIVE_INFINITY : this.nowNs;
    if (this.awaited) this.awaited.dependent = operation;
    this.awaited = undefined;
    job.pending++;
    if (cleaning) this.cleaningQueued[die]++;
    if (this.cleaningQueued[die] > 0 || this.cleaningEndsNs[die] > this.nowNs) job.waited = 1;

    const tail = this.tails[die];
    this.tails[die] = operation;
    if (tail) tail.next = operation;
    else {
      this.heads[die] = operation;
      this.askForBus(operation);
      this.buses.update(this.geometry.channelOf(die));
    }
    return operation;
  }

  private askForBus({ die, step, notBeforeNs }: Operation): void {
    if (notBeforeNs === Number.POSITIVE_INFINITY) return;
    const readyNs = Math.max(notBeforeNs, this.dieFreeNs[die]);
    this.buses.ask(this.geometry.channelOf(die), die, readyNs, step === READ_COMMAND || step === ERASE);
  }

  private bookBus(): void {
    const startNs = this.buses.nextGrantNs;
    const die = this.buses.grant();
    const channel = this.geometry.channelOf(die);
    const operation = this.heads[die] as Operation;
    const { step } = operation;
    const busEndsNs =
      startNs +
      (step === READ_TRANSFER ? 0 : this.commandNs) +
      (step === READ_TRANSFER || step === PROGRAM ? this.transferNs : 0);
    this.buses.hold(channel, busEndsNs);
    this.dieFreeNs[die] = busEndsNs + this.busyAfter(step);
    if (this.onPhase) this.report(this.onPhase, die, step, startNs);

    if (step === READ_COMMAND || (step === READ_TRANSFER && operation.copies > 0)) operation.step++;
    else if (step === PROGRAM && --operation.copies > 0) operation.step = READ_COMMAND;
    else this.finish(operation);
    const next = this.heads[die];
    if (next) this.askForBus(next);
    this.buses.update(channel);
  }

  private busyAfter(step: number): number {
    if (step === READ_COMMAND) return this.timing.readNs;
    if (step === PROGRAM) return this.timing.programNs;
    return step === ERASE ? this.timing.eraseNs : 0;
  }

  private finish(operation: Operation): void {
    const { die, job, dependent } = operation;
    const endNs = this.dieFreeNs[die];
    if (dependent) {
      dependent.notBeforeNs = endNs;
      if (this.heads[dependent.die] === dependent) {
        this.askForBus(dependent);
        this.buses.update(this.geometry.channelOf(dependent.die));
      }
    }
    if (operation.cleaning) {
      this.cleaningQueued[die]--;
      this.cleaningEndsNs[die] = endNs;
    }
    this.heads[die] = operation.next;
    if (!operation.next) this.tails[die] = undefined;
    this.spareOperations.push(operation);
    if (endNs > job.endsNs) job.endsNs = endNs;
    this.release(job);
  }

  private release(job: Job): void {
    if (--job.pending > 0) return;
    this.finished.push(job.endsNs, 2 * job.label + job.waited);
    this.spareJobs.push(job);
  }

  private report(onPhase: PhaseObserver, die: number, step: number, bookedNs: number): void {
    const operation = (['read', 'read', 'program', 'erase'] as const)[step];
    let startNs = bookedNs;
    const phaseOf = (phase: Phase['phase'], lengthNs: number): void => {
      onPhase({ die, operation, phase, startNs, endNs: startNs + lengthNs });
      startNs += lengthNs;
    };
    if (step !== READ_TRANSFER) phaseOf('command', this.commandNs);
    if (step === READ_TRANSFER || step === PROGRAM) phaseOf('transfer', this.transferNs);
    if (step !== READ_TRANSFER) phaseOf('busy', this.busyAfter(step));
  }
}
