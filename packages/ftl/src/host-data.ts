/**
 * A sector's number usually says which write made it. These stand for contents that an FTL may misjudge, and fill a
 * whole page. The numbers after `record` are further copies of the FTL's own records.
 */
export const FILLS = { zeros: 0, ones: 0xffff_ffff, repeated: 0x2000_0000, record: 0x2000_0001 } as const;
export type Fill = keyof typeof FILLS;

/** How many different records a run may copy. */
export const RECORDS = 64;

export const isRecord = (stamp: number): boolean => stamp >= FILLS.record && stamp < FILLS.record + RECORDS;

export function fillOf(stamp: number): Fill | undefined {
  if (stamp === FILLS.zeros) return 'zeros';
  if (stamp === FILLS.ones) return 'ones';
  if (stamp === FILLS.repeated) return 'repeated';
  return isRecord(stamp) ? 'record' : undefined;
}

export const FILL_TEXT: Record<Fill, string> = {
  zeros: 'zeros',
  ones: 'all 0xFF',
  repeated: 'the same data as other pages',
  record: "a copy of the FTL's own latest record",
};
