// Says what a running module does: to whoever follows it step by step, and in a finding.
import type { ChipShape } from '../ftl.js';
import type { TestPort } from '../test-port.js';
import type { Invariant } from '../violation.js';
import type { Chip } from './chip.js';
import { callText, Evidence, printable } from './evidence.js';
import { type Cause, FirmwareViolation, framesOf } from './failures.js';
import type { Limits } from './limits.js';
import type { ModuleMemory } from './memory.js';
import type { BlockCounts } from './probe-host.js';
import type { Build, Program } from './program.js';
import { type Frame, frameText } from './source-map.js';

const SHOWN_FRAMES = 6;
/** Of one call, only so many flash operations are traced, since it may never end. */
const MOST_TRACED = 250;

export interface Surroundings {
  shape: ChipShape;
  limits: Limits;
  sectorBytes: number;
  /** Absent when only the capacity is asked. */
  chip?: Chip;
  /** Under the fuzzer. */
  testing?: { port: TestPort; counts: BlockCounts } | undefined;
  explain?: ((sentence: string) => void) | undefined;
}

/** From one power-on to the next. */
export class Tracer {
  readonly evidence: Evidence;
  readonly onExchange: TestPort['onExchange'];
  private readonly tracesCalls: boolean;

  constructor(
    private readonly program: Program,
    private readonly build: Build,
    private readonly memory: ModuleMemory,
    private readonly around: Surroundings,
  ) {
    this.evidence = around.chip?.evidence ?? new Evidence();
    this.onExchange = around.testing?.port.onExchange;
    this.tracesCalls = around.explain !== undefined || around.testing?.port.traces === true;
  }

  /** The module's own functions that are under way, innermost first. */
  callers(trace: unknown = new Error()): string[] {
    return framesOf(trace, this.program, this.build).flatMap((frame) =>
      frame.isLibrary ? [] : frameText(frame, true),
    );
  }

  printed(bytes: Uint8Array): void {
    this.evidence.print(bytes);
    if (!this.around.explain) return;
    const text = printable(new TextDecoder().decode(bytes.subarray(0, 1024))).trim();
    if (text) this.around.explain(`It prints: ${text}`);
  }

  /** The call's nth flash operation has returned. A read has filled `length` bytes at `data`, and the OOB at `spare`. */
  flashDone(nth: number, result: number, data: number, length: number, spare: number): void {
    if (this.tracesCalls && nth <= MOST_TRACED) this.tell(new Error());
    if (!this.onExchange) return;
    const { action: name, address } = this.evidence.latest;
    const part = (at: number, size: number): Uint8Array | undefined =>
      at && result >= 0 ? this.memory.bytes.slice(at >>> 0, (at >>> 0) + size) : undefined;
    const oob = part(spare, this.around.shape.spareBytes);
    this.onExchange({ kind: 'flash', name, address, result, data: part(data, length), spare: oob });
  }

  /** An error has ended a call. Returns the finding that it makes, or else the error. */
  stopped(error: unknown, cause: Cause | undefined): unknown {
    const { evidence } = this;
    const { name } = error as Error;
    if (name === 'PowerLoss') evidence.latest.outcome = 'power failed';
    if (name === 'PowerLoss' || name === 'NandError') {
      if (this.tracesCalls) this.tell(error);
      this.onExchange?.({ kind: 'flash', name: evidence.latest.action, address: evidence.latest.address });
    }
    if (!cause) return error;
    const frames = framesOf(error, this.program, this.build);
    const own = frames.filter(({ isLibrary }) => !isLibrary);
    const hasLines = own.some(({ line }) => line);
    evidence.stack = hasLines ? [] : frames.map((frame) => frame.name);
    const culprit = own[0]?.name ?? evidence.call;
    const within = culprit === evidence.call ? '' : `${culprit}, during `;
    const detail = `in ${within}${callText(evidence.call, evidence.callPage)}: ${cause.detail}`;
    return this.violation(cause.invariant, detail, hasLines ? own.slice(0, SHOWN_FRAMES) : []);
  }

  violation(invariant: Invariant, detail: string, frames: readonly Frame[] = []): FirmwareViolation {
    const { chip, shape } = this.around;
    const asked = `Asked about ${shape.dies * shape.blocksPerDie} blocks of ${shape.pagesPerBlock} pages of ${shape.pageBytes} bytes`;
    const lines = chip ? this.evidence.lines(chip.nand.geometry) : [asked, ...this.evidence.lines()];
    const places = frames.map((frame) => frameText(frame));
    return new FirmwareViolation(invariant, detail, lines, places);
  }

  /** Gives the latest flash operation its caller, and explains it with all the C functions in the trace. */
  private tell(trace: unknown): void {
    const { explain, chip, testing } = this.around;
    const { latest } = this.evidence;
    const callers = this.callers(trace);
    if (testing?.port.traces && callers[0]?.endsWith(')')) latest.caller = callers[0];
    if (chip) explain?.(`${latest.describe(chip.nand.geometry)}, in ${callers.join(' < ')}`);
  }
}
