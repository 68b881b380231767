/** The bits from `from` up to `to` of a 32-bit word. Either may lie outside it. */
export function bitsBetween(from: number, to: number): number {
  if (to <= 0 || from >= 32) return 0;
  return (to >= 32 ? -1 : ~(-1 << to)) & (from <= 0 ? -1 : -1 << from);
}

export function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export const lowestBit = (word: number): number => 31 - Math.clz32(word & (-word | 0));

/** Spreads every bit of a 32-bit word over all of them. */
export function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
