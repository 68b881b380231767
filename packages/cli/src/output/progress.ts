import type { SingleBar } from 'cli-progress';
import { load } from '../lazy.js';
import { tell } from './print.js';

const QUIET_MS = 700;

/** A bar on stderr, only on a terminal, and only once the work has proved long. */
export class Progress {
  private readonly startedAt = Date.now();
  private readonly shown = process.stderr.isTTY === true;
  private bar: SingleBar | undefined;
  private stage = '';

  update(stage: string, share: number): void {
    if (!this.shown || Number.isNaN(share) || (!this.bar && Date.now() - this.startedAt < QUIET_MS)) return;
    this.bar ??= new (load<typeof import('cli-progress')>('cli-progress').SingleBar)({
      format: '{stage} [{bar}] {percentage}%, {eta_formatted} left',
      clearOnComplete: true,
      // Anything that must be undone at exit would stay undone after Ctrl-C.
      linewrap: true,
      etaBuffer: 5000,
    });
    if (stage !== this.stage) this.bar.start(1, share, { stage });
    this.stage = stage;
    this.bar.update(share);
  }

  /** Writes a line on stderr, where the bar would otherwise be in its way. */
  tell(text: string): void {
    this.clear();
    tell(text);
  }

  /** Runs the work, and clears the bar however it ends. */
  async during<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await work();
    } finally {
      this.clear();
    }
  }

  clear(): void {
    this.bar?.stop();
    this.stage = '';
  }
}
