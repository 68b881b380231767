import { Op, Origin, type RequestBatch } from '../request.js';

/** What was done to files, and what the file system made of it. */
export interface FileTotals {
  /** The user's own data that the application stored. Null if it does not say, as in a strace log. */
  userBytes: number | null;
  /** To files. A write counts when it leaves the page cache, whether for the drive or with its deleted file. */
  bytesWritten: number;
  bytesRead: number;
  syncs: number;
  /** What the file system wrote to the drive: in all, and of that for its journal and its log's cleaner. */
  drive: { bytesWritten: number; journalBytes: number; cleanerBytes: number };
  /** Bytes that a layer wrote, for each byte that it was given. Null where one of the two is unknown, or nothing. */
  amplification: { application: number | null; fileSystem: number | null };
}

const ratio = (written: number, given: number): number | null => (given > 0 ? written / given : null);

/** Adds up the work on files that requests complete. */
export class FileMeter {
  private userBytes = 0;
  private bytesWritten = 0;
  private bytesRead = 0;
  private syncs = 0;
  private readonly writtenByOrigin = new Float64Array(Object.keys(Origin).length);
  private sawFiles = false;

  /** Counts the requests from `from` up to `to`. */
  add({ files, op, lengthBytes }: RequestBatch, from: number, to: number): void {
    if (!files) return;
    for (let index = from; index < to; index++) {
      if (files.origin[index] === Origin.none) continue;
      this.sawFiles = true;
      this.userBytes += files.userBytes[index];
      this.bytesWritten += files.bytesWritten[index];
      this.bytesRead += files.bytesRead[index];
      this.syncs += files.syncs[index];
      if (op[index] === Op.write) this.writtenByOrigin[files.origin[index]] += lengthBytes[index];
    }
  }

  /** Undefined if no request came from a file system. */
  totals(): FileTotals | undefined {
    if (!this.sawFiles) return undefined;
    const { userBytes, bytesWritten, bytesRead, syncs, writtenByOrigin } = this;
    const journalBytes = writtenByOrigin[Origin.journal];
    const cleanerBytes = writtenByOrigin[Origin.cleaner];
    const driveBytes = writtenByOrigin[Origin.file] + journalBytes + cleanerBytes;
    return {
      userBytes: Number.isNaN(userBytes) ? null : userBytes,
      bytesWritten,
      bytesRead,
      syncs,
      drive: { bytesWritten: driveBytes, journalBytes, cleanerBytes },
      amplification: { application: ratio(bytesWritten, userBytes), fileSystem: ratio(driveBytes, bytesWritten) },
    };
  }
}
