import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DurabilityModel } from '../src/testing/index.js';

const SIZE = 3;
const allows = (model, state) => {
  try {
    model.recovered(0, Uint32Array.from(state));
    return true;
  } catch (error) {
    if (error.name !== 'Violation') throw error;
    return false;
  }
};

const change = fc.tuple(fc.constantFrom('write', 'write', 'trim', 'flush'), fc.nat(SIZE - 1), fc.nat(SIZE - 1));

// The plain model keeps a copy of the page after every change.
it('allows a page exactly the states that it has had since the last flush', () => {
  const property = fc.property(fc.array(change), fc.array(fc.nat(), { minLength: SIZE }), (changes, picks) => {
    const model = new DurabilityModel(SIZE, SIZE, { durableTrims: true });
    const states = [[0, 0, 0]];
    let flushedAt = 0;
    for (const [op, one, other] of changes) {
      const [sector, count] = [Math.min(one, other), Math.abs(one - other) + 1];
      if (op === 'flush') flushedAt = states.length - 1;
      const data = model[op](sector, count) ?? new Array(count).fill(0);
      if (op !== 'flush') states.push(states.at(-1).toSpliced(sector, count, ...data));
    }
    const whole = picks[0] % 2 === 0;
    const found = [0, 1, 2].map((sector) => states[picks[whole ? 1 : sector] % states.length][sector]);
    expect(allows(model, found)).toBe(states.slice(flushedAt).some((state) => String(state) === String(found)));
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

it('lets a trimmed page return to its own old data, unless trims must last', () => {
  const after = (options, choose) => {
    const model = new DurabilityModel(2, 1, options);
    const [old, other] = model.write(0, 2);
    model.write(0, 1);
    model.trim(0, 1);
    model.flush();
    return allows(model, [choose({ old, other }), other]);
  };
  expect(after({}, ({ old }) => old)).toBe(true);
  expect(after({}, ({ other }) => other)).toBe(false);
  expect(after({ durableTrims: true }, ({ old }) => old)).toBe(false);
  expect(after({ durableTrims: true }, () => 0)).toBe(true);
});

it('names the flushed write that was lost, not the one in flight', () => {
  const model = new DurabilityModel(1, 1);
  model.write(0, 1);
  model.flush();
  model.write(0, 1);
  expect(() => model.recovered(0, Uint32Array.of(0))).toThrow(
    'expected what write 1 of page 0 wrote to sector 0, which was flushed, or a later state, found zeros',
  );
});

it('calls a page of two writes a mixture', () => {
  const model = new DurabilityModel(2, 2);
  const [first, second] = [model.write(0, 2), model.write(0, 2)];
  expect(() => model.recovered(0, Uint32Array.of(first[0], second[1]))).toThrow(/mixture.*write 1 .*write 2 /);
});

it('owes what a recovery found only once it has been flushed', () => {
  const twice = (flush) => {
    const model = new DurabilityModel(1, 1);
    const [first, second] = [model.write(0, 1), model.write(0, 1)];
    model.recovered(0, first);
    expect(model.expect(0, 1)).toEqual(first);
    if (flush) model.flush();
    return allows(model, second);
  };
  expect([twice(false), twice(true)]).toEqual([true, false]);
});
