import { Violation } from '../violation.js';
import { WASM_PAGE_BYTES } from './engine.js';

export interface Source {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

/** A module's memory. Views of it go stale when it grows, so take them afresh after any of its code has run. */
export class ModuleMemory {
  /** Under the fuzzer: it throws if a range strays out of its block. */
  heap: { check(address: number, length: number, who: string): void } | undefined = undefined;
  private source: Source = { buffer: new ArrayBuffer(0), grow: () => 0 };
  private byteView = new Uint8Array(0);
  private cellView = new Float64Array(0);

  attach(source: Source): void {
    this.source = source;
  }

  growTo(bytes: number): void {
    if (bytes > this.bytes.length) this.source.grow((bytes - this.bytes.length) / WASM_PAGE_BYTES);
  }

  get bytes(): Uint8Array {
    // Growth empties the old views.
    if (this.byteView.length === 0) this.byteView = new Uint8Array(this.source.buffer);
    return this.byteView;
  }

  get cells(): Float64Array {
    if (this.cellView.length === 0) this.cellView = new Float64Array(this.source.buffer);
    return this.cellView;
  }

  /** Returns the pointer as an address, if `length` bytes from it lie within the memory. */
  check(pointer: number, length: number, what: string): number {
    const address = pointer >>> 0;
    const size = this.bytes.length;
    this.heap?.check(address, length, what);
    if (address + length <= size) return address;
    throw new Violation(
      'no trap',
      `${what} is a pointer outside the module's memory: ${length} bytes at 0x${address.toString(16)}, of 0x${size.toString(16)}`,
    );
  }

  /** A C string, cut short if it has no end. */
  text(pointer: number): string {
    const bytes = this.bytes.subarray(pointer >>> 0, (pointer >>> 0) + 200);
    return new TextDecoder().decode(bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : undefined));
  }
}
