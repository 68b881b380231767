import { readFileSync } from 'node:fs';
import { FAULTS } from '@flashlab/ftl';
import {
  type Extent,
  explainFinding,
  type Failure,
  type Finding,
  type FuzzCase,
  type FuzzFault,
  type FuzzReport,
  stepsOf,
} from '@flashlab/ftl/testing';
import { CHIP_FAULTS } from '@flashlab/nand';
import type { CampaignResult } from '@flashlab/study';
import { statOf } from '@flashlab/study/files';
import { linesOf, number, tableText, words } from '@flashlab/study/text';
import { formatBytes } from '@flashlab/workload';
import { nearPath, printCoverage } from './coverage.js';
import { print, warn } from './print.js';

type SavedReport = CampaignResult['results'][number];

const MAX_SOURCE_LINE = 120;
const EXTENTS: Record<keyof Extent, string> = {
  dies: 'dies',
  blocks: 'blocks',
  pagesPerBlock: 'pages a\nblock',
  pageBytes: 'page',
  pages: 'pages',
  pagesCollected: 'pages,\nwith GC',
  writes: 'writes',
  erasesOfABlock: 'erases of\na block',
  readsOfABlock: 'reads of\na block',
  powerCycles: 'power\ncycles',
};

/** The frame with a short path, and the line of source that it names. */
function withSource(frame: string, quote: boolean): string {
  const [, before, file, line, after] = /^(.*?\(|)([^(].*?):(\d+)((?::\d+)?\)?)$/.exec(frame) ?? [];
  const path = file && [file, unescape(file)].find((each) => statOf(each)?.isFile());
  if (!path) return frame;
  const source = quote ? readFileSync(path, 'utf8').split('\n')[Number(line) - 1]?.trim() : undefined;
  const shown = source && source.length > MAX_SOURCE_LINE ? `${source.slice(0, MAX_SOURCE_LINE)}...` : source;
  const quoted = shown ? `\n      ${line} | ${shown}` : '';
  return `${before}${nearPath(path)}:${line}${after}${quoted}`;
}

export function findingText(fuzzCase: FuzzCase, failure: Failure): string {
  const stack = failure.stack?.map((frame, index) => withSource(frame, index === 0));
  return explainFinding(fuzzCase, { ...failure, ...(stack && { stack }) });
}

function printResults(reports: readonly FuzzReport[]): void {
  const reached = ({ reached: counts }: FuzzReport): string =>
    Object.entries(counts)
      .filter(([, count]) => count > 0)
      .map(([name, count]) => `${words(name)} ${number(count)}`)
      .join(', ') || 'nothing';
  const rows = reports.map((each) => [
    each.scheme,
    each.finding ? 'FAILED' : 'ok',
    ...[each.runs, each.operations, each.runsWithoutErase].map((count) => number(count)),
    reached(each),
  ]);
  const head = ['FTL', 'result', 'runs', 'operations', 'runs with\nno erase', 'reached'];
  print(tableText({ head, rows }, [null, null, null, null, null, 56]));
}

function printReach(reports: readonly FuzzReport[]): void {
  const keys = Object.keys(EXTENTS) as (keyof Extent)[];
  const rows = reports.flatMap(({ scheme, reach }) =>
    Object.entries(reach).map(([kind, { runs, most }], index) => [
      index === 0 ? scheme : '',
      kind,
      number(runs),
      ...keys.map((key) => (key === 'pageBytes' ? formatBytes(most[key]) : number(most[key]))),
    ]),
  );
  print('\nHow far each kind of run reached: the most in any one run');
  print(tableText({ head: ['FTL', 'kind', 'runs', ...Object.values(EXTENTS)], rows }));
}

function printFinding({ scheme, seed, savedAs }: SavedReport, finding: Finding): void {
  const [lines, steps] = [linesOf(finding), stepsOf(finding.case.operations)];
  const size = `${number(lines)}${steps > lines ? ` (${number(steps)} with repeats)` : ''}`;
  const more = finding.unfinished && !finding.unsteady ? ' More --shrink-time may make it smaller.' : '';
  const shrunk =
    lines < finding.originalOperations
      ? `; shrunk from ${number(finding.originalOperations)} operations to ${size}`
      : '';
  print(`\n${scheme} failed in run ${finding.run} of seed ${seed}${shrunk}.${more}`);
  print(findingText(finding.case, finding));
  print(`Saved as ${savedAs}. Rerun it with \`fuzz --replay\`, or see each step with \`run --explain\`.`);
}

export function printReports(reports: readonly SavedReport[]): void {
  printResults(reports);
  printReach(reports);
  for (const { scheme, coverage, finding } of reports) if (coverage && !finding) printCoverage(scheme, coverage);
  print(`\nseed ${reports[0].seed}`);
  for (const [faults, same] of groupedByFaults(reports)) print(`faults of ${same.join(', ')}: ${faults}`);
  if (reports.some(({ finding }) => !finding)) printUntried(reports);
  for (const report of reports) if (report.finding) printFinding(report, report.finding);
}

/** A pass says nothing of the faults that no FTL was given. */
function printUntried(reports: readonly FuzzReport[]): void {
  const untried = ([...FAULTS, ...CHIP_FAULTS] as const).filter((fault) =>
    reports.every(({ faults }) => !faults.includes(fault)),
  );
  const hint = untried.some((fault) => fault === 'garbled')
    ? " (--chip slc or --chip mlc adds a real chip's faults)"
    : '';
  if (untried.length > 0) print(`not tried: ${untried.join(', ')}${hint}`);
}

function groupedByFaults(reports: readonly FuzzReport[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const { scheme, faults } of reports) {
    const key = faults.join(', ') || 'none';
    groups.set(key, [...(groups.get(key) ?? []), scheme]);
  }
  return groups;
}

/** Where a report counts each kind of fault. */
const COUNTS: Record<FuzzFault, string> = {
  restart: 'restarts',
  cut: 'powerCuts',
  torn: 'powerCuts',
  'bad-blocks': 'factoryBadBlocks',
  'grown-bad-blocks': 'grownBadBlocks',
  'half-erased': 'half-erased cuts',
  'blank-torn': 'blank-torn cuts',
  weak: 'weak cuts',
  'bit-flips': 'runsWithBitFlips',
  'read-disturb': 'runsWithReadDisturb',
  'paired-pages': 'paired-pages cuts',
  garbled: 'garbled cuts',
  unreadable: 'unreadablePages',
};

/** Warns of what a campaign that passed did not test. */
export function warnOfGaps(
  { scheme, finding, reached, faults }: SavedReport,
  { durableTrims }: { durableTrims?: boolean },
): void {
  if (finding) return;
  if (!reached.erases)
    warn(`${scheme} never erased a block, so no collection or merge was tested. Try more --operations.`);
  if (durableTrims && !reached.powerCuts && !reached.restarts)
    warn(`${scheme} never lost power, so --durable-trims had no effect.`);
  const missed = faults.filter((fault) => !reached[COUNTS[fault]]);
  if (missed.length > 0)
    warn(
      `${scheme} met no fault of the kind ${missed.join(' or ')}. It needs more runs, or for bad blocks more spare.`,
    );
}
