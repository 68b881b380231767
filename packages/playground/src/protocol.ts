// What the page asks of its worker, which runs the real packages, and what it gets back.
import type { Breakdown, RunResult } from '@flashlab/drive';

export type Data = Record<string, unknown>;

export interface OptionField {
  name: string;
  description: string;
  /** Its value in a lesson that does not give one. */
  usual: string | number;
  /** Absent for a whole number. */
  choices?: string[];
}

export interface Catalogue {
  schemes: { name: string; summary: string; options: OptionField[] }[];
  /** `scales` are those that the drive can be shrunk to, and `usualScale` one that runs in a few seconds. `schemes` can run on it. */
  drives: { name: string; summary: string; scales: number[]; usualScale: number }[];
  latencyParts: Record<keyof Breakdown, string>;
}

export interface Lesson {
  /** As the `ftl` key of a scenario. */
  ftls: Data[];
  pagesPerBlock: number;
  logicalBlocks: number;
  startsFull: boolean;
  requests: string;
}

export interface Cost {
  reads: number;
  programs: number;
  copies: number;
  erases: number;
  /** Zero in a fuzz case, which has no clock. */
  seconds: number;
}

/** `used` is for an FTL that does not say which of its pages are valid. */
export const PAGE_STATES = ['erased', 'valid', 'invalid', 'written', 'copied', 'torn', 'used'] as const;
export type PageState = (typeof PAGE_STATES)[number];

/** The flash after one step. */
export interface Frame {
  rules: string[];
  cost: Cost;
  /** By physical page: an index into PAGE_STATES, and the logical page there. Higher ones are the FTL's own. */
  states: Uint8Array;
  contents: Int32Array;
  /** By block. */
  roles: string[];
  erases: Int32Array;
}

/** One FTL's flash after each step. Frame 0 is the start. */
export interface Recording {
  name: string;
  options: Data;
  blocksPerDie: number;
  /** In mapping units, for an FTL that maps less than a page. */
  pagesPerBlock: number;
  frames: Frame[];
  /** Prints the same steps in a terminal. */
  command: string;
}

export interface Replay {
  /** Steps before frame 0. Of a long fuzz case, only the end is shown. */
  skipped: number;
  logicalPages: number;
  /** `pagesWritten` is by the host, with a fraction for a part of a page. */
  steps: { short: string; text: string; pagesWritten: number }[];
  recordings: Recording[];
  /** Of a fuzz case. `step` is where it failed, if it did. */
  verdict?: { text: string; detail: string; step?: number };
}

/** Each job's input and output. `ownFtl` is the user's module. */
export interface Jobs {
  catalogue: [Data, Catalogue];
  lesson: [{ lesson: Lesson; ownFtl?: File | undefined }, Replay];
  fuzzCase: [{ file: File; ownFtl?: File | undefined }, Replay];
  experiment: [{ scenario: Data; traces: File[] }, RunResult];
}

export type Job<Kind extends keyof Jobs = keyof Jobs> = { kind: Kind; input: Jobs[Kind][0] };

export interface Progress {
  stage: 'precondition' | 'run';
  /** NaN when it is unknown. */
  share: number;
}

export type Message = { progress: Progress } | { output: unknown } | { error: string };
