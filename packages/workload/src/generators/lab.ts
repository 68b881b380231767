// The exact requests of the multi-stream lab report.
import * as z from 'zod';
import { WorkloadError } from '../errors.js';
import { Op, SECTOR_BYTES } from '../request.js';
import { formatBytes } from '../units.js';
import { commonFields, type Generator } from './generator.js';

const SECTORS = 14_336;
const LONGEST = 32;

/** A class takes the draws modulo 100 that are below `under`. Addresses are in sectors. */
const PATTERNS = {
  'hot-cold': [
    { under: 96, base: 0, size: 573, limit: SECTORS, stream: 0 },
    { under: 100, base: 573, size: 13_762, limit: SECTORS, stream: 0 },
  ],
  'multi-hot-cold': [
    { under: 60, base: 0, size: 1433, limit: 1433, stream: 3 },
    { under: 90, base: 1433, size: 4300, limit: 5733, stream: 6 },
    { under: 100, base: 5733, size: 8601, limit: SECTORS, stream: 0 },
  ],
};

/** glibc's `rand()` with seed 1: an additive generator over the last 31 values. */
function glibcRand(): () => number {
  const values = new Uint32Array(31);
  values[0] = 1;
  for (let index = 1; index < 31; index++) values[index] = (16_807 * values[index - 1]) % (2 ** 31 - 1);
  let at = 3;
  const next = (): number => {
    values[at] += values[(at + 28) % 31];
    const value = values[at] >>> 1;
    at = (at + 1) % 31;
    return value;
  };
  for (let discarded = 0; discarded < 310; discarded++) next();
  return next;
}

const options = z.strictObject({
  pattern: z.enum(['hot-cold', 'multi-hot-cold']).default('hot-cold').describe("the report's two workloads"),
  ...commonFields,
});

export const lab: Generator<typeof options> = {
  name: 'lab',
  summary: "the multi-stream lab report's exact writes, whatever the seed",
  options,
  capacityBytes: SECTORS * SECTOR_BYTES,
  start({ pattern }, { startBytes, sizeBytes }) {
    if (sizeBytes < SECTORS * SECTOR_BYTES) {
      throw new WorkloadError(`the lab workload needs 7 MiB of addresses, and has ${formatBytes(sizeBytes)}`);
    }
    const classes = PATTERNS[pattern];
    const rand = glibcRand();
    return (batch) => {
      batch.op.fill(Op.write);
      for (let index = 0; index < batch.size; index++) {
        const draw = rand() % 100;
        const { base, size, limit, stream } = classes[classes.findIndex(({ under }) => draw < under)];
        const sector = base + (rand() % size);
        batch.offsetBytes[index] = startBytes + sector * SECTOR_BYTES;
        batch.lengthBytes[index] = (1 + (rand() % Math.min(LONGEST, limit - sector))) * SECTOR_BYTES;
        batch.stream[index] = stream;
      }
    };
  },
};
