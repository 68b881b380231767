import { z } from 'zod';
import { Random } from '../random.js';
import { commonFields, type Generator } from './generator.js';
import { Slots, shapeFields, shapeOf } from './shape.js';

const options = z.strictObject({ ...shapeFields, ...commonFields });

export const uniform: Generator<typeof options> = {
  name: 'uniform',
  summary: 'every address equally likely',
  options,
  start(settings, space) {
    const { fill, sizes, alignmentBytes } = shapeOf(settings, space);
    const slots = new Slots(space, alignmentBytes, sizes.most);
    const random = new Random(space.seed, 'addresses');
    return (batch) => {
      fill(batch);
      const { size, offsetBytes, lengthBytes } = batch;
      for (let index = 0; index < size; index++) offsetBytes[index] = slots.draw(lengthBytes[index], random);
    };
  },
};
