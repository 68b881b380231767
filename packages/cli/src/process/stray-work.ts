// An FTL may leave work to a promise or a timer. What that work then throws is no failure of ours.
import { warn } from '../output/print.js';

const OUR_FOLDER = new URL('.', import.meta.url).href;

/** Whether a stack has a call that is neither Node's, nor in the program's bundle or a library. */
function passesUserCode(error: unknown): boolean {
  const frames = String((error as Error | undefined)?.stack).match(/^\s+at .*:\d+\)?$/gm) ?? [];
  return frames.some((frame) => !frame.includes(OUR_FOLDER) && !/\bnode:|node_modules/.test(frame));
}

/** From now on, the first such error is a warning, and none ends the program. */
export function outlastStrayWork(): void {
  let warned = false;
  const warnOnce = (what: string, error: unknown): void => {
    if (!warned)
      warn(`${what}: ${error instanceof Error ? error.message : String(error)}. An FTL cannot do async work.`);
    warned = true;
  };
  const onException = (error: unknown): void => {
    if (!passesUserCode(error)) throw error;
    warnOnce('The FTL threw after its call had returned', error);
  };
  process.on('unhandledRejection', (reason) => warnOnce('A promise was rejected that nothing waits for', reason));
  process.on('uncaughtException', onException);
}
