// fio scatters a skew's ranks with a multiplicative hash. Ranks collide, so it touches fewer blocks than its model would.
import { Random, type Seed } from '../../random.js';
import type { Skew } from './options.js';
import { type Draw, ranksOf } from './skews.js';

/** Linux's GOLDEN_RATIO_64, in two words. */
const [GOLDEN_HIGH, GOLDEN_LOW] = [0x61c88646, 0x80b583eb];
const WORD = 2 ** 32;
/** fio sums no more terms of the zeta function than this. */
const ZETA_TERMS = 1e7;
const EXACT_TERMS = 1000;
const BELL_DRAWS = 12;

/** `rank` times the golden ratio, modulo 2^64, and then modulo `count`. It is exact, in pieces of 16 bits or fewer. */
function hashOf(rank: number, count: number): number {
  const [rankHigh, rankLow] = [Math.floor(rank / WORD), rank >>> 0];
  const carry = Math.floor(
    ((rankLow >>> 16) * GOLDEN_LOW + Math.floor(((rankLow & 0xffff) * GOLDEN_LOW) / 2 ** 16)) / 2 ** 16,
  );
  const high = (carry + Math.imul(rankLow, GOLDEN_HIGH) + Math.imul(rankHigh, GOLDEN_LOW)) >>> 0;
  const low = Math.imul(rankLow, GOLDEN_LOW) >>> 0;
  return ((((high % count) * 2 ** 16 + (low >>> 16)) % count) * 2 ** 16 + (low & 0xffff)) % count;
}

/** The first terms are summed, and the rest integrated. */
function zeta(terms: number, exponent: number): number {
  const exact = Math.min(terms, EXACT_TERMS);
  let total = 0;
  for (let term = 1; term <= exact; term++) total += term ** -exponent;
  return total + ((terms + 0.5) ** (1 - exponent) - (exact + 0.5) ** (1 - exponent)) / (1 - exponent);
}

/** The approximation of Gray et al., "Quickly generating billion-record synthetic databases" (1994), which fio uses. */
function grayZipf(count: number, exponent: number): Draw {
  const total = zeta(Math.min(count, ZETA_TERMS), exponent);
  const firstTwo = 1 + 0.5 ** exponent;
  const eta = (1 - (2 / count) ** (1 - exponent)) / (1 - firstTwo / total);
  return (random) => {
    const share = random.fraction();
    if (share * total < firstTwo) return share * total < 1 ? 0 : 1;
    return Math.floor(count * (eta * share - eta + 1) ** (1 / (1 - exponent))) || 0;
  };
}

/** The mean of some uniform draws, blurred by the width. */
function bell(count: number, width: number): Draw {
  const blur = Math.min(Math.ceil(count * width), Math.floor(count / 2));
  return (random) => {
    let total = 0;
    for (let draw = 0; draw < BELL_DRAWS; draw++) total += random.below(count + 1);
    const rank = Math.ceil(total / BELL_DRAWS) + random.below(blur) - Math.floor(blur / 2);
    return Math.max(0, Math.min(count - 1, rank));
  };
}

/** Draws from 0 to `count - 1`. It has its own random numbers, which fio does not start again with each pass. */
export function hashedDraw(skew: Skew, count: number, seed: Seed): () => number {
  const random = new Random(seed, 'skew');
  const isBell = skew.model === 'normal';
  const isGray = skew.model === 'zipf' && skew.exponent !== 1;
  const rank = isBell ? bell(count, skew.width) : isGray ? grayZipf(count, skew.exponent) : ranksOf(skew, count);
  const centre = isBell ? ((skew.centre ?? 0.5) + 0.5) % 1 : (skew.centre ?? random.fraction());
  const turn = Math.floor(centre * count);
  return () => (hashOf(rank(random), count) + turn) % count;
}
