// A module in memory, and the calls into it and out of it.
import { FtlConfigError } from '../errors.js';
import type { Exchange } from '../test-port.js';
import { type Invariant, Violation } from '../violation.js';
import type { Chip } from './chip.js';
import { engine, WASM_PAGE_BYTES } from './engine.js';
import { callText, printable } from './evidence.js';
import { causeOf } from './failures.js';
import { GuardHost } from './guard-host.js';
import { driveFields, importsFor } from './imports.js';
import { budgetFor, MIB } from './limits.js';
import { ModuleMemory, type Source } from './memory.js';
import { type BlockCounts, ProbeHost } from './probe-host.js';
import { BRIDGE } from './probes.js';
import type { Build, ExportName, Program } from './program.js';
import { type Surroundings, Tracer } from './tracer.js';

export const MAX_PAGE_BYTES = 65536;
const HEADER_VERSION = 1;
/** `flashlab_buffer` holds the drive in this many bytes, and then a page. */
const DRIVE_BYTES = 1024;
const STACK_FRAMES = 32;
/** Up to this size, clearing a memory is quicker than getting a new one. */
const MAX_REUSED_BYTES = 4 * MIB;
/** Under the fuzzer a memory starts with this room for a heap, and serves other runs only if it has needed no more. */
const HEAP_ROOM_BYTES = 2 * WASM_PAGE_BYTES;

type Call = (a?: number, b?: number, c?: number) => number;

export class Instance {
  readonly memory = new ModuleMemory();
  /** The addresses of the drive's description and of the page that is passed. */
  drive = 0;
  page = 0;
  tracer: Tracer;
  private readonly exports: Record<string, unknown>;
  /** The memory before any code ran, less the zeros at its end. Absent if the module cannot be used again. */
  private readonly image: Uint8Array | undefined;
  private readonly build: Build;
  private readonly guards: GuardHost;
  private probes: ProbeHost | undefined;
  /** The counts that the module's counters are running for. */
  private counts: BlockCounts | undefined;
  private dataEnd: number | undefined;
  private mayUseFlash = false;

  /** Starts the module, in the memory of one that is no longer needed if that is quicker. */
  static start(program: Program, around: Surroundings, old: Instance | undefined): Instance {
    const neededMiB = Math.ceil((program.memories[0].pages * WASM_PAGE_BYTES) / MIB);
    if (neededMiB > around.limits.memoryMiB) {
      const limit = `the limit is ${around.limits.memoryMiB} MiB; ftl.memoryMiB raises it`;
      throw new FtlConfigError(`${program.name}: needs ${neededMiB} MiB of memory to start, and ${limit}`);
    }
    const instance = old?.rewind(around) ? old : new Instance(program, around);
    instance.boot();
    return instance;
  }

  private constructor(
    private readonly program: Program,
    private around: Surroundings,
  ) {
    this.build = around.testing ? program.probed() : program.guarded;
    this.tracer = new Tracer(program, this.build, this.memory, around);
    this.exports = this.instantiate();
    this.memory.attach(this.exports.memory as Source);
    if (around.testing) this.connectProbes();
    this.guards = new GuardHost(this.exports, program, this.memory, budgetFor(around.shape, around.limits));
    const { bytes } = this.memory;
    this.image = program.isPlain && bytes.length <= MAX_REUSED_BYTES ? bytes.slice(0, program.dataEnd) : undefined;
  }

  get memoryBytes(): number {
    return this.guards.memoryBytes;
  }

  /** Whether another run would find it just as a new one. */
  get isPristine(): boolean {
    return (
      this.image !== undefined &&
      this.memory.bytes.length === this.program.memories[0].pages * WASM_PAGE_BYTES + HEAP_ROOM_BYTES
    );
  }

  /** In the latest call. */
  get usedFlash(): boolean {
    return this.guards.flashOperations > 0;
  }

  has(name: ExportName): boolean {
    return this.program.exports.has(name);
  }

  sectorBytes(pageBytes: number): number {
    const bytes = this.has('ftl_sector_bytes') ? this.call('ftl_sector_bytes', -1, pageBytes) >>> 0 : pageBytes;
    // A page that is smaller than its sectors is one more drive that it declines.
    if (bytes > 0 && bytes % 512 === 0) return pageBytes % bytes === 0 ? bytes : 0;
    return this.refuse(`ftl_sector_bytes returned ${bytes}, which is no multiple of 512`);
  }

  capacity(): number {
    this.describeDrive(0);
    return this.call('ftl_capacity', -1, this.drive) >>> 0;
  }

  open(logicalPages: number, blank: boolean): number {
    this.describeDrive(logicalPages);
    this.mayUseFlash = true;
    return this.call('ftl_open', -1, this.drive, Number(blank));
  }

  /** @param page the logical page that the call is about, for messages */
  call(name: ExportName, page: number = -1, a: number = 0, b: number = 0, c: number = 0): number {
    const { evidence, onExchange } = this.tracer;
    evidence.call = name;
    evidence.callPage = page;
    this.guards.beginCall();
    onExchange?.(this.exchangeFor(name, [a, b, c]));
    const { stackTraceLimit } = Error;
    // Setting it costs as much as a short call, and the fuzzer has done so already.
    const isShallow = stackTraceLimit < STACK_FRAMES;
    if (isShallow) Error.stackTraceLimit = STACK_FRAMES;
    try {
      const result = (this.exports[name] as Call)(a, b, c);
      onExchange?.({ kind: 'return', result });
      this.guards.endCall();
      return result;
    } catch (error) {
      throw this.tracer.stopped(error, this.guards.tripped() ?? causeOf(error));
    } finally {
      if (isShallow) Error.stackTraceLimit = stackTraceLimit;
    }
  }

