// The host's side of the probes: it counts basic blocks, and keeps the heap.
import { nextNotable, type TestPort } from '../test-port.js';
import { Heap, type HeapHost } from './heap.js';
import { Hook } from './probes.js';

/** The longest that a counter in the module runs before the host is told. */
const LONGEST_COUNT = 2 ** 30;

/** How often each basic block has run on one NAND. It lasts through power cycles. */
export class BlockCounts {
  private readonly hits: Float64Array;
  /** What each counter in the module was last set to. */
  private readonly granted: Int32Array;

  /** @param positions of the blocks in the module, which name them in a report */
  constructor(
    private readonly positions: readonly number[],
    private readonly port: TestPort,
  ) {
    this.hits = new Float64Array(positions.length);
    this.granted = new Int32Array(positions.length);
  }

  /** The module's counters start at 1 again. */
  restart(): void {
    this.granted.fill(1);
  }

  /** Returns the runs until the next call. */
  expired(block: number): number {
    const { hits, granted, port } = this;
    if (hits[block] === 0) {
      port.reached.add(this.positions[block]);
      port.blocksRun++;
    }
    hits[block] += granted[block];
    granted[block] = port.onCode ? Math.min(LONGEST_COUNT, nextNotable(hits[block]) - hits[block]) : LONGEST_COUNT;
    port.onCode?.(hits[block]);
    return granted[block];
  }
}

/** Answers the probes from one power-on to the next. */
export class ProbeHost {
  readonly heap: Heap;

  constructor(
    private readonly counts: BlockCounts,
    private readonly host: HeapHost,
  ) {
    this.heap = new Heap(host);
  }

  answer(kind: number, a: number, b: number, c: number): number {
    const { heap } = this;
    if (kind === Hook.block) return this.counts.expired(a);
    if (kind === Hook.read || kind === Hook.write) heap.check(a, b, kind === Hook.read ? 'it read' : 'it wrote');
    else if (kind === Hook.copy || kind === Hook.fill) {
      heap.check(a, c, 'it wrote');
      if (kind === Hook.copy) heap.check(b, c, 'it read');
    } else if (kind === Hook.free) heap.free(a);
    else return this.allocate(kind, a, b, c);
    return 0;
  }

  private allocate(kind: number, a: number, b: number, c: number): number {
    const { heap, host } = this;
    if (kind === Hook.malloc) return heap.allocate(a);
    if (kind === Hook.calloc) return heap.allocate(a * b, 0);
    if (kind === Hook.realloc) return heap.reallocate(a, b);
    if (kind === Hook.alignedAlloc) return heap.allocate(b, host.garbage, a);
    if (kind === Hook.usableSize) return heap.sizeOf(a);
    const address = heap.allocate(c, host.garbage, b);
    new DataView(host.memory.bytes.buffer).setUint32(host.memory.check(a, 4, "posix_memalign's result"), address, true);
    return 0;
  }
}
