import * as z from 'zod';
import { WorkloadError } from './errors.js';
import { Op, Origin } from './request.js';
import { bytesOf, type Size, volumeSchema } from './units.js';
import { Workload } from './workload.js';

export const lengthFields = {
  requests: z.int().min(1).optional().describe('the length, in requests'),
  volume: volumeSchema.optional().describe('the length, in bytes of all requests or in capacities such as 10x'),
};

/** The one of the two that was not asked for is Infinity. */
export interface Length {
  requests: number;
  bytes: number;
}

export const ENDLESS: Length = { requests: Number.POSITIVE_INFINITY, bytes: Number.POSITIVE_INFINITY };

export function lengthOf(
  { requests, volume }: { requests?: number; volume?: Size },
  capacityBytes: number,
): Length | undefined {
  if (requests !== undefined && volume !== undefined) throw new WorkloadError('give `requests` or `volume`, not both');
  if (requests !== undefined) return { ...ENDLESS, requests };
  if (volume === undefined) return undefined;
  const bytes = bytesOf(volume, capacityBytes);
  if (bytes === 0) throw new WorkloadError(`a volume of ${volume} holds no request`);
  return { ...ENDLESS, bytes };
}

/**
 * Ends the workload with the request that reaches the length. Of a file system's requests a volume counts the writes,
 * as its reads and trims are not the user's choice; or the reads, if they go on that long with no write.
 */
export function limit(source: Workload, length: Length): Workload {
  return new Workload(function* (warn) {
    let { requests, bytes } = length;
    let readSinceWrite = 0;
    for (const batch of source.batches(warn)) {
      batch.size = Math.min(batch.size, requests);
      if (Number.isFinite(bytes) && batch.files) {
        let size = 0;
        for (; size < batch.size && bytes > 0; size++) {
          const lengthBytes = batch.lengthBytes[size];
          if (batch.files.origin[size] === Origin.none || batch.op[size] === Op.write) {
            bytes -= lengthBytes;
            readSinceWrite = 0;
          } else if (batch.op[size] === Op.read) readSinceWrite += lengthBytes;
          if (readSinceWrite >= length.bytes) bytes = 0;
        }
        batch.size = size;
      } else if (Number.isFinite(bytes)) {
        let size = 0;
        while (size < batch.size && bytes > 0) bytes -= batch.lengthBytes[size++];
        batch.size = size;
      }
      requests -= batch.size;
      const left = Number.isFinite(requests) ? requests / length.requests : bytes / length.bytes;
      batch.progress = Math.min(1, 1 - left);
      yield batch;
      if (requests <= 0 || bytes <= 0) return;
    }
  }, source.hasTimes);
}
