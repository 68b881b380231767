import { Random, type Seed, sum } from '../../random.js';
import { Op, RequestBatch, SECTOR_BYTES } from '../../request.js';
import { BLOCK_PAGES, PLACED_OPS, REGION_SECTORS } from '../grain.js';
import { tracksFor } from '../ledger.js';
import type { Kind } from '../profile.js';
import { Care } from './care.js';
import { Clock } from './clock.js';
import { Dice } from './dice.js';
import type { Model } from './model.js';
import { Placer } from './placer.js';
import { type Area, OpStream } from './stream.js';
import { Streaks } from './urn.js';

const DENSE_SHARE = 0.8;

/** Whether the operation leaves few pages out in the blocks that it touches there. */
function isDense(kinds: readonly Kind[], op: number, area: number): boolean {
  const own = kinds.filter((kind) => kind.op === op && kind.area === area);
  return sum(own.map(({ newPages, newBlocks }) => newPages - DENSE_SHARE * BLOCK_PAGES * newBlocks)) > 0;
}

function streamsOf({ sizes, areas: regionsByArea, kinds, phases }: Model, seed: Seed): OpStream[] {
  const dice = new Dice(new Random(seed, 'clone runs'));
  const cares = Array.from(
    { length: PLACED_OPS },
    (_, op) => new Care(op, sum(kinds.map((kind) => (kind.op === op ? sum(kind.runs) : 0)))),
  );
  let endSector = 0;
  const areas = regionsByArea.map((regions, area): Area => {
    const startSector = endSector;
    endSector += regions * REGION_SECTORS;
    return {
      startSector,
      regions,
      placers: tracksFor(regions).map(
        (track, op) => new Placer(track, regions, isDense(kinds, op, area), cares[op], dice),
      ),
    };
  });
  return Array.from(
    { length: PLACED_OPS },
    (_, op) =>
      new OpStream(
        kinds.filter((kind) => kind.op === op),
        sizes,
        areas,
        phases.length,
        dice,
      ),
  );
}

/** Goes through the phases again and again. */
export function* draw(
  model: Model,
  { seed, startBytes, speed }: { seed: Seed; startBytes: number; speed: number },
): Generator<RequestBatch> {
  const streams = streamsOf(model, seed);
  const clock =
    model.tempos.length > 0 ? new Clock(model, speed, new Dice(new Random(seed, 'clone arrivals'))) : undefined;
  const dice = new Dice(new Random(seed, 'clone ops'));
  const batch = new RequestBatch();
  const phases = model.phases.map((phase) => ({ phase, ops: new Streaks(phase.ops, phase.opStreaks, dice) }));
  for (;;) {
    for (const { phase, ops } of phases) {
      ops.start();
      clock?.startPhase(phase);
      while (ops.left > 0) {
        batch.reset(Math.min(batch.capacity, ops.left));
        fill(batch, ops, streams, startBytes);
        clock?.fill(batch);
        yield batch;
      }
    }
  }
}

function fill(batch: RequestBatch, ops: Streaks, streams: readonly OpStream[], startBytes: number): void {
  const { size, op, offsetBytes, lengthBytes } = batch;
  for (let index = 0; index < size; index++) {
    op[index] = ops.draw();
    if (op[index] === Op.flush) {
      offsetBytes[index] = lengthBytes[index] = 0;
      continue;
    }
    const stream = streams[op[index]];
    stream.advance();
    offsetBytes[index] = startBytes + stream.startSector * SECTOR_BYTES;
    lengthBytes[index] = stream.sectors * SECTOR_BYTES;
  }
}
