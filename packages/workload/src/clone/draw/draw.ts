import { Random, type Seed, sum } from '../../random.js';
import { Op, RequestBatch, SECTOR_BYTES } from '../../request.js';
import { BLOCK_PAGES, PLACED_OPS, REGION_SECTORS } from '../grain.js';
import { historiesFor } from '../history.js';
import type { Kind } from '../profile.js';
import { BulkRandom } from './bulk-random.js';
import { Clock } from './clock.js';
import { Effort } from './effort.js';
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
  const random = new BulkRandom(new Random(seed, 'clone runs'));
  const efforts = Array.from(
    { length: PLACED_OPS },
    (_, op) => new Effort(op, sum(kinds.map((kind) => (kind.op === op ? sum(kind.runs) : 0)))),
  );
  let endSector = 0;
  const areas = regionsByArea.map((regions, area): Area => {
    const startSector = endSector;
    endSector += regions * REGION_SECTORS;
    return {
      startSector,
      regions,
      placers: historiesFor(regions).map(
        (history, op) => new Placer(history, regions, isDense(kinds, op, area), efforts[op], random),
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
        random,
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
    model.tempos.length > 0 ? new Clock(model, speed, new BulkRandom(new Random(seed, 'clone arrivals'))) : undefined;
  const random = new BulkRandom(new Random(seed, 'clone ops'));
  const batch = new RequestBatch();
  const phases = model.phases.map((phase) => ({ phase, ops: new Streaks(phase.ops, phase.opStreaks, random) }));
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
