import type { Origin } from '@flashlab/nand';
import type { Jobs, Topic } from '../command/jobs.js';

/** Something that ends in simulated time: once it has been released, and all that it waits for has ended. */
export class Work {
  private left = 1;
  private listeners: (() => void)[] | undefined = undefined;

  get hasEnded(): boolean {
    return this.left === 0;
  }

  waitFor(other: Work | undefined): void {
    if (other === undefined || other.hasEnded) return;
    this.left++;
    other.onEnd(() => this.release());
  }

  onEnd(listener: () => void): this {
    this.listeners ??= [];
    this.listeners.push(listener);
    return this;
  }

  release(): void {
    if (--this.left === 0 && this.listeners) for (const listener of this.listeners) listener();
  }
}

/** The clock's jobs and timers, as `Work`. */
export class Agenda {
  private readonly byId: Work[] = [];
  private readonly freeIds: number[] = [];
  private readonly topic: Topic;

  constructor(private readonly jobs: Jobs) {
    this.topic = jobs.topic((id) => {
      this.freeIds.push(id);
      this.byId[id].release();
    });
  }

  get isEmpty(): boolean {
    return this.freeIds.length === this.byId.length;
  }

  /** Runs flash operations as one job. */
  job(origin: Origin, operations: () => void): Work {
    const id = this.newId();
    this.jobs.begin(origin);
    operations();
    this.jobs.end(this.topic, id);
    return this.byId[id];
  }

  timer(timeNs: number): Work {
    const id = this.newId();
    this.jobs.at(timeNs, this.topic, id);
    return this.byId[id];
  }

  private newId(): number {
    const id = this.freeIds.pop() ?? this.byId.length;
    this.byId[id] = new Work();
    return id;
  }
}
