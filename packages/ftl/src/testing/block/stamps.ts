// A stamp is the number that stands for a sector's data: the sector's key plus the count of its page's writes. So it
// says where it came from, with no log of writes.
const STAMP_BASE = 2 ** 30;
const STAMP_MASK = STAMP_BASE - 1;
/** 2^30 over the golden ratio, which keeps the keys as far apart as can be. */
const KEY_STEP = 0x278d_de6d;
export const stampOf = (sector: number, nth: number): number =>
  STAMP_BASE | ((Math.imul(sector + 1, KEY_STEP) + nth) & STAMP_MASK);

/** The write of its page that would give a sector this stamp, or 0. */
export const nthOf = (sector: number, stamp: number): number =>
  stamp >>> 30 === 1 ? (stamp - Math.imul(sector + 1, KEY_STEP)) & STAMP_MASK : 0;

export function hashOf(stamps: Uint32Array, first: number, count: number): number {
  let hash = 0x811c_9dc5;
  for (let at = first; at < first + count; at++) {
    hash = Math.imul(hash ^ stamps[at], 0x85eb_ca6b);
    hash ^= hash >>> 15;
  }
  return hash >>> 0;
}
