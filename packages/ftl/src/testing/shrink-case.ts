import type { Scheme } from '../ftl.js';
import { type FuzzCase, type FuzzDrive, leastBlocks, type Operation, sectorsOf } from './case.js';
import { accepts, fieldsOf, lowestOf } from './option-space.js';

/** Lower values to try, boldest first. */
function below(value: number, least: number): number[] {
  return [...new Set([least, least + 1, Math.floor(value / 2), value - 1])].filter(
    (lower) => lower >= least && lower < value,
  );
}

/** The case on another drive, with the least spare. Operations keep their pages, folded into the drive. */
function moved(
  scheme: Scheme,
  from: FuzzCase,
  change: Partial<FuzzDrive>,
  options: FuzzCase['options'] = from.options,
): FuzzCase {
  const drive = { ...from.drive, ...change };
  drive.blocksPerDie = leastBlocks(scheme, drive, options);
  const scale = drive.sectorsPerPage / from.drive.sectorsPerPage;
  const operations = from.operations.map((operation): Operation => {
    if (!('sector' in operation)) return operation;
    const start = Math.floor(operation.sector * scale);
    const sector = start % sectorsOf(drive);
    return {
      ...operation,
      sector,
      count: Math.min(Math.ceil((operation.sector + operation.count) * scale) - start, sectorsOf(drive) - sector),
    };
  });
  return { ...from, drive, options, operations };
}

function* smallerDrives(scheme: Scheme, from: FuzzCase, fixed: FuzzCase['options']): Generator<FuzzCase> {
  const { drive, options } = from;
  if (drive.blocksPerDie > leastBlocks(scheme, drive, options)) yield moved(scheme, from, {});
  for (const key of ['channels', 'diesPerChannel', 'logicalPages', 'pagesPerBlock', 'sectorsPerPage'] as const) {
    for (const lower of below(drive[key], 1)) yield moved(scheme, from, { [key]: lower });
  }
  for (const [name, value] of Object.entries(options)) {
    if (name in fixed) continue;
    const { [name]: _, ...without } = options;
    const lower = Number.isInteger(value) ? below(value as number, lowestOf(fieldsOf(scheme)[name])) : [];
    for (const simpler of [without, ...lower.map((each) => ({ ...options, [name]: each }))]) {
      if (accepts(scheme, simpler) && leastBlocks(scheme, drive, simpler) <= drive.blocksPerDie)
        yield moved(scheme, from, {}, simpler);
    }
  }
}

function* simplerForms(operation: Operation, { sectorsPerPage }: FuzzDrive): Generator<Operation> {
  if (operation.op === 'cut') {
    if (operation.again !== undefined) yield { op: 'cut', after: operation.after };
    for (const after of below(operation.after, 0)) yield { ...operation, after };
  }
  if (!('sector' in operation)) return;
  const { op, sector, count } = operation;
  if ('stream' in operation) yield { op, sector, count };
  for (const fewer of below(count, 1)) yield { ...operation, count: fewer };
  for (const fewer of below(count, 1)) yield { ...operation, sector: sector + count - fewer, count: fewer };
  for (const page of below(Math.floor(sector / sectorsPerPage), 0)) {
    yield { ...operation, sector: page * sectorsPerPage + (sector % sectorsPerPage) };
  }
}

/** Operations are simplified one by one only when they are few. */
const FEW = 40;

/** Smaller cases, most promising first. Each is smaller in a way that no other undoes, so shrinking ends. */
export function* smallerCases(scheme: Scheme, from: FuzzCase, fixed: FuzzCase['options']): Generator<FuzzCase> {
  const { operations, drive } = from;
  const replaced = (start: number, count: number, ...by: Operation[]): FuzzCase => ({
    ...from,
    operations: operations.toSpliced(start, count, ...by),
  });
  yield* smallerDrives(scheme, from, fixed);
  for (let count = 2 ** Math.floor(Math.log2(operations.length)); count >= 1; count /= 2) {
    for (let start = 0; start < operations.length; start += count) yield replaced(start, count);
  }
  // Many operations often serve only to fill the drive, which one long write does as well.
  for (const count of [operations.length - 1, operations.length - 2, operations.length >> 1, 4, 3, 2]) {
    for (let start = 0; count > 1 && start + count <= operations.length; start += Math.ceil(count / 2)) {
      const spans = operations.slice(start, start + count).filter((each) => 'sector' in each);
      const sector = Math.min(sectorsOf(drive) - 1, ...spans.map((each) => each.sector));
      const end = Math.max(sector + 1, ...spans.map((each) => each.sector + each.count));
      yield replaced(start, count, { op: 'write', sector: 0, count: sectorsOf(drive) });
      yield replaced(start, count, { op: 'write', sector, count: end - sector });
    }
  }
  for (const [index, operation] of operations.length <= FEW ? operations.entries() : []) {
    for (const simpler of simplerForms(operation, drive)) yield replaced(index, 1, simpler);
  }
}
