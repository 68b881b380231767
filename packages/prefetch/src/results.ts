export class Counts {
  reads = 0;
  readHits = 0;
  unitHits = 0;
  unitMisses = 0;
  unitsPrefetched = 0;
  unitsPrefetchedInBackground = 0;
  prefetchedUnitsUsed = 0;
  evictionsBeforeUse = 0;
}

export interface PrefetchResults {
  reads: number;
  /** Requested units that were in the buffer or on their way, over all requested units. */
  hitRatio: number | null;
  /** Reads that needed no fetch, over all reads. */
  readHitRatio: number | null;
  unitsPrefetched: number;
  /** The share of those that no request waited for. */
  backgroundRatio: number | null;
  /** Prefetched units that were then read, over all prefetched units. */
  accuracy: number | null;
  /** The misses that prefetching removed, over those and the ones left. */
  coverage: number | null;
  /** Prefetched, and never read. */
  bytesWasted: number;
  evictionsBeforeUse: number;
}

const ratio = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);

export function resultsOf(counts: Counts, unitBytes: number): PrefetchResults {
  const { reads, unitHits, unitMisses, unitsPrefetched, prefetchedUnitsUsed: used } = counts;
  return {
    reads,
    hitRatio: ratio(unitHits, unitHits + unitMisses),
    readHitRatio: ratio(counts.readHits, reads),
    unitsPrefetched,
    backgroundRatio: ratio(counts.unitsPrefetchedInBackground, unitsPrefetched),
    accuracy: ratio(used, unitsPrefetched),
    coverage: ratio(used, used + unitMisses),
    bytesWasted: (unitsPrefetched - used) * unitBytes,
    evictionsBeforeUse: counts.evictionsBeforeUse,
  };
}
