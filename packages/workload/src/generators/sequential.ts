import * as z from 'zod';
import { WorkloadError } from '../errors.js';
import { NO_RUN, SECTOR_BYTES } from '../request.js';
import { bytesOf, sizeSchema } from '../units.js';
import { commonFields, type Generator } from './generator.js';
import { Slots, shapeFields, shapeOf } from './shape.js';

const options = z.strictObject({
  stride: sizeSchema.optional().describe('from the start of one request to the start of the next; default: its size'),
  ...shapeFields,
  alignment: sizeSchema.default(SECTOR_BYTES).describe('offsets are rounded up to multiples of this'),
  ...commonFields,
});

export const sequential: Generator<typeof options> = {
  name: 'sequential',
  summary: 'ascending addresses, starting again at the end of the range',
  options,
  start(settings, space) {
    const { fill, sizes, alignmentBytes } = shapeOf(settings, space);
    const { firstBytes } = new Slots(space, alignmentBytes, sizes.most);
    const endBytes = space.startBytes + space.sizeBytes;
    const strideBytes = settings.stride === undefined ? undefined : bytesOf(settings.stride);
    if (strideBytes === 0 || (strideBytes ?? 0) % alignmentBytes !== 0) {
      throw new WorkloadError(
        `stride: ${settings.stride} is not a positive multiple of the alignment, ${alignmentBytes}`,
      );
    }
    let next = firstBytes;
    let pass = 0;
    return (batch) => {
      fill(batch);
      const { size, offsetBytes, lengthBytes, run } = batch;
      for (let index = 0; index < size; index++) {
        if (next + lengthBytes[index] > endBytes) {
          next = firstBytes;
          pass++;
        }
        const step = strideBytes ?? Math.ceil(lengthBytes[index] / alignmentBytes) * alignmentBytes;
        offsetBytes[index] = next;
        run[index] = step === lengthBytes[index] ? pass : NO_RUN;
        next += step;
      }
    };
  },
};
