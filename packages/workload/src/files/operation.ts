import { WorkloadError } from '../errors.js';
import { shown } from '../pack.js';
import { MAX_REQUEST_BYTES } from '../request.js';
import { formatBytes } from '../units.js';

/** How long a file's data will live, in the words of Linux's write hints. */
export type Lifetime = 'short' | 'medium' | 'long' | 'extreme';

/** The longest-lived data shares stream 0 with data that has no hint, and with whatever filled the drive. */
export const STREAM_OF_LIFETIME: Readonly<Record<Lifetime, number>> = { short: 1, medium: 2, long: 3, extreme: 0 };

interface Span {
  file: string;
  offsetBytes: number;
  lengthBytes: number;
}

/**
 * What an application asks of a file system. A file that is used without a `create` is taken to be on the drive already.
 */
export type FileOperation = { timeNs?: number } & (
  | /** A new, empty file. It replaces any of that name. */
  { op: 'create'; file: string; hint?: Lifetime | undefined }
  /** The file's first `lengthBytes` are on the drive from before the run. It costs no request. */
  | { op: 'exists'; file: string; lengthBytes: number; hint?: Lifetime | undefined }
  /** The lifetime of what is written to the file from now on. */
  | { op: 'hint'; file: string; hint: Lifetime | undefined }
  /**
   * `userBytes` is how much of the user's own data this write stores for the first time. Give it on every write, 0 too,
   * and results have the application's amplification. `direct` passes the page cache by, as O_DIRECT does.
   */
  | ({ op: 'write'; userBytes?: number; direct?: boolean } & Span)
  | ({ op: 'read'; direct?: boolean } & Span)
  /** fsync, or with `dataOnly` fdatasync. With no file, it syncs them all. */
  | { op: 'sync'; file?: string; dataOnly?: boolean }
  /** Sends dirty pages to the drive with no flush, as sync_file_range does. */
  | ({ op: 'writeback' } & Span)
  | { op: 'truncate'; file: string; lengthBytes: number }
  /** Reserves space, as fallocate does. */
  | ({ op: 'allocate' } & Span)
  /** Punches a hole. */
  | ({ op: 'deallocate' } & Span)
  /** It replaces any file that has the new name. */
  | { op: 'rename'; file: string; to: string }
  | { op: 'delete'; file: string }
);

const SPAN = ['offsetBytes', 'lengthBytes'];
/** The counts of bytes that each operation must have. */
const AMOUNTS: Record<FileOperation['op'], readonly string[]> = {
  create: [],
  exists: ['lengthBytes'],
  hint: [],
  write: SPAN,
  read: SPAN,
  sync: [],
  writeback: SPAN,
  truncate: ['lengthBytes'],
  allocate: SPAN,
  deallocate: SPAN,
  rename: [],
  delete: [],
};

/** Tells a file operation from a request. */
export function isFileOperation(item: unknown): item is FileOperation {
  const { op, file } = (item ?? {}) as Record<string, unknown>;
  return op === 'read' || op === 'write' ? file !== undefined : Object.hasOwn(AMOUNTS, String(op));
}

const isName = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isAmount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

function faultOf(item: Record<string, unknown>): string | undefined {
  const { op, file, to, hint, userBytes = 0, timeNs = 0 } = item;
  if (!Object.hasOwn(AMOUNTS, String(op))) return `it needs an op (${Object.keys(AMOUNTS).join(', ')})`;
  if (!isName(file) && !(op === 'sync' && file === undefined)) return 'it needs the name of a `file`';
  if (op === 'rename' && !isName(to)) return 'it needs the new name, in `to`';
  const missing = AMOUNTS[op as FileOperation['op']].find((key) => !isAmount(item[key]));
  if (missing || !isAmount(userBytes)) return `it needs a whole ${missing ?? 'userBytes'}, from 0`;
  if ((op === 'read' || op === 'write') && (item.lengthBytes as number) > MAX_REQUEST_BYTES)
    return `it is longer than the limit, ${formatBytes(MAX_REQUEST_BYTES)}`;
  if (hint !== undefined && !Object.hasOwn(STREAM_OF_LIFETIME, String(hint)))
    return `a hint is one of ${Object.keys(STREAM_OF_LIFETIME).join(', ')}`;
  return Number.isFinite(timeNs) && (timeNs as number) >= 0 ? undefined : 'timeNs is a number of nanoseconds, from 0';
}

/** Operations from people's own code, each checked. */
export function* checkedOperations(name: string, items: Iterable<unknown>): Generator<FileOperation> {
  let count = 0;
  for (const item of items) {
    count++;
    const fault = faultOf((item ?? {}) as Record<string, unknown>);
    if (fault) throw new WorkloadError(`${name}, item ${count}: ${shown(item)} is no file operation: ${fault}`);
    yield item as FileOperation;
  }
}
