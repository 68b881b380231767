// Turns whatever stopped a module into a finding in its author's terms.
import { type Invariant, Violation } from '../violation.js';
import type { Build, Program } from './program.js';
import type { Frame } from './source-map.js';

const TRAPS: [RegExp, string][] = [
  [/memory access out of bounds|index out of bounds/i, "it used a pointer outside the module's memory"],
  [/by zero/i, 'it divided by zero'],
  [/signature|null function|table/i, 'it called through a null or wrong function pointer'],
  [/unreachable/i, 'it trapped, by a failed assert, abort() or undefined behaviour'],
  [/call stack|recursion/i, 'stack overflow: its calls nest too deeply'],
];

export type Cause = Pick<Violation, 'invariant' | 'detail'>;

/** Its message holds the evidence too, for a run that has no fuzzer to show it. */
export class FirmwareViolation extends Violation {
  constructor(
    invariant: Invariant,
    detail: string,
    readonly evidence: readonly string[],
    /** The calls under way, if the module says where their lines are. */
    readonly frames: readonly string[],
  ) {
    super(invariant, detail);
    this.message = [this.message, ...frames.map((frame) => `  at ${frame}`), ...evidence].join('\n  ');
  }
}

/** The module's functions in a stack trace, innermost first. Recursion shows once. */
export function framesOf(error: unknown, { sources, importedFunctions }: Program, build: Build): Frame[] {
  const found = [...String((error as Error | undefined)?.stack).matchAll(/wasm-function\[(\d+)\]:(0x[\da-f]+)/g)];
  const frames = found.map(([, index, position]) =>
    sources.frameAt(Number(index), build.originOf(Number(index) - importedFunctions, Number(position))),
  );
  return frames.filter(({ name }, depth) => name !== frames[depth - 1]?.name);
}

/** Undefined for what is no fault of the module's, such as a power cut. */
export function causeOf(error: unknown): Cause | undefined {
  if (error instanceof Violation) return error;
  const { name, message = '' } = error as Partial<Error>;
  if (name === 'NandError') return { invariant: "NAND's rules", detail: message };
  const overflow = (name === 'RangeError' || name === 'InternalError') && /call stack|recursion/.test(message);
  if (name !== 'RuntimeError' && !overflow) {
    return name === undefined
      ? { invariant: 'no trap', detail: 'it threw an exception that nothing caught' }
      : undefined;
  }
  return {
    invariant: 'no trap',
    detail: TRAPS.find(([pattern]) => pattern.test(message))?.[1] ?? `it trapped: ${message}`,
  };
}
