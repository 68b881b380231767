import { Random, type Seed } from '../../random.js';
import { Op } from '../../request.js';
import { Cursor } from './cursor.js';
import { NONE } from './distributions.js';
import { FileTurns } from './file-turns.js';
import type { FileLayout, Layout } from './layout.js';
import type { FioOptions } from './options.js';
import type { Output } from './output.js';

/** A skewed choice of files gives up after this many in a row that have no room. */
const MOST_MISSES = 10_000;

/** Many jobs need only one or two of their random sources, and each takes a while to seed. */
function lazily(seed: Seed, consumer: string): () => Random {
  let random: Random | undefined;
  return () => (random ??= new Random(seed, consumer));
}

/** One sweep over a job's files. A file is done when its map is full, or a sequential stream has reached its end. */
export class Pass {
  /** The latest request. Its offset is on the drive. */
  op = 0;
  offsetBytes = 0;
  lengthBytes = 0;
  file: FileLayout;
  readonly turns: FileTurns;
  private readonly ops: () => Random;
  private readonly sizes: () => Random;
  private readonly addresses: () => Random;
  private readonly cursors: Cursor[];
  private requests = 0;
  /** Moved in the present strided zone. */
  private zoneBytes = 0;

  /** @param output takes the zone commands that a request needs before it */
  constructor(
    private readonly options: FioOptions,
    private readonly layout: Layout,
    private readonly output: Output,
    seed: Seed,
  ) {
    [this.ops, this.sizes, this.addresses] = ['ops', 'sizes', 'addresses'].map((name) => lazily(seed, name));
    this.cursors = layout.files.map((file) => new Cursor(file, layout, this.addresses));
    this.turns = new FileTurns(options, layout.files.length, seed);
    this.file = layout.files[0];
  }

  /** The same sweep again, with the random numbers that come next. */
  rewind(): void {
    for (const cursor of this.cursors) cursor.rewind();
    this.turns.rewind();
    this.requests = this.zoneBytes = 0;
  }

  /** Makes the next request, unless the pass is over. */
  next(): boolean {
    const { turns, cursors, options, layout } = this;
    const startsAgain = turns.isSkewed || (options.timeBased && layout.isRandom && cursors.length > 1);
    for (let misses = 0; misses < MOST_MISSES || !turns.isSkewed; misses++) {
      const cursor = cursors[turns.next()];
      if (!cursor) break;
      if (this.nextIn(cursor)) return true;
      if (startsAgain) cursor.rewind();
      if (startsAgain && layout.isRandom && this.nextIn(cursor)) return true;
      turns.finish();
    }
    return false;
  }

  private sideFor({ starts, file }: Cursor): number {
    const { directions } = this.layout;
    if (directions.length === 1) return 0;
    // Writes follow a trim until one starts where it did.
    if (directions[0].op === Op.trim) return starts[0] === starts[1] ? 0 : 1;
    return this.ops().chance(this.options.readRatio) && file.zbd?.mayRead !== false ? 0 : 1;
  }

  private nextIn(cursor: Cursor): boolean {
    const { options, layout } = this;
    const side = this.sideFor(cursor);
    const { op, sizes } = layout.directions[side];
    const { file } = cursor;
    if (layout.strided && cursor.stride(side, this.zoneBytes)) this.zoneBytes = 0;
    if (options.timeBased && !layout.isRandom && this.cursors.length === 1) cursor.wrap(side);
    const startsRun = this.requests++ % options.runLength === 0;
    let offsetBytes = NONE;
    if (!layout.isRandom) offsetBytes = cursor.following(side);
    else if (!startsRun && options.sameOffset) offsetBytes = cursor.same(side);
    else if (!startsRun || (options.randomRatio < 1 && !this.addresses().chance(options.randomRatio)))
      offsetBytes = cursor.following(side);
    const isDrawn = layout.isRandom && offsetBytes === NONE;
    if (isDrawn) offsetBytes = cursor.drawn(side);
    if (offsetBytes === NONE) return false;
    let lengthBytes = sizes.draw(cursor.roomAt(offsetBytes, side), this.sizes);
    if (lengthBytes === 0) return false;
    if (isDrawn) lengthBytes = cursor.take(side, offsetBytes, lengthBytes);
    this.op = op;
    this.file = file;
    this.offsetBytes = file.baseBytes + offsetBytes;
    this.lengthBytes = lengthBytes;
    const endBytes = file.zbd ? file.zbd.adjust(this, sizes.least, this.output) : this.offsetBytes + lengthBytes;
    if (endBytes === NONE) return false;
    cursor.starts[side] = offsetBytes;
    cursor.ends[side] = endBytes - file.baseBytes;
    this.zoneBytes += this.lengthBytes;
    return true;
  }
}
