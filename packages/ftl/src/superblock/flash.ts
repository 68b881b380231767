import type { Nand } from '@flashlab/nand';

/** What a NAND and a `SuperblockLayer` have in common: all that a log-structured scheme, or a checker, asks of either. */
export type Flash = Pick<
  Nand,
  | 'geometry'
  | 'counts'
  | 'eraseCounts'
  | 'keepsPayloads'
  | 'read'
  | 'program'
  | 'copyPages'
  | 'erase'
  | 'markBad'
  | 'stateOf'
  | 'spareOf'
  | 'payloadOf'
  | 'serialOf'
  | 'versionOf'
  | 'writePointOf'
>;
