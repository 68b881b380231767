import { Clock } from './clock.js';

/** The clock for dies that never wait for a bus. An operation's end is then known as soon as it is asked for. */
export class SoloClock extends Clock {
  private readonly dieFreeNs = new Float64Array(this.geometry.dies);
  private readonly cleaningEndsNs = new Float64Array(this.geometry.dies);
  private jobEndsNs = 0;
  private jobWaited = 0;
  /** The end of the job's latest read that no program has taken yet. */
  private readEndsNs = 0;
  /** The earliest start of the next operation. */
  private notBeforeNs = 0;

  begin(): void {
    this.jobEndsNs = this.notBeforeNs = this.nowNs;
    this.readEndsNs = 0;
    this.jobWaited = 0;
  }

  end(label: number): void {
    this.finished.push(this.jobEndsNs, 2 * label + this.jobWaited);
  }

  read(die: number): void {
    this.book(die, this.readNs, this.commandNs + this.transferNs);
    this.readEndsNs = this.dieFreeNs[die];
  }

  program(die: number): void {
    this.awaitRead();
    this.book(die, this.programNs, this.commandNs + this.transferNs);
  }

  copy(fromDie: number, toDie: number, pages: number): void {
    const busNs = pages * (this.commandNs + this.transferNs);
    this.book(fromDie, pages * this.readNs, busNs);
    this.notBeforeNs = this.cleaningEndsNs[fromDie] = this.dieFreeNs[fromDie];
    this.book(toDie, pages * this.programNs, busNs);
    this.cleaned(toDie);
  }

  erase(die: number): void {
    this.book(die, this.eraseNs, this.commandNs);
    this.cleaned(die);
  }

  awaitRead(): void {
    if (this.readEndsNs > this.notBeforeNs) this.notBeforeNs = this.readEndsNs;
    this.readEndsNs = 0;
  }

  protected runUntil(): void {}

  private book(die: number, dieNs: number, busNs: number): void {
    const endNs = Math.max(this.dieFreeNs[die], this.notBeforeNs) + dieNs;
    this.dieFreeNs[die] = endNs;
    this.notBeforeNs = this.nowNs;
    if (endNs > this.jobEndsNs) this.jobEndsNs = endNs;
    if (this.cleaningEndsNs[die] > this.nowNs) this.jobWaited = 1;
    this.account(die, dieNs, busNs);
  }

  private cleaned(die: number): void {
    this.cleaningEndsNs[die] = this.dieFreeNs[die];
    this.jobWaited = 1;
  }
}
