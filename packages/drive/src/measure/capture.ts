import { NO_RUN } from '@flashlab/workload';
import { ratio } from '../data.js';
import type { RunResult } from './result.js';

const CHUNK_RUNS = 64;

/** How well a scheme's sequential log blocks catch sub-streams, and leave random pages alone. */
export class Capture {
  /** Each run's pages, then its captured pages. Labels are mostly dense, so they are kept in chunks. */
  private readonly chunks = new Map<number, Float64Array>();
  private randomPages = 0;
  private randomCaptured = 0;

  get sawLabels(): boolean {
    return this.chunks.size > 0;
  }

  add(run: number, pages: number, captured: number): void {
    if (run === NO_RUN) {
      this.randomPages += pages;
      this.randomCaptured += captured;
      return;
    }
    const key = Math.floor(run / CHUNK_RUNS);
    const chunk = this.chunks.get(key) ?? new Float64Array(2 * CHUNK_RUNS);
    this.chunks.set(key, chunk);
    chunk[2 * (run % CHUNK_RUNS)] += pages;
    chunk[2 * (run % CHUNK_RUNS) + 1] += captured;
  }

  result(): NonNullable<RunResult['capture']> {
    let [subStreams, hits, hitPages, capturedPages] = [0, 0, 0, 0];
    for (const chunk of this.chunks.values()) {
      for (let at = 0; at < chunk.length; at += 2) {
        if (chunk[at] > 0) subStreams++;
        if (chunk[at + 1] === 0) continue;
        hits++;
        hitPages += chunk[at];
        capturedPages += chunk[at + 1];
      }
    }
    return {
      subStreams,
      hitRatio: ratio(hits, subStreams),
      hitQuality: ratio(capturedPages, hitPages),
      errorRatio: ratio(this.randomCaptured, this.randomPages),
    };
  }
}