  /** A finding about the call that has just returned. */
  fail(invariant: Invariant, what: string): never {
    const { call, callPage } = this.tracer.evidence;
    throw this.tracer.violation(invariant, `${callText(call, callPage)} ${what}`);
  }

  failWithStatus(status: number): never {
    if (status > 0) this.fail('the contract', `returned ${status}, which is neither FLASHLAB_OK nor a negative error`);
    const { call, callPage } = this.tracer.evidence;
    const pointer = this.has('ftl_error_text') ? this.call('ftl_error_text', -1, status) : 0;
    Object.assign(this.tracer.evidence, { call, callPage });
    this.fail(
      'no error returned',
      `returned error ${status}${pointer ? ` (${printable(this.memory.text(pointer))})` : ''}`,
    );
  }

  private rewind(around: Surroundings): boolean {
    const { image, memory } = this;
    if (!image || memory.bytes.length > MAX_REUSED_BYTES) return false;
    memory.bytes.fill(0, image.length).set(image);
    this.around = around;
    this.tracer = new Tracer(this.program, this.build, memory, around);
    this.guards.rewind(budgetFor(around.shape, around.limits));
    this.mayUseFlash = false;
    return true;
  }

  private boot(): void {
    this.startProbes();
    if (this.page === 0) this.findBuffer();
    this.spoilStack();
    this.tracer.onExchange?.({ kind: 'power on' });
    if (this.has('_initialize')) this.call('_initialize');
  }

  private findBuffer(): void {
    const version = this.call('flashlab_version');
    if (version !== HEADER_VERSION) {
      this.refuse(`was built with version ${version} of flashlab.h, and this flashlab knows version ${HEADER_VERSION}`);
    }
    this.drive = this.call('flashlab_buffer') >>> 0;
    this.page = this.drive + DRIVE_BYTES;
    if (this.drive % 8 !== 0 || this.page + MAX_PAGE_BYTES > this.memoryBytes) {
      this.refuse('has a flashlab_buffer that is not the one in flashlab.h');
    }
    // Where the header does not say where the static data ends, the addresses that the code uses come close.
    const known = this.has('flashlab_data_end') ? [this.call('flashlab_data_end') >>> 0] : [];
    this.guards.guardStaticData([this.drive, this.page + MAX_PAGE_BYTES, ...this.program.staticAddresses, ...known]);
    this.dataEnd = known[0];
  }

  /** Static data stays zero, as C promises. The stack lies between that and its top, or from 0 if it comes first. */
  private spoilStack(): void {
    const { dataEnd } = this;
    const { stack } = this.program;
    const garbage = this.around.testing?.port.garbage;
    if (!stack || !garbage || dataEnd === undefined) return;
    this.memory.bytes.fill(garbage, stack.top > this.drive ? dataEnd : 0, stack.top);
  }

  private connectProbes(): void {
    const hook = (kind: number, a: number, b: number, c: number): number =>
      (this.probes as ProbeHost).answer(kind, a >>> 0, b >>> 0, c >>> 0);
    const bridge = new engine.Instance(new engine.Module(BRIDGE), { host: { hook } });
    (this.exports['flashlab.hooks'] as { set(index: number, value: unknown): void }).set(0, bridge.exports.hook);
    this.memory.growTo(this.memory.bytes.length + HEAP_ROOM_BYTES);
  }

  private startProbes(): void {
    if (!this.around.testing) return;
    const { port, counts } = this.around.testing;
    if (counts !== this.counts) {
      this.counts = counts;
      counts.restart();
      (this.exports['flashlab.resetCounters'] as Call)();
    }
    this.probes = new ProbeHost(counts, {
      memory: this.memory,
      garbage: port.garbage,
      grow: (pages) => this.guards.grow(pages),
      caller: () => (port.traces ? this.tracer.callers()[0] : undefined),
    });
    this.memory.heap = this.probes.heap;
  }

  private instantiate(): Record<string, unknown> {
    const imports = importsFor(this.program, {
      memory: this.memory,
      admit: () => this.admit(),
      done: (result, data, length, spare) => {
        this.tracer.flashDone(this.guards.flashOperations, result, data, length, spare);
        return result;
      },
      print: (bytes) => {
        this.guards.print();
        this.tracer.printed(bytes);
      },
    });
    try {
      return new engine.Instance(this.build.compiled, imports).exports;
    } catch (error) {
      return this.refuse(`does not start: ${(error as Error).message}`);
    }
  }

  /** Admits one more flash operation. */
  private admit(): Chip {
    if (!this.mayUseFlash) throw new Violation('the contract', 'it used the flash before ftl_open');
    this.guards.flashOperation();
    return this.around.chip as Chip;
  }

  private exchangeFor(name: ExportName, args: number[]): Exchange {
    const [address, size] =
      name === 'ftl_write' ? [this.page, this.around.chip?.host.unitBytes] : [this.drive, DRIVE_BYTES];
    const passes = name === 'ftl_write' || name === 'ftl_open' || name === 'ftl_capacity';
    return {
      kind: 'call',
      name,
      args,
      bytes: passes ? this.memory.bytes.slice(address, address + Number(size)) : undefined,
    };
  }

  private describeDrive(logicalPages: number): void {
    const fields = driveFields(this.around.shape, logicalPages, this.around.sectorBytes);
    new Uint32Array(this.memory.bytes.buffer, this.drive).set([4 * (1 + fields.length), ...fields]);
  }

  private refuse(why: string): never {
    throw new FtlConfigError(`${this.program.name}: ${why}`);
  }
}
