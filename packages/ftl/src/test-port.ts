// Between the fuzzer and an FTL that it can see into, as a debugger sees into a controller through its test port.
import type { Payload } from '@flashlab/nand';

/** How much of one function a campaign ran. */
export interface FunctionCoverage {
  name: string;
  /** Absent, like all lines, if the module has no debugging information. */
  file?: string;
  line?: number;
  reached: boolean;
  /** Its lines that have code, and those of them that never ran. */
  lines: number[];
  missedLines: number[];
}

/** A call into firmware, or one out of it, with what the other side did. */
export type Exchange =
  | { kind: 'power on' }
  | { kind: 'call'; name: string; args: number[]; bytes?: Uint8Array }
  | { kind: 'return'; result: number }
  | { kind: 'flash'; name: string; address: number; result?: number; data?: Uint8Array; spare?: Uint8Array };

/** What firmware offers the fuzzer on one NAND. It lasts through power cycles. */
export interface FirmwareView {
  /** For each sector of a programmed page: the number of the host's sector, or 0 for filler. Undefined if it has other bytes. */
  hostSectorsIn(page: number): Payload | undefined;
  /** The functions under way, innermost first, as `collect (ftl.c:48)`. */
  callers(): string[];
  /** The coverage of all runs that shared this port's `reached`. */
  coverage(): FunctionCoverage[];
  /** The run is over, so its memory may serve another. */
  release(): void;
}

/** The fuzzer makes one for each NAND. */
export interface TestPort {
  /** The byte in the stack and the heap at power-on. */
  readonly garbage: number;
  /** Whether to spend time on where things happened. */
  readonly traces: boolean;
  /** The firmware adds the number of each basic block that runs. */
  readonly reached: Set<number>;
  /** How many different ones have run on this NAND. The firmware counts them. */
  blocksRun: number;
  /** Told how often a basic block has run: the first few times, at each power of two, and around the larger ones. */
  onCode?: ((hits: number) => void) | undefined;
  onExchange?: ((exchange: Exchange) => void) | undefined;
  /** Set if this NAND is a clone of that firmware's. */
  readonly clonedFrom?: FirmwareView | undefined;
  /** The firmware sets this. */
  firmware?: FirmwareView;
}

/** A counter of 7 or 8, 12, 15 or 16, 20 or 24 bits wraps within two of these counts. */
const WRAPS = [2 ** 7, 2 ** 8, 2 ** 10, 2 ** 12, 2 ** 15, 2 ** 16, 2 ** 20, 2 ** 24];

export const isNearWrap = (count: number): boolean => WRAPS.some((wrap) => Math.abs(count - wrap) <= 2);

/** The next count after this one that is worth telling. */
export function nextNotable(count: number): number {
  if (count < 4 || isNearWrap(count + 1)) return count + 1;
  const power = 2 ** (Math.floor(Math.log2(count)) + 1);
  return isNearWrap(power) ? power - 2 : power;
}
