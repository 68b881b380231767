import type { Invariant, Violation } from '../../violation.js';
import { isTimeout } from './watchdog.js';

export interface Failure {
  invariant: Invariant;
  detail: string;
  /** From 1. It is 0 while the FTL is created, and one past the last in the closing read of the whole drive. */
  operation: number;
  /** From 1, in a repeat. */
  round?: number;
  /** The FTL's own calls that threw or broke a rule, innermost first, as `collect (/home/my-ftl.js:48:17)`. */
  stack?: string[];
  /** More lines to show, such as the last flash operations. */
  evidence?: string[];
  /** The logical page that was wrong, and where its data was programmed, moved and erased. */
  page?: number;
  history?: string[];
  /** A torn page had a part in it, and those may be kinder on a real chip. */
  harsh?: boolean;
  /** The case does not replay the same way twice. */
  unsteady?: boolean;
}

const MAX_FRAMES = 4;

// By name, since a user's module may bring its own copy of these packages.
export const isError = (error: unknown, name: string): boolean => (error as Error | undefined)?.name === name;

function framesOf(error: unknown): string[] {
  const stack = (error as Error | undefined)?.stack;
  const lines = typeof stack === 'string' ? stack.split('\n') : [];
  return lines.flatMap((line) => /^\s+at (.*)/.exec(line)?.[1].replace('file://', '') ?? []);
}

/** The folder of the fuzz kit, or of the bundle that holds it. */
const HERE = /([^(]*[/\\])[^/\\]*$/.exec(framesOf(new Error())[0] ?? '')?.[1].replace(/engine[/\\]$/, '');
const OURS = /[/\\](nand[/\\](src|dist)[/\\]|ftl[/\\](src|dist)[/\\](sector-device|schemes)\.)|\bnode:|^evalmachine/;

/** The calls between the place of the error and the fuzzer, but for those within the NAND. */
function stackOf(error: unknown): { stack?: string[] } {
  const isOurs = (frame: string): boolean => OURS.test(frame) || (HERE !== undefined && frame.includes(HERE));
  const frames = framesOf(error).filter((frame) => /:\d+\)?$/.test(frame));
  const theirs = frames.slice(
    Math.max(
      0,
      frames.findIndex((frame) => !isOurs(frame)),
    ),
  );
  const end = theirs.findIndex(isOurs);
  const stack = [...new Set(end < 0 ? theirs : theirs.slice(0, end))].slice(0, MAX_FRAMES);
  return stack.length > 0 ? { stack } : {};
}

/** The FTL's functions in a trace, as `collect (my-ftl.js:48)`. */
export const callersOf = (trace: Error): string[] =>
  (stackOf(trace).stack ?? []).map((frame) => frame.replace(/[^(]*[/\\]/, '').replace(/(:\d+):\d+/, '$1'));

function textOf(error: unknown): string {
  try {
    return String(error);
  } catch {
    return 'something that is no error';
  }
}

/** @param method the FTL's, which was called last */
export function causeOf(error: unknown, method: string): Omit<Failure, 'operation'> {
  if (isError(error, 'Violation')) {
    const { invariant, detail, page, evidence, frames } = error as Violation & {
      evidence?: string[];
      frames?: string[];
    };
    const cause: Omit<Failure, 'operation'> = { invariant, detail };
    if (page !== undefined) cause.page = page;
    if (evidence) cause.evidence = evidence;
    if (frames?.length) cause.stack = frames;
    return invariant === 'bounded work' && !frames ? { ...cause, ...stackOf(error) } : cause;
  }
  if (isTimeout(error))
    return { invariant: 'termination', detail: `expected the FTL to return, found its \`${method}\` still running` };
  if (isError(error, 'NandError'))
    return { invariant: "NAND's rules", detail: (error as Error).message, ...stackOf(error) };
  return { invariant: 'no exception', detail: `the FTL threw ${textOf(error)}`, ...stackOf(error) };
}
