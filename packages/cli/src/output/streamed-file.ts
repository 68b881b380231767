import { closeSync, openSync, realpathSync, renameSync, rmSync, writeSync } from 'node:fs';
import { fileError, statOf } from '@flashlab/study/files';

const CHUNK_CHARS = 2 ** 16;
const STDOUT = 1;

/** `writeOutput` for a caller that cannot wait, such as a running simulation. `-` is standard output. */
export class StreamedFile {
  private readonly descriptor: number;
  /** Absent for standard output, a device or a named pipe, which must be written and not replaced. */
  private readonly names: { temporary: string; target: string } | undefined;
  private pending = '';
  private isOpen: boolean;

  constructor(private readonly path: string) {
    const existing = statOf(path);
    const target = existing?.isFile() ? realpathSync(path) : path;
    const replaces = path !== '-' && (existing?.isFile() ?? true);
    this.names = replaces ? { temporary: `${target}.${process.pid}.tmp`, target } : undefined;
    this.isOpen = path !== '-';
    this.descriptor = this.isOpen
      ? this.named(() => openSync(this.names?.temporary ?? path, 'w', existing?.mode))
      : STDOUT;
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= CHUNK_CHARS) this.flush();
  }

  finish(): void {
    const { names } = this;
    this.flush();
    this.close();
    if (names) this.named(() => renameSync(names.temporary, names.target));
  }

  abandon(): void {
    this.close();
    if (this.names) rmSync(this.names.temporary, { force: true });
  }

  private close(): void {
    if (this.isOpen) closeSync(this.descriptor);
    this.isOpen = false;
  }

  private flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    for (let written = 0; written < bytes.length; ) {
      try {
        written += writeSync(this.descriptor, bytes, written);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        // A full pipe: its reader is slower than the simulation.
        if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
        else throw code === 'EPIPE' ? error : fileError(this.path, error);
      }
    }
  }

  private named<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw fileError(this.path, error);
    }
  }
}
