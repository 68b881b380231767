import { closeSync, openSync, readSync, realpathSync, rmSync, writeSync } from 'node:fs';
import { fileError, statOf, writeOutput } from '@flashlab/study/files';

const CHUNK_CHARS = 2 ** 16;
const COPY_BYTES = 2 ** 20;
const STDOUT = 1;

/**
 * `writeOutput` for a caller that cannot wait, such as a running simulation. `-` is standard output.
 * No handler of Ctrl-C can run meanwhile, so the text goes to a file with no name, which the system removes by itself.
 */
export class StreamedFile {
  private readonly descriptor: number;
  /** False for standard output, a device or a named pipe, which must be written and not replaced. */
  private readonly replaces: boolean;
  private pending = '';

  constructor(private readonly path: string) {
    const existing = statOf(path);
    this.replaces = path !== '-' && (existing?.isFile() ?? true);
    try {
      if (this.replaces) this.descriptor = openUnnamed(existing ? realpathSync(path) : path);
      else this.descriptor = path === '-' ? STDOUT : openSync(path, 'w');
    } catch (error) {
      throw fileError(path, error);
    }
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= CHUNK_CHARS) this.flush();
  }

  /** Gives the file its name. Call `close` afterwards, or in its place. */
  async finish(): Promise<void> {
    this.flush();
    if (!this.replaces) return;
    await writeOutput(this.path, this.chunks());
  }

  close(): void {
    if (this.descriptor !== STDOUT) closeSync(this.descriptor);
  }

  private async *chunks(): AsyncIterable<Uint8Array> {
    const chunk = new Uint8Array(COPY_BYTES);
    for (let at = 0, length = 1; length > 0; at += length) {
      length = readSync(this.descriptor, chunk, 0, COPY_BYTES, at);
      yield chunk.subarray(0, length);
    }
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
}

/** Beside the target, since the system's temporary folder may be in RAM. */
function openUnnamed(target: string): number {
  const name = `${target}.${process.pid}.part`;
  const descriptor = openSync(name, 'w+');
  rmSync(name);
  return descriptor;
}
