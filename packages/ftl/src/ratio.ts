/** Results hold null, never NaN or Infinity. */
export function ratio(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}
