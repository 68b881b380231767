import { FILL_TEXT } from '../../host-data.js';
import {
  type Cut,
  diesOf,
  type Fail,
  type FuzzCase,
  faultsIn,
  type Operation,
  type Repeat,
  unitOf,
  type ZoneStep,
} from './case.js';
import type { Failure } from './failure.js';

/** A longer list is shown by its two ends. */
const MAX_LINES = 60;
const SIMPLE = {
  idle: 'the drive is idle',
  mergeAll: 'merge all log blocks',
  flush: 'flush',
  fade: 'time passes, and weak pages fade',
};

export const grouped = (count: number): string => count.toLocaleString('en-US');

const describeLate = (late = 0): string => (late > 0 ? `; nothing is read back for ${late} step(s)` : '');

function describeCut({ after, again, clean, of, early, rested, effects = [], late }: Cut): string {
  const block = rested ? ` of a block that has rested through ${grouped(rested)} others` : '';
  const from = rested === undefined ? '' : `, counted from the next erase${block}`;
  const start = early ? ' of the first start' : from;
  const more = again === undefined ? '' : `, and again in recovery after ${again} erase(s) or program(s)`;
  const leaves = effects.length > 0 ? ` (${effects.join(', ')})` : clean ? ', tearing nothing' : '';
  return `power will fail after ${after} ${of ?? 'flash operation'}(s)${start}${leaves}${more}${describeLate(late)}`;
}

function describeFail({ of, after, more, gap }: Fail): string {
  const when = gap ? `, each after ${gap} good erase(s) or program(s)` : ' straight after it';
  return `a block will go bad in the ${of} after ${after} more${more ? `, and ${more} other block(s)${when}` : ''}`;
}

function describeCommand({ command, zone, skew, sectors = 1 }: ZoneStep): string {
  const data = command === 'write' || command === 'append' ? ` ${sectors} sector(s) to` : '';
  const off = skew ? `, ${skew} sector(s) off its ${command === 'write' ? 'write pointer' : 'start'}` : '';
  return `${command}${data} zone ${zone}${off}`;
}

function describeRounds({ times, stride = 0 }: Repeat, sectorsPerPage: number): string {
  const distance = stride % sectorsPerPage === 0 ? `${stride / sectorsPerPage} page(s)` : `${stride} sector(s)`;
  return `${times === 1 ? 'once' : `${grouped(times)} times`}${stride > 0 ? `, each ${distance} further on` : ''}`;
}

export function describeOperation(operation: Operation, sectorsPerPage: number): string {
  if (operation.op === 'repeat') {
    const steps = operation.operations.map((each) => describeOperation(each, sectorsPerPage));
    const rounds = describeRounds(operation, sectorsPerPage);
    return steps.length === 1 ? `${steps[0]}, ${rounds}` : `${rounds}: ${steps.join('; ')}`;
  }
  if (operation.op === 'zone') return describeCommand(operation);
  if (operation.op === 'cut') return describeCut(operation);
  if (operation.op === 'fail') return describeFail(operation);
  if (operation.op === 'restart') return `flush, and turn the power off and on${describeLate(operation.late)}`;
  if (!('sector' in operation)) return SIMPLE[operation.op];
  const { op, sector, count } = operation;
  const span = (unit: string, first: number, last: number): string =>
    first === last ? `${unit} ${first}` : `${unit}s ${first}-${last}`;
  const pages = span('page', Math.floor(sector / sectorsPerPage), Math.floor((sector + count - 1) / sectorsPerPage));
  if (op === 'decay') return `the flash page that holds page ${Math.floor(sector / sectorsPerPage)} becomes unreadable`;
  const data = op === 'write' && operation.data ? ` with ${FILL_TEXT[operation.data]}` : '';
  const wholePages = sector % sectorsPerPage === 0 && count % sectorsPerPage === 0;
  const stream = op === 'write' && operation.stream ? ` in stream ${operation.stream}` : '';
  return `${op} ${wholePages ? pages : `${span('sector', sector, sector + count - 1)} (${pages})`}${data}${stream}`;
}

