import { FOREVER } from '../controller/port.js';
import type { OwnHost } from './own-host.js';

/**
 * Moves these drives on to the next call of the program, and makes it. Returns false if none is due by `untilNs`.
 * A drive cannot go back, so none passes a time at which another might have something to tell.
 */
export function step(hosts: readonly OwnHost[], untilNs: number): boolean {
  if (hosts.length === 1) {
    const isDue = hosts[0].reach(untilNs);
    hosts[0].call();
    return isDue;
  }
  for (;;) {
    const quietNs = hosts.reduce((least, host) => Math.min(least, host.quietUntilNs), FOREVER);
    const latestNs = hosts.reduce((latest, { clock }) => Math.max(latest, clock.nowNs), 0);
    const nextNs = Math.min(quietNs, untilNs) === FOREVER ? latestNs : Math.min(quietNs, untilNs);
    const [first] = hosts.filter((host) => host.reach(nextNs));
    first?.call();
    if (first) return true;
    if (quietNs === FOREVER || quietNs > untilNs) return false;
  }
}

/** Runs the work once every promise that has settled has had its turn. */
function afterMicrotasks(work: () => void): void {
  const { setImmediate, MessageChannel } = globalThis as unknown as {
    setImmediate?(work: () => void): void;
    MessageChannel: new () => {
      port1: { onmessage: (() => void) | null };
      port2: { postMessage(nothing: null): void };
    };
  };
  if (setImmediate) setImmediate(work);
  else {
    // A browser's timers would wait for milliseconds.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = work;
    port2.postMessage(null);
  }
}

/** Moves simulated time on for as long as the program awaits something in it, but never while the program can run. */
export class Timeline {
  /** The `reject` of each promise that has yet to settle. */
  private readonly awaited = new Set<(error: unknown) => void>();
  private isScheduled = false;

  /** @param advance takes one `step` */
  constructor(private readonly advance: () => boolean) {}

  /** @param begin starts what is awaited, and says how it ends */
  wait<Value>(begin: (resolve: (value: Value) => void, reject: (error: unknown) => void) => void): Promise<Value> {
    return new Promise<Value>((resolve, reject) => {
      const settling =
        <Outcome>(settle: (outcome: Outcome) => void) =>
        (outcome: Outcome): void => {
          this.awaited.delete(reject);
          settle(outcome);
        };
      begin(settling(resolve), settling(reject));
      this.awaited.add(reject);
      this.schedule();
    });
  }

  private schedule(): void {
    if (this.isScheduled || this.awaited.size === 0) return;
    this.isScheduled = true;
    afterMicrotasks(() => this.turn());
  }

  private turn(): void {
    this.isScheduled = false;
    try {
      if (this.awaited.size > 0 && !this.advance()) throw new Error('what the host awaits can never come');
    } catch (error) {
      for (const reject of this.awaited) reject(error);
      this.awaited.clear();
    }
    this.schedule();
  }
}
