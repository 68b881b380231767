import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TimeQueue } from '../src/timing/time-queue.js';

it('gives items back by time, and by serial number among equals, at any size', () => {
  const serialOf = (item) => (item * 1237) % 4099;
  const burst = fc.record({ times: fc.array(fc.nat(20), { maxLength: 250, size: 'max' }), pops: fc.nat(300) });
  fc.assert(
    fc.property(fc.array(burst, { maxLength: 8 }), (bursts) => {
      const queue = new TimeQueue();
      const model = [];
      let item = 0;
      for (const { times, pops } of bursts) {
        for (const time of times) {
          queue.push(time, serialOf(item), item);
          model.push([time, item++]);
        }
        model.sort((a, b) => a[0] - b[0] || serialOf(a[1]) - serialOf(b[1]));
        const expected = model.splice(0, pops);
        expect(expected.map(() => [queue.firstNs, queue.pop()])).toEqual(expected);
        expect(queue.firstNs).toBe(model[0]?.[0] ?? Number.POSITIVE_INFINITY);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
