import { WorkloadError } from '../errors.js';
import type { Space } from '../generators/generator.js';
import { ENDLESS, type Length, limit } from '../limit.js';
import { formatBytes } from '../units.js';
import { Workload } from '../workload.js';
import { NoSpace } from './layout.js';
import { type FileSource, mount } from './mount.js';
import type { FileSystemSettings } from './options.js';

const MIB = 2 ** 20;
const GROWTH = 1.2;
const MOST_BYTES = 2 ** 50;
/** An endless workload is taken to fit once it has written its space this many times. */
const TRIAL_CAPACITIES = 10;
/** A few seconds' worth. Without it, the error for a terabyte would take an hour. */
const MOST_TRIAL_REQUESTS = 2 ** 22;

export interface FileWorkload {
  source: FileSource;
  settings: FileSystemSettings;
  /** Undefined if the source ends by itself. It may depend on the capacity, as `volume: 3x` does. */
  lengthFor(capacityBytes: number): Length | undefined;
}

function walked({ source, settings }: FileWorkload, space: Space, length: Length | undefined): Workload {
  const whole = new Workload((warn) => mount(source, settings, space, warn), source.hasTimes);
  return length ? limit(whole, length) : whole;
}

/** Two digits, rounded up, so that the size that is printed is the one that was tried. */
function roundedUp(bytes: number): number {
  const unit = 1024 ** Math.max(2, Math.floor(Math.log2(bytes) / 10));
  const step = unit * (bytes < 10 * unit && unit > MIB ? 0.1 : 1);
  return Math.ceil(Math.ceil(bytes / step) * step);
}

/** Tries ever larger spaces, as a model's defaults, the journal and the log's reserve all change with the size. */
function sizeThatWouldDo(files: FileWorkload, space: Space, storedBytes: number): string {
  const { zones } = space;
  for (let bytes = roundedUp(storedBytes * GROWTH); bytes < MOST_BYTES; bytes = roundedUp(bytes * GROWTH)) {
    const sizeBytes = zones ? Math.floor(bytes / zones.capacityBytes) * zones.sizeBytes : bytes;
    const trial = { ...space, startBytes: 0, sizeBytes, zones: zones && { ...zones, isUsed: () => false } };
    const length = files.lengthFor((space.capacityBytes * bytes) / storedBytes);
    try {
      const enough = length === ENDLESS ? { ...ENDLESS, bytes: TRIAL_CAPACITIES * bytes } : length;
      let requests = 0;
      for (const { size } of walked(files, trial, enough).batches()) {
        requests += size;
        if (requests > MOST_TRIAL_REQUESTS && !files.source.isRecorded)
          return `${formatBytes(roundedUp(bytes * GROWTH))} would do, unless they go on growing`;
      }
      return `${formatBytes(bytes)} would do`;
    } catch (error) {
      if (!(error instanceof NoSpace)) throw error;
    }
  }
  return `nor would ${formatBytes(MOST_BYTES)} do`;
}

/** The requests that a source's operations come to, on a file system that has the space to itself. */
export function throughFileSystem(files: FileWorkload, space: Space): Workload {
  const { source, settings } = files;
  const { sizeBytes, zones } = space;
  mount(source, settings, space, () => {});
  const workload = walked(files, space, files.lengthFor(space.capacityBytes));
  return new Workload(function* (warn) {
    try {
      yield* workload.batches(warn);
    } catch (error) {
      if (!(error instanceof NoSpace)) throw error;
      const storedBytes = zones ? Math.ceil(sizeBytes / zones.sizeBytes) * zones.capacityBytes : sizeBytes;
      const advice = sizeThatWouldDo(files, space, storedBytes);
      throw new WorkloadError(`${source.name}: its files do not fit in ${formatBytes(storedBytes)}; ${advice}`);
    }
  }, source.hasTimes);
}
