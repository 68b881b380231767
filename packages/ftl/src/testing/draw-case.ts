import type { Random } from 'fast-check';
import type { Scheme } from '../ftl.js';
import { type FuzzCase, type FuzzDrive, leastBlocks, type Operation, sectorsOf } from './case.js';
import { drawOptions, pick } from './option-space.js';

export interface CaseSpace {
  scheme: Scheme;
  options: FuzzCase['options'];
  /** The mean for one run. */
  operations: number;
  powerLoss: boolean;
}

function drawDrive(scheme: Scheme, options: FuzzCase['options'], random: Random): FuzzDrive {
  const [channels, diesPerChannel] = [pick(random, [1, 1, 1, 2, 3]), pick(random, [1, 1, 1, 2])];
  const pagesPerBlock = pick(random, [1, 2, 3, 4, 4, 4, 5, 6, 7, 8, 8, 12, 16, 33]);
  const wholeBlocks = random.nextInt(1, Math.max(3, Math.floor(96 / pagesPerBlock / channels / diesPerChannel)));
  const missingPages = random.nextBoolean() ? 0 : random.nextInt(0, pagesPerBlock * channels * diesPerChannel - 1);
  const mayChoose = scheme.programOrder !== 'any' || scheme.alsoInOrder;
  const shape = {
    channels,
    diesPerChannel,
    pagesPerBlock,
    sectorsPerPage: pick(random, [1, 1, 2, 3, 4, 8]),
    // Now and then a drive of a few hundred pages, which outgrows one page of a map on flash.
    logicalPages:
      wholeBlocks * (random.nextInt(0, 7) === 0 ? 3 : 1) * pagesPerBlock * channels * diesPerChannel - missingPages,
    programOrder: mayChoose ? pick(random, ['sequential', 'any'] as const) : 'any',
  };
  return { ...shape, blocksPerDie: leastBlocks(scheme, shape, options) + pick(random, [0, 0, 0, 1, 2, 5]) };
}

/** The ways to make the next operations. Each run switches some off, so that the others can dominate it. */
function movesFor(drive: FuzzDrive, powerLoss: boolean, random: Random): Record<string, () => Operation[]> {
  const { sectorsPerPage, pagesPerBlock, logicalPages } = drive;
  const total = sectorsOf(drive);
  const streams = Array.from({ length: pick(random, [1, 2, 3, 9]) }, (_, index) => index * pick(random, [1, 1, 1000]));
  const hotPages = Array.from({ length: random.nextInt(1, 6) }, () => random.nextInt(0, logicalPages - 1));
  const cursors = hotPages.slice(0, 3);
  const anyPage = (): number => random.nextInt(0, logicalPages - 1);
  const header = (): number => Math.floor(anyPage() / pagesPerBlock) * pagesPerBlock;
  const sectors = (sector: number, count: number) => ({ sector, count: Math.min(count, total - sector) });
  const pages = (page: number, count: number) => sectors(page * sectorsPerPage, count * sectorsPerPage);
  const unaligned = () =>
    sectors(random.nextInt(0, total - 1), random.nextInt(1, pick(random, [1, 1, 3]) * sectorsPerPage));
  const write = (span: { sector: number; count: number }): Operation[] => [
    { op: 'write', ...span, stream: pick(random, streams) },
  ];
  const run = (): Operation[] => {
    const index = random.nextInt(0, cursors.length - 1);
    if (random.nextInt(0, 3) === 0) cursors[index] = random.nextBoolean() ? header() : anyPage();
    return Array.from(
      { length: random.nextInt(1, pagesPerBlock) },
      () => write(pages(cursors[index]++ % logicalPages, 1))[0],
    );
  };
  const cut = (): Operation[] => {
    const after = random.nextInt(0, pick(random, [2, 4 * pagesPerBlock]));
    return [{ op: 'cut', after, ...(random.nextInt(0, 2) === 0 && { again: random.nextInt(0, 2) }) }];
  };
  return {
    writePage: () => write(pages(anyPage(), 1)),
    writeSectors: () => write(unaligned()),
    rewrite: () => write(pages(pick(random, hotPages), 1)),
    writeLong: () => write(pages(random.nextBoolean() ? header() : anyPage(), random.nextInt(1, 2 * pagesPerBlock))),
    run,
    read: () => [{ op: 'read', ...unaligned() }],
    trimPages: () => [{ op: 'trim', ...pages(anyPage(), pick(random, [1, 1, 1, 2, pagesPerBlock])) }],
    trimSectors: () => [{ op: 'trim', ...unaligned() }],
    background: () => [{ op: random.nextInt(0, 7) === 0 ? 'mergeAll' : 'idle' }],
    ...(powerLoss && { cut }),
  };
}

const WRITING_MOVES = 5;

export function drawCase({ scheme, options: fixed, operations: mean, powerLoss }: CaseSpace, random: Random): FuzzCase {
  const options = drawOptions(scheme, fixed, random);
  const drive = drawDrive(scheme, options, random);
  const moves = Object.values(movesFor(drive, powerLoss && scheme.recover !== undefined, random));
  const weightOf = (index: number): number => pick(random, index < WRITING_MOVES ? [0, 2, 8] : [0, 1, 3]);
  const deck = moves.flatMap((move, index) => new Array<typeof move>(weightOf(index)).fill(move));
  deck.push(moves[random.nextInt(0, WRITING_MOVES - 1)]);
  const operations: Operation[] = random.nextBoolean() ? [{ op: 'write', sector: 0, count: sectorsOf(drive) }] : [];
  const length = random.nextInt(Math.ceil(mean / 2), Math.ceil(1.5 * mean));
  while (operations.length < length) operations.push(...pick(random, deck)());
  return { seed: random.nextInt(0, 999), drive, options, operations };
}
