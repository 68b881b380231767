import { Op, type Workload } from '@flashlab/workload';

export const PAGE_BYTES = 4096;
/** Past this many page accesses, a sample of the pages is followed, as SHARDS does (Waldspurger et al., 2015). */
const MAX_ACCESSES = 2 ** 21;
const GROWTH_POINTS = 64;

export interface Locality {
  /** The share of page accesses that miss an LRU cache of each size. */
  missRatios: number[];
  /** The footprint in bytes, after each 64th of the requests. */
  growth: number[];
}

function isFollowed(page: number, oneIn: number): boolean {
  const once = Math.imul(page ^ (page >>> 15), 0x2c1b3c6d);
  return (Math.imul(once ^ (once >>> 13), 0x297a2d39) >>> 8) % oneIn === 0;
}

/** Mattson's stack distances, from a Fenwick tree that marks the last access to each page. */
class Stack {
  private readonly lastAt = new Map<number, number>();
  private readonly marks: Int32Array;
  private now = 0;

  constructor(accesses: number) {
    this.marks = new Int32Array(accesses + 1);
  }

  get pages(): number {
    return this.lastAt.size;
  }

  /** The least cache, in pages, in which this access would hit. */
  access(page: number): number {
    const last = this.lastAt.get(page);
    let distance = Number.POSITIVE_INFINITY;
    if (last !== undefined) {
      distance = this.pages + 1;
      for (let at = last; at > 0; at -= at & -at) distance -= this.marks[at];
      this.mark(last, -1);
    }
    this.lastAt.set(page, ++this.now);
    this.mark(this.now, 1);
    return distance;
  }

  private mark(from: number, change: number): void {
    for (let at = from; at < this.marks.length; at += at & -at) this.marks[at] += change;
  }
}

/** Visits each page that is read or written, and returns the number of requests. */
function eachPage(workload: Workload, visit: (page: number, request: number) => void): number {
  let request = 0;
  for (const { size, op, offsetBytes, lengthBytes, volume } of workload.batches()) {
    for (let index = 0; index < size; index++, request++) {
      if ((op[index] !== Op.read && op[index] !== Op.write) || lengthBytes[index] === 0) continue;
      const end = (offsetBytes[index] + lengthBytes[index]) / PAGE_BYTES;
      for (let page = Math.floor(offsetBytes[index] / PAGE_BYTES); page < end; page++)
        visit(page + volume[index] * (2 ** 40 + 1), request);
    }
  }
  return request;
}

export function localityOf(workload: Workload, cacheBytes: readonly number[]): Locality {
  let [accesses, followed] = [0, 0];
  const requests = eachPage(workload, () => accesses++);
  const oneIn = Math.max(1, Math.ceil(accesses / MAX_ACCESSES));
  eachPage(workload, (page) => isFollowed(page, oneIn) && followed++);
  const stack = new Stack(followed);
  const misses = cacheBytes.map(() => 0);
  const growth = new Array(GROWTH_POINTS).fill(0);
  eachPage(workload, (page, request) => {
    if (!isFollowed(page, oneIn)) return;
    const neededBytes = (1 + (stack.access(page) - 1) * oneIn) * PAGE_BYTES;
    for (let at = 0; at < misses.length && cacheBytes[at] < neededBytes; at++) misses[at]++;
    growth[Math.floor((GROWTH_POINTS * request) / requests)] = stack.pages * oneIn * PAGE_BYTES;
  });
  for (let at = 1; at < GROWTH_POINTS; at++) growth[at] ||= growth[at - 1];
  // Dividing by the expected size of the sample, not its real size, corrects for a hot page that falls in or out of it.
  return { missRatios: misses.map((count) => Math.min(1, (count * oneIn) / Math.max(1, accesses))), growth };
}
