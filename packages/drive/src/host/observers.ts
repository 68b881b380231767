import type { PhaseObserver } from '@flashlab/nand';
import type { RequestRecord } from '../measure/result.js';

export interface Observers {
  /** `share` is NaN when the workload's length is unknown. */
  onProgress?(stage: 'precondition' | 'run', share: number): void;
  /** Told of each measured request as it completes. */
  onRequest?(request: RequestRecord): void;
  /** Told of each phase of each flash operation, measured or not. It makes the run slower. */
  onPhase?: PhaseObserver;
}
