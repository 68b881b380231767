import type { Geometry } from '../geometry.js';
import type { Clock, PhaseObserver, Timing } from './clock.js';
import { SharedBusClock } from './shared-bus-clock.js';
import { SoloClock } from './solo-clock.js';

/** Both clocks give the same times where both apply; the solo one is several times faster. */
export function createClock(geometry: Geometry, timing: Timing, onPhase: PhaseObserver | undefined): Clock {
  const busNeverWaits = geometry.dies === geometry.channels || timing.commandNs + timing.transferNs === 0;
  return busNeverWaits && !onPhase ? new SoloClock(geometry, timing) : new SharedBusClock(geometry, timing, onPhase);
}
