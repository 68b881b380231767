import { setFlagsFromString } from 'node:v8';

/**
 * Lets V8 inline a whole write, from the host down to the NAND, which makes runs about a fifth faster. Only the program
 * does this, never the library, and only once it is loaded: Node's own modules load slower after a change of flags.
 */
export function favourLongRuns(): void {
  setFlagsFromString('--max-inlined-bytecode-size=1000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=8000');
  setFlagsFromString('--max-inlined-bytecode-size-absolute=16000');
}
