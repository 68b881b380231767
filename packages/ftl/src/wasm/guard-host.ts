// The host's side of the guards: it sets their limits, and says which of them tripped.
import { Violation } from '../violation.js';
import { NULL_BYTES } from './body.js';
import { WASM_PAGE_BYTES } from './engine.js';
import type { Cause } from './failures.js';
import { GUARD_GLOBALS, Tripped } from './guards.js';
import { type Budget, MIB } from './limits.js';
import type { ModuleMemory } from './memory.js';
import type { Program } from './program.js';

/** Reaching a global is slow, so steps are granted for this many flash operations at once. */
const GRANT_EVERY = 64;
/** Leaving the module to print takes about as long as this many steps. */
const STEPS_PER_PRINT = 256;

const GLOBALS = [...GUARD_GLOBALS, 'stackPointer'] as const;
type Globals = Record<(typeof GLOBALS)[number], { value: number }>;

export class GuardHost {
  /** In the latest call. */
  flashOperations = 0;
  private readonly globals: Globals;
  private readonly setSteps: (steps: number) => void;
  private stackBytes: number;
  private nullCells = 0;

  constructor(
    exports: Record<string, unknown>,
    private readonly program: Program,
    private readonly memory: ModuleMemory,
    private budget: Budget,
  ) {
    this.globals = Object.fromEntries(GLOBALS.map((name) => [name, exports[`flashlab.${name}`]])) as Globals;
    this.setSteps = exports['flashlab.setSteps'] as GuardHost['setSteps'];
    this.globals.mostPages.value = budget.memoryBytes / WASM_PAGE_BYTES;
    this.stackBytes = program.stack?.top ?? 0;
  }

  /** The size of its memory, as the module sees it. */
  get memoryBytes(): number {
    return this.globals.pages.value * WASM_PAGE_BYTES;
  }

  /** Puts the globals back as they were at the start. */
  rewind(budget: Budget): void {
    const { globals, program } = this;
    this.budget = budget;
    globals.mostPages.value = budget.memoryBytes / WASM_PAGE_BYTES;
    globals.pages.value = program.memories[0].pages;
    globals.tripped.value = 0;
    if (program.stack) globals.stackPointer.value = program.stack.top;
  }

  /**
   * The stack grows down to the static data, or to 0 if it comes first.
   * @param known addresses in the static data, or just past it; the first is certain
   */
  guardStaticData(known: readonly number[]): void {
    const { stack } = this.program;
    const [buffer] = known;
    if (!stack || stack.top <= buffer) return;
    const bottom = known.reduce((highest, each) => (each < stack.top ? Math.max(highest, each) : highest));
    this.globals.stackBottom.value = bottom;
    this.stackBytes = stack.top - bottom;
    if (known.every((address) => address >= NULL_BYTES)) this.nullCells = NULL_BYTES / 8;
  }

  /** Grows the memory as the module itself could, and returns the address of the new pages. */
  grow(pages: number): number {
    const { memoryBytes } = this;
    const wanted = memoryBytes + pages * WASM_PAGE_BYTES;
    if (wanted > this.budget.memoryBytes) throw new Violation('memory limit', this.tooMuch(wanted));
    this.memory.growTo(wanted);
    this.globals.pages.value += pages;
    return memoryBytes;
  }

  beginCall(): void {
    this.flashOperations = 0;
    this.setSteps(this.budget.steps);
  }

  /** In WebAssembly address 0 can be written like any other. */
  endCall(): void {
    const { cells } = this.memory;
    for (let at = 0; at < this.nullCells; at += 4) {
      if (cells[at] === 0 && cells[at + 1] === 0 && cells[at + 2] === 0 && cells[at + 3] === 0) continue;
      const address = this.memory.bytes.findIndex((byte) => byte !== 0);
      throw new Violation('no trap', `it wrote through a null pointer, to address ${address}`);
    }
  }

  flashOperation(): void {
    const { flashOperations, stepsPerFlashOperation } = this.budget;
    if (this.flashOperations >= flashOperations) {
      const detail = `it had not returned after ${flashOperations} flash operations (ftl.workLimit allows more)`;
      throw new Violation('bounded work', detail);
    }
    if (++this.flashOperations % GRANT_EVERY === 0) this.globals.steps.value += GRANT_EVERY * stepsPerFlashOperation;
  }

  print(): void {
    this.globals.steps.value -= STEPS_PER_PRINT;
  }

  tripped(): Cause | undefined {
    const { tripped, operand } = this.globals;
    const { steps } = this.budget;
    if (tripped.value === Tripped.steps) {
      const detail = `an endless loop: it had not returned after ${Math.round(steps)} steps (ftl.workLimit allows more)`;
      return { invariant: 'termination', detail };
    }
    if (tripped.value === Tripped.stack) {
      const detail = `stack overflow: it needed more than its ${Math.round(this.stackBytes / 1024)} KiB of stack`;
      return { invariant: 'no trap', detail };
    }
    if (tripped.value !== Tripped.memory) return undefined;
    return {
      invariant: 'memory limit',
      detail: this.tooMuch(this.memoryBytes + (operand.value >>> 0) * WASM_PAGE_BYTES),
    };
  }

  private tooMuch(bytes: number): string {
    const limit = `the limit is ${this.budget.memoryBytes / MIB} MiB (ftl.memoryMiB raises it)`;
    return `it asked for ${Math.ceil(bytes / MIB)} MiB of memory in all, and ${limit}`;
  }
}
