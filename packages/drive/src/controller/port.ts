import type { Command } from '../command/command.js';

export const FOREVER = Number.POSITIVE_INFINITY;

/** Takes commands, and gives them back as they complete. */
export interface Port {
  /** Nothing completes before this time, unless more is submitted. Infinity at rest. */
  readonly quietUntilNs: number;
  submit(command: Command): void;
  /** Runs flash work that is no request, and reports it with the command. */
  background(work: () => void, command: Command): void;
  /** The next to complete no later than `untilNs`. With none, time moves to `untilNs`, if that is finite. */
  advance(untilNs: number): Command | undefined;
}