function describeDrive({ drive, badBlocks = [], durableTrims, garbage }: FuzzCase): string {
  const { blocksPerDie, pagesPerBlock, sectorsPerPage, logicalPages, programOrder } = drive;
  const { planes = 1, pagesPerWordLine = 1, sectorsPerUnit, spareBytes, maxBadBlocks, firstSerial } = drive;
  const parts = [
    `${diesOf(drive)} die(s) of ${blocksPerDie} blocks of ${pagesPerBlock} page(s) of ${sectorsPerPage} sector(s)`,
    `${logicalPages} logical page(s)${sectorsPerUnit ? ` of ${sectorsPerUnit} sector(s)` : ''}`,
    `program order ${programOrder}`,
    planes > 1 && `${planes} planes`,
    pagesPerWordLine > 1 && `${pagesPerWordLine} pages a word line`,
    spareBytes !== undefined && `${spareBytes} spare bytes a page`,
    drive.powerProtected && 'power protected',
    maxBadBlocks && `up to ${maxBadBlocks} bad block(s)`,
    badBlocks.length > 0 && `bad from the factory: ${badBlocks.join(', ')}`,
    firstSerial && `serial numbers from ${grouped(firstSerial)}`,
    drive.partialPrograms && `${drive.partialPrograms} partial programs`,
    drive.pairDistance && `pages paired ${drive.pairDistance} apart`,
    drive.disturbReads && `read disturb at its threshold after ${grouped(drive.disturbReads)} reads`,
    durableTrims && 'trims must last',
    garbage && `stack and heap start as 0x${garbage.toString(16).padStart(2, '0')}`,
  ];
  return parts.filter(Boolean).join('; ');
}

function listOperations({ drive, operations }: FuzzCase): string[] {
  const lines = operations.flatMap((each, index) => {
    const number = `${String(index + 1).padStart(4)}. `;
    if (each.op !== 'repeat' || each.operations.length === 1) return [number + describeOperation(each, unitOf(drive))];
    const body = each.operations.map((step) => `        ${describeOperation(step, unitOf(drive))}`);
    return [`${number}${describeRounds(each, unitOf(drive))}:`, ...body];
  });
  const hidden = lines.length - MAX_LINES;
  return hidden > 1 ? lines.toSpliced(MAX_LINES / 2, hidden, `      ... ${grouped(hidden)} more lines ...`) : lines;
}

/** Where in a case it failed, and how. */
export function explainFailure({ operations }: FuzzCase, failure: Failure): string {
  const { invariant, detail, operation, round, stack = [], evidence = [], history, page } = failure;
  const past = history?.length ? [`The history of logical page ${page}:`, ...history.map((line) => `  ${line}`)] : [];
  const during = `at operation ${operation}${round ? `, round ${grouped(round)}` : ''}`;
  const after = operation > operations.length ? 'when every sector was read back at the end' : during;
  return [
    `Broken ${operation === 0 ? 'while the FTL was created' : after}: ${invariant}`,
    ...[detail, ...stack.map((frame) => `  at ${frame}`), ...past, ...evidence].map((line) => `  ${line}`),
  ].join('\n');
}

/** The drive, the numbered operations, and what went wrong at which. */
export function explainFinding(fuzzCase: FuzzCase, failure: Failure): string {
  const faults = faultsIn(fuzzCase);
  const lines = [
    `Drive: ${describeDrive(fuzzCase)}`,
    `Options: ${JSON.stringify(fuzzCase.options)}`,
    faults.length > 0 && `Faults: ${faults.join(', ')}`,
    ...listOperations(fuzzCase),
    explainFailure(fuzzCase, failure),
    failure.unsteady &&
      'This case does not replay the same way twice. Does the FTL use Math.random, the time, or state that outlives it?',
    failure.harsh &&
      'This model may be harsher than your chip: a page whose program was cut or failed can be neither read nor programmed. The FTL met one, and its author may have assumed otherwise.',
  ];
  return lines.filter(Boolean).join('\n');
}
