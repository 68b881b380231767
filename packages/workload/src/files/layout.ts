import type { Inode } from './inode.js';

/** Thrown by a layout that is full. Whoever walks the workload turns it into an error that names a size. */
export class NoSpace extends Error {}

/** Decides where blocks go, and sends the requests that follow from that. Ranges are in blocks of the file. */
export interface Layout {
  /** The blocks that files can fill without crowding it. */
  readonly roomBlocks: number;
  /** How many have been adopted. */
  readonly oldBlocks: number;
  /** Trims what has never been used, as mkfs does, but for room for so many blocks that have yet to be adopted. */
  format(oldBlocks: number): void;
  /** Gives a hole addresses that hold data from before the run. It sends nothing. */
  adopt(file: Inode, first: number, end: number): void;
  reserve(file: Inode, first: number, end: number): void;
  /** Returns whether the file's blocks have new addresses, which is a change of metadata. */
  write(file: Inode, first: number, end: number, origin: number): boolean;
  /** `end` may be Infinity. */
  release(file: Inode, first: number, end: number): void;
}
