import type { Payload } from '@flashlab/nand';
import { bytesOf, SECTOR_BYTES } from '@flashlab/workload';
import type { Backend } from '../backend/backend.js';
import type { Sectors } from '../backend/fault-schedule.js';
import type { Command } from './command.js';
import type { Jobs } from './jobs.js';

export type WriteBufferCounts = {
  pagesAccepted: number;
  /** Writes to a page that was dirty already, which cost no further program. */
  pagesCoalesced: number;
  pagesReadFromBuffer: number;
  /** Writes that found the buffer full. */
  stalls: number;
};

export const noBufferCounts = (): WriteBufferCounts => ({
  pagesAccepted: 0,
  pagesCoalesced: 0,
  pagesReadFromBuffer: 0,
  stalls: 0,
});

/** What differs between a block drive and a zoned one: the meaning of all commands but reads, and the write buffer. */
export interface CommandSet {
  readonly bufferCounts: WriteBufferCounts;
  /** Written by the host, and not yet programmed. */
  readonly bufferedBytes: number;
  /** Whether the FTL has been given every write. */
  readonly isClean: boolean;
  /** Whether any flash work of its own is under way. */
  readonly isBusy: boolean;
  /** The controller has fetched the command, and has yet to decode it. */
  fetched?(command: Command): void;
  /** Any command but a read, once it has been decoded. */
  execute(command: Command): void;
  /** Call it within a job: what the buffer lacks is read from flash. */
  read(sector: number, count: number): Payload | undefined;
  /** Gives the FTL every write. */
  destageAll?(): void;
  /** Power has failed, and then the FTL has recovered. */
  lose?(): void;
  restore?(): void;
  /** Ends the commands that wait for their turns. */
  abort(): void;
}

/** The rest of the controller, as a command set sees it. */
export interface CommandContext {
  readonly backend: Backend;
  readonly sectors: Sectors;
  readonly jobs: Jobs;
  /** Whether anything needs to hear of `entering` sectors. */
  readonly watchesData: boolean;
  /** These sectors of the write are entering the drive. Returns their data, if the NAND keeps any. */
  entering(command: Command, sector: number, count: number): Payload | undefined;
  /** These sectors are being trimmed or reset. */
  leaving(sector: number, count: number): void;
  /** Runs a call of the FTL. Returns false if power failed within it, and the FTL has recovered. */
  attempt(call: () => void): boolean;
  /** Closes the open job, with whose end the command completes. */
  finishWithJob(command: Command): void;
  finish(command: Command): void;
  /** Some of the buffer's data has reached the flash. */
  readonly onProgrammed: (() => void) | undefined;
}

export interface BufferShape {
  pages: number;
  /** The oldest dirty pages above this many go to flash. */
  dirtyPages: number;
  /** The most pages that the FTL may keep back in its program buffers. */
  heldBackPages: number;
  sectorsPerPage: number;
  /** Pages that came in a row go out as one request, up to a multiple of this. Block-mapped schemes depend on it. */
  runPages: number;
  powerProtected: boolean;
}

export function bufferShapeOf({ plan, nand, ftl }: Backend): BufferShape | undefined {
  const { scenario, pageBytes, heldBackPages } = plan;
  if (!scenario.writeBuffer) return undefined;
  const { size, watermark, powerProtected = false } = scenario.writeBuffer;
  const pages = Math.floor(bytesOf(size) / pageBytes);
  return {
    pages,
    dirtyPages: Math.floor(pages * watermark),
    heldBackPages,
    sectorsPerPage: pageBytes / SECTOR_BYTES,
    // On superblocks a run holds its room until the last of its programs, so only an FTL that asks for runs gets them.
    runPages: ftl.layer && !ftl.finishRequest ? 1 : (ftl.layer ?? nand).geometry.pagesPerBlock,
    powerProtected,
  };
}
