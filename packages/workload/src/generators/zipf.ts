import * as z from 'zod';
import { Random } from '../random.js';
import { commonFields, type Generator } from './generator.js';
import { Permutation } from './permutation.js';
import { Slots, shapeFields, shapeOf } from './shape.js';
import { ZipfRanks } from './zipf-ranks.js';

const options = z.strictObject({
  exponent: z.number().min(0).max(1000).default(0.99).describe('rank r is drawn in proportion to r to the minus this'),
  scatter: z.boolean().default(true).describe('spread the ranks over the range; false puts the hottest first'),
  scatterSeed: z.int().default(0).describe('decides which addresses are hot, apart from the sampling seed'),
  ...shapeFields,
  ...commonFields,
});

export const zipf: Generator<typeof options> = {
  name: 'zipf',
  summary: 'a few addresses take most requests',
  options,
  start(settings, space) {
    const { fill, sizes, alignmentBytes } = shapeOf(settings, space);
    const slots = new Slots(space, alignmentBytes, sizes.most);
    const items = slots.countFor(sizes.most);
    const ranks = new ZipfRanks(items, settings.exponent);
    const scatter = settings.scatter ? new Permutation(items, new Random(settings.scatterSeed, 'scatter')) : undefined;
    const random = new Random(space.seed, 'addresses');
    return (batch) => {
      fill(batch);
      for (let index = 0; index < batch.size; index++) {
        const item = ranks.draw(random) - 1;
        batch.offsetBytes[index] = slots.firstBytes + alignmentBytes * (scatter?.at(item) ?? item);
      }
    };
  },
};
