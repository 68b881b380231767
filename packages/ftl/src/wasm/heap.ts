// The fuzzer's malloc. Each block lies between redzones and starts as garbage, and a freed one rests before it is reused.
import { Violation } from '../violation.js';
import { WASM_PAGE_BYTES } from './engine.js';
import type { ModuleMemory } from './memory.js';

/** Fills the redzones and freed blocks. */
export const REDZONE_BYTE = 0xfb;

const ALIGNMENT = 16;
const REDZONE = { before: 32, least: 32, most: 1024 };
/** Of each size, freed blocks rest until there are more than this many, or they take more than this much. */
const RESTING = { blocks: 8, bytes: 2 ** 18 };

interface Block {
  /** With its redzones. */
  readonly start: number;
  readonly end: number;
  address: number;
  size: number;
  freed: boolean;
  /** Where it was allocated, if that is being traced. */
  origin: string | undefined;
}

export interface HeapHost {
  memory: ModuleMemory;
  garbage: number;
  /** Adds pages to the memory, and returns their address. */
  grow(pages: number): number;
  caller(): string | undefined;
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

export class Heap {
  /** In order of address. */
  private readonly blocks: Block[] = [];
  private readonly resting = new Map<number, Block[]>();
  private next = 0;
  private limit = 0;

  constructor(private readonly host: HeapHost) {}

  allocate(size: number, fill: number = this.host.garbage, alignment: number = ALIGNMENT): number {
    const after = Math.max(REDZONE.least, Math.min(REDZONE.most, size));
    const needed = REDZONE.before + Math.max(0, alignment - ALIGNMENT) + size + after;
    // Sizes go in eighths of a power of two, so that a freed block fits a later request.
    const length = roundUp(needed, Math.max(ALIGNMENT, 2 ** (Math.floor(Math.log2(needed)) - 3)));
    const resting = this.resting.get(length) ?? [];
    const hasRested = resting.length > RESTING.blocks || resting.length * length > RESTING.bytes;
    const block = hasRested ? (resting.shift() as Block) : this.extend(length);
    block.address = roundUp(block.start + REDZONE.before, Math.max(ALIGNMENT, alignment));
    block.size = size;
    block.freed = false;
    block.origin = this.host.caller();
    const { bytes } = this.host.memory;
    bytes.fill(REDZONE_BYTE, block.start, block.address).fill(REDZONE_BYTE, block.address + size, block.end);
    bytes.fill(fill, block.address, block.address + size);
    return block.address;
  }

  free(address: number): void {
    if (address === 0) return;
    const block = this.owned(address, 'free');
    block.freed = true;
    this.host.memory.bytes.fill(REDZONE_BYTE, address, address + block.size);
    const length = block.end - block.start;
    if (!this.resting.has(length)) this.resting.set(length, []);
    this.resting.get(length)?.push(block);
  }

  reallocate(address: number, size: number): number {
    const kept = address === 0 ? 0 : Math.min(size, this.owned(address, 'realloc').size);
    const moved = this.allocate(size);
    this.host.memory.bytes.copyWithin(moved, address, address + kept);
    this.free(address);
    return moved;
  }

  sizeOf(address: number): number {
    return address === 0 ? 0 : this.owned(address, 'malloc_usable_size').size;
  }

  /** @param who such as `it wrote` or the name of an argument, for the message */
  check(address: number, length: number, who: string): void {
    const block = length > 0 ? this.blockAt(address) : undefined;
    if (!block || (!block.freed && address >= block.address && address + length <= block.address + block.size)) return;
    const offset = address - block.address;
    const mistake = block.freed ? 'use after free' : `heap ${offset < 0 ? 'underrun' : 'overrun'}`;
    const bytes = length > 1 ? `bytes ${offset} to ${offset + length - 1}` : `byte ${offset}`;
    throw new Violation(
      'no trap',
      `${mistake}: ${who}${who.startsWith('it ') ? '' : ' is'} ${bytes} of ${describe(block)}`,
    );
  }

  private owned(address: number, call: string): Block {
    const block = this.blockAt(address);
    if (block?.address === address && !block.freed) return block;
    const what =
      block?.address === address
        ? `${describe(block)}, which was already freed`
        : 'a pointer that malloc did not return';
    throw new Violation('no trap', `it called ${call} on ${what}`);
  }

  private extend(length: number): Block {
    if (this.next + length > this.limit) {
      const pages = Math.ceil(length / WASM_PAGE_BYTES);
      const address = this.host.grow(pages);
      if (address !== this.limit) this.next = address;
      this.limit = address + pages * WASM_PAGE_BYTES;
    }
    const block = { start: this.next, end: this.next + length, address: 0, size: 0, freed: false, origin: undefined };
    this.next += length;
    this.blocks.push(block);
    return block;
  }

  private blockAt(address: number): Block | undefined {
    const { blocks } = this;
    let [low, high] = [0, blocks.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (blocks[middle].end <= address) low = middle + 1;
      else high = middle;
    }
    return low < blocks.length && blocks[low].start <= address ? blocks[low] : undefined;
  }
}

const describe = ({ size, origin }: Block): string =>
  `a block of ${size} bytes${origin ? ` that was allocated in ${origin}` : ''}`;
