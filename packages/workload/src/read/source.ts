import type { FileSource } from '../files/mount.js';
import type { FileSystemSettings } from '../files/options.js';
import type { Collector } from './collector.js';
import type { Parser, TextFormat } from './format.js';
import type { Input } from './input.js';
import type { ReaderOptions } from './options.js';

/** A recognised trace, text or binary. */
export interface TraceSource extends Omit<Parser, 'start'> {
  name: string;
  format: string;
  takes: TextFormat['takes'];
  /** Of a log of file operations: those, and the file system that the user chose for them. */
  recording?: { source: FileSource; settings: FileSystemSettings };
  /** Yields the share read whenever the collector is full. `last` promises that no further pass follows. */
  read(collector: Collector, last: boolean): Iterable<number>;
}

/** An entry of the table of formats that are not rows of fields: binary ones, and strace's. */
export interface BinaryFormat extends Pick<TextFormat, 'name' | 'summary' | 'takes'> {
  fits(opening: Uint8Array): boolean;
  /** Only a blktrace capture has more than one file. */
  open(files: readonly Input[], options: ReaderOptions): Omit<TraceSource, 'name' | 'format' | 'takes'>;
}
