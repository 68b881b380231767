import type { FunctionCoverage } from '../../test-port.js';
import type { FuzzCase, FuzzFault } from './case.js';
import type { Failure } from './failure.js';
import type { Outcome } from './run-case.js';
import { KINDS, type Kind } from './schedule.js';

export interface Finding extends Failure {
  run: number;
  kind: Kind;
  /** The smallest failing case found. */
  case: FuzzCase;
  /** How many the failing run had carried out. */
  originalOperations: number;
  /** Shrinking ran out of time, or was given none. */
  unfinished?: boolean;
}

/** The most that any one run had. */
export interface Extent {
  dies: number;
  blocks: number;
  pagesPerBlock: number;
  pageBytes: number;
  pages: number;
  /** The pages of a drive on which a block was also erased. */
  pagesCollected: number;
  writes: number;
  erasesOfABlock: number;
  /** Between two erases. */
  readsOfABlock: number;
  powerCycles: number;
}

export interface Reach {
  runs: number;
  operations: number;
  most: Extent;
}

export interface FuzzReport {
  scheme: string;
  seed: number;
  runs: number;
  /** With every round of a repeat. */
  operations: number;
  /** Runs that erased no block, and so exercised no collection or merge. */
  runsWithoutErase: number;
  /** Runs that were ended early, for time. */
  runsCutShort: number;
  /** The kinds that it could inject. */
  faults: FuzzFault[];
  reached: Record<string, number>;
  /** How far each kind of run went. */
  reach: Partial<Record<Kind, Reach>>;
  /** For firmware: each of its functions. */
  coverage?: FunctionCoverage[];
  /** The campaign ends at its first. */
  finding?: Finding;
}

export function reachOf({ bench, steps }: Outcome): Reach {
  const { nand, monitor, writes, powerCycles } = bench;
  const { dies, blocks, pagesPerBlock, pageBytes, pages } = nand.geometry;
  const erasesOfABlock = nand.eraseCounts.reduce((most, count) => Math.max(most, count), 0);
  const drive = { dies, blocks, pagesPerBlock, pageBytes, pages, pagesCollected: erasesOfABlock > 0 ? pages : 0 };
  const age = { writes, erasesOfABlock, readsOfABlock: monitor.mostReadsOfABlock, powerCycles };
  return { runs: 1, operations: steps, most: { ...drive, ...age } };
}

function joined<Table extends object>(one: Table, other: Table, join: (a: number, b: number) => number): Table {
  const table = { ...one } as Record<string, number>;
  for (const [name, count] of Object.entries(other)) table[name] = join(table[name] ?? 0, count);
  return table as Table;
}

function joinReach(one: Reach | undefined, other: Reach | undefined): Reach | undefined {
  if (!one || !other) return one ?? other;
  const most = joined(one.most, other.most, Math.max);
  return { runs: one.runs + other.runs, operations: one.operations + other.operations, most };
}

function joinCoverage(one: FunctionCoverage[] = [], other: FunctionCoverage[] = one): FunctionCoverage[] {
  return other.map((each, index) => {
    const { reached, missedLines } = one[index] ?? each;
    const missed = each.missedLines.filter((line) => missedLines.includes(line));
    return { ...each, reached: reached || each.reached, missedLines: missed };
  });
}

/** The report of a campaign that was split, from an earlier part and the next. Nothing counts after a finding. */
export function joinReports(total: FuzzReport, part: FuzzReport): FuzzReport {
  if (total.finding) return total;
  const reach = KINDS.map((kind) => [kind, joinReach(total.reach[kind], part.reach[kind])]);
  return {
    ...part,
    runs: total.runs + part.runs,
    operations: total.operations + part.operations,
    runsWithoutErase: total.runsWithoutErase + part.runsWithoutErase,
    runsCutShort: total.runsCutShort + part.runsCutShort,
    reached: joined(total.reached, part.reached, (a, b) => a + b),
    reach: Object.fromEntries(reach.filter(([, each]) => each)),
    ...((total.coverage ?? part.coverage) && { coverage: joinCoverage(total.coverage, part.coverage) }),
  };
}
