// What one run of fio reports, whether it printed JSON or text.

/** The requests of one op, or of all under `unified_rw_reporting`. */
export interface Side {
  iops: number;
  runtimeMs: number;
  meanBytes: number | undefined;
  meanUs: number | undefined;
  p99Us: number | undefined;
}

/** A job, or a group of them under `group_reporting`. */
export interface Entry {
  name: string;
  group: number | undefined;
  /** Those of the global sections, then its own. */
  options: [string, string][];
  /** Whether `rw` is its own option, which the other jobs of its group need not share. */
  hasOwnPattern?: boolean;
  /** Why its options cannot be trusted. */
  obstacle: string | undefined;
  hasError: boolean;
  /** On the wall clock. Only later versions give it. */
  startMs: number | undefined;
  /** How many jobs its figures are of, where the output shows that. */
  jobs: number | undefined;
  /** The share of its requests that were issued at depths from 1, 2, 4 and so on up to 64. */
  depthShares: number[] | undefined;
  read: Side | undefined;
  write: Side | undefined;
  mixed: Side | undefined;
}

export interface FioRun {
  entries: Entry[];
  /** The requests that each block device served. */
  disks: { name: string; requests: number }[];
  /** Whether all the options are known. Text has only a few, unless its command line is there too. */
  showsOptions: boolean;
}
