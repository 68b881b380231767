import type { ProgramBuffer } from './clock.js';
import { Job } from './job.js';
import type { Scheduler } from './scheduler.js';

/**
 * Buffered programs, and the jobs that wait for them. A job with other work too is a _rider_. One that waits for a
 * single program and nothing else is a _passenger_, of which only the label is kept.
 */
export class ProgramBuffers {
  /** The program that has ended, and whose passengers have yet to be reported. */
  arrived: ProgramBuffer | undefined = undefined;
  private alighted = 0;
  /** Reports them. */
  private readonly passenger = new Job(-1);
  private readonly unsent: ProgramBuffer[] = [];
  /** The program that the open job has joined last. */
  private joinedLast: ProgramBuffer | undefined = undefined;

  /** @param release told of a rider that has one thing less to wait for */
  constructor(
    private readonly scheduler: Scheduler,
    private readonly time: { readonly nowNs: number },
    private readonly release: (job: Job) => void,
  ) {}

  open(): ProgramBuffer {
    const program = this.scheduler.newOperation();
    // Itself: it must not start before it is sent.
    program.waits = 1;
    this.unsent.push(program);
    return program;
  }

  send(program: ProgramBuffer): void {
    const { unsent } = this;
    const last = unsent.pop() as ProgramBuffer;
    if (last !== program) unsent[unsent.indexOf(program)] = last;
    program.waits--;
  }

  /** Returns the programs that will now never be sent. */
  abandon(): ProgramBuffer[] {
    return this.unsent.splice(0);
  }

  join(program: ProgramBuffer, job: Job): void {
    const { joinedLast } = this;
    if (joinedLast !== undefined && joinedLast !== program) joinedLast.carry(job);
    if (job.id >= 0) this.joinedLast = program;
    program.joined = true;
  }

  leaveUnsent(job: Job): void {
    if (this.joinedLast !== undefined && this.unsent.includes(this.joinedLast)) this.joinedLast = undefined;
    for (const { riders } of this.unsent) {
      if (riders.at(-1) !== job) continue;
      riders.pop();
      job.pending--;
    }
  }

  /** The open job is being closed. Returns whether it has become a passenger, as most writes do. */
  board(job: Job, label: number): boolean {
    const { joinedLast: program } = this;
    if (program === undefined) return false;
    this.joinedLast = undefined;
    if (job.pending > 1) {
      program.carry(job);
      return false;
    }
    if (program.passengerCount === 0) program.boardedNs = this.time.nowNs;
    program.board(label);
    return true;
  }

  /** The program has ended, or a power cut has taken it. */
  arrive(program: ProgramBuffer): void {
    const { passenger } = this;
    program.endsNs = this.time.nowNs;
    for (const job of program.riders) {
      job.include(program);
      this.release(job);
    }
    if (program.riders.length > 0) program.riders.length = 0;
    if (program.passengerCount === 0) {
      this.retire(program);
      return;
    }
    passenger.startNs = program.boardedNs;
    passenger.open(0);
    passenger.include(program);
    this.arrived = program;
    this.alighted = 0;
  }

  nextPassenger(program: ProgramBuffer): Job {
    this.passenger.label = program.passengers[this.alighted++];
    if (this.alighted === program.passengerCount) {
      this.arrived = undefined;
      this.retire(program);
    }
    return this.passenger;
  }

  /** One that was never sent may still be named by its reads, and so cannot be used again. */
  private retire(program: ProgramBuffer): void {
    program.passengerCount = 0;
    if (program.waits === 0) this.scheduler.recycle(program);
  }
}
