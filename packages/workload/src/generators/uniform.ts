import * as z from 'zod';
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
      // With one size there is one count of places, and the loop is twice as fast for not asking each time.
      if (sizes.least === sizes.most) slots.fill(offsetBytes, size, sizes.most, random);
      else for (let index = 0; index < size; index++) offsetBytes[index] = slots.draw(lengthBytes[index], random);
    };
  },
};
