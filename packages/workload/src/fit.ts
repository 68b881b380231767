import { type Warn, WorkloadError } from './errors.js';
import { KeyIndex } from './key-index.js';
import type { Range } from './range.js';
import { Op } from './request.js';
import { formatBytes } from './units.js';
import { mapBatches, type Workload } from './workload.js';

const MAX_REGIONS = 2 ** 26;

/** Where a workload's requests fall, from one walk through it. */
export class Survey {
  /** The end of each volume's highest request. */
  readonly ends = new Map<number, number>();
  readonly regions = new KeyIndex();
  longestBytes = 0;

  /** @param regionBytes the grain at which touched addresses are noted; without one, only the ends are */
  constructor(source: Workload, warn: Warn, regionBytes?: number) {
    for (const { size, op, offsetBytes, lengthBytes, volume } of source.batches(warn)) {
      for (let index = 0; index < size; index++) {
        if (op[index] === Op.flush) continue;
        const endBytes = offsetBytes[index] + Math.max(1, lengthBytes[index]);
        if (endBytes > (this.ends.get(volume[index]) ?? 0)) this.ends.set(volume[index], endBytes);
        this.longestBytes = Math.max(this.longestBytes, lengthBytes[index]);
        if (regionBytes === undefined) continue;
        for (let region = Math.floor(offsetBytes[index] / regionBytes); region * regionBytes < endBytes; region++) {
          this.regions.add(volume[index], region);
        }
      }
      if (this.regions.size > MAX_REGIONS) {
        throw new WorkloadError(
          `the trace touches more than the limit, ${formatBytes(MAX_REGIONS * (regionBytes ?? 0))}`,
        );
      }
    }
  }

  /** The volumes laid end to end, each starting at a multiple of `grainBytes`. */
  endToEnd(grainBytes: number): { starts: Map<number, number>; totalBytes: number } {
    const starts = new Map<number, number>();
    let totalBytes = 0;
    for (const [volume, endBytes] of [...this.ends].sort(([a], [b]) => a - b)) {
      const start = Math.ceil(totalBytes / grainBytes) * grainBytes;
      starts.set(volume, start);
      totalBytes = start + endBytes;
    }
    return { starts, totalBytes };
  }
}

/** Gives each request a new offset in one address space. */
export function relocate(
  source: Workload,
  offsetOf: (volume: number, offsetBytes: number, lengthBytes: number) => number,
): Workload {
  return mapBatches(source, () => ({ size, op, offsetBytes, lengthBytes, volume }) => {
    for (let index = 0; index < size; index++) {
      offsetBytes[index] = op[index] === Op.flush ? 0 : offsetOf(volume[index], offsetBytes[index], lengthBytes[index]);
    }
    volume.fill(0);
  });
}

export function changedOnTheWay(): never {
  throw new WorkloadError('the trace changed while it was being read');
}

/** Packs the touched regions together in address order, which keeps offsets within blocks and sequential runs. */
export function compact(source: Workload, { regions }: Survey, regionBytes: number, startBytes: number): Workload {
  const { keys, volumes } = regions;
  const order = Int32Array.from({ length: regions.size }, (_, index) => index).sort(
    (a, b) => volumes[a] - volumes[b] || keys[a] - keys[b],
  );
  const ranks = new Int32Array(regions.size);
  for (const [rank, index] of order.entries()) ranks[index] = rank;
  return relocate(source, (volume, offsetBytes) => {
    const region = Math.floor(offsetBytes / regionBytes);
    return (
      startBytes + offsetBytes + ((ranks[regions.find(volume, region)] ?? changedOnTheWay()) - region) * regionBytes
    );
  });
}

/** Folds each volume into an equal slice of the range. A request across the end of its slice is moved back whole. */
export function wrap(
  source: Workload,
  survey: Survey,
  range: Range,
  { pageBytes, blockBytes }: { pageBytes: number; blockBytes: number },
): Workload {
  const volumes = [...survey.ends.keys()].sort((a, b) => a - b);
  const share = range.sizeBytes / volumes.length;
  const sliceBytes = volumes.length === 1 ? share : share - (share % (share >= blockBytes ? blockBytes : pageBytes));
  if (sliceBytes < Math.max(1, survey.longestBytes)) {
    throw new WorkloadError(
      `wrapped, each of its ${volumes.length} volume(s) gets ${formatBytes(sliceBytes)}, less than its longest request, ${formatBytes(survey.longestBytes)}`,
    );
  }
  const starts = new Map(volumes.map((volume, index) => [volume, range.startBytes + index * sliceBytes]));
  return relocate(source, (volume, offsetBytes, lengthBytes) => {
    const folded = offsetBytes % sliceBytes;
    const overBytes = Math.max(0, folded + lengthBytes - sliceBytes);
    return (
      (starts.get(volume) ?? changedOnTheWay()) + Math.max(0, folded - Math.ceil(overBytes / pageBytes) * pageBytes)
    );
  });
}
