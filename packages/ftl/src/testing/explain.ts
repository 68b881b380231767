import { describeOperation, type FuzzCase } from './case.js';
import type { Failure } from './run-case.js';

/** The drive, the numbered operations, and what went wrong at which. */
export function explainFinding(
  { drive, options, operations }: FuzzCase,
  { invariant, detail, operation }: Failure,
): string {
  const { channels, diesPerChannel, blocksPerDie, pagesPerBlock, sectorsPerPage, logicalPages, programOrder } = drive;
  const places = ['while the FTL was created', ...operations.map((_, index) => `at operation ${index + 1}`)];
  return [
    `Drive: ${channels * diesPerChannel} die(s) of ${blocksPerDie} blocks of ${pagesPerBlock} page(s) of ${sectorsPerPage} sector(s); ${logicalPages} logical page(s); program order ${programOrder}`,
    `Options: ${JSON.stringify(options)}`,
    ...operations.map((each, index) => `${String(index + 1).padStart(4)}. ${describeOperation(each, sectorsPerPage)}`),
    `Broken ${places[operation] ?? 'when every sector was read back at the end'}: ${invariant}`,
    `  ${detail}`,
  ].join('\n');
}
