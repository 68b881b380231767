import { describe, expect, it } from 'vitest';
import { fifoWaf, greedyWaf } from '../src/index.js';
import { GC_POLICIES } from '../src/page/gc/table.js';
import { drawing, randomPages, rig } from './rig.js';

/** Runs a policy in a real FTL, and shows each choice to `judge` beside a plain list of the candidates. */
function judged(gc, options, judge) {
  let choices = 0;
  const gcPolicy = (view) => {
    const draws = [];
    const random = () => draws[draws.push(view.random()) - 1];
    const policy = GC_POLICIES[gc].create({ ...view, random }, options);
    const [candidates, changedAt] = [new Set(), new Map()];
    const touch = (block) => changedAt.set(block, view.now());
    return {
      add: (block) => [candidates.add(block), touch(block), policy.add(block)],
      remove: (block) => [candidates.delete(block), policy.remove(block)],
      invalidated: (block) => [touch(block), policy.invalidated?.(block)],
      choose() {
        const chosen = policy.choose();
        judge(chosen, [...candidates], { ...view, changedAt, draws: draws.splice(0) });
        choices++;
        return chosen;
      },
    };
  };
  const { write, ftl } = rig(
    'page',
    {},
    { logicalPages: 400, pagesPerBlock: 16, blocksPerDie: 16, channels: 2, context: { gcPolicy } },
  );
  const draw = drawing(7);
  // Phases of different skew, and trims, move the victims' counts up and down.
  for (const bound of [400, 20, 400, 100, 400]) {
    write(randomPages(800, bound, draw));
    for (const page of randomPages(150, 400, draw)) ftl.trim(page);
  }
  expect(choices).toBeGreaterThan(200);
}

const least = (blocks, score) => blocks.filter((block) => score(block) === Math.min(...blocks.map(score)));

describe('against a brute-force choice', () => {
  it('greedy takes the fewest valid pages', () => {
    judged('greedy', { tieBreak: 'fastest' }, (chosen, all, { validPages }) =>
      expect(least(all, (block) => validPages[block])).toContain(chosen),
    );
  });

  it('greedy breaks ties by number or by wear', () => {
    judged('greedy', { tieBreak: 'lowest-block' }, (chosen, all, { validPages }) =>
      expect(chosen).toBe(Math.min(...least(all, (block) => validPages[block]))),
    );
    judged('greedy', { tieBreak: 'least-worn' }, (chosen, all, { validPages, eraseCounts }) =>
      expect(
        least(
          least(all, (block) => validPages[block]),
          (block) => eraseCounts[block],
        ),
      ).toContain(chosen),
    );
  });

  it('fifo takes the block that filled first', () => judged('fifo', {}, (chosen, all) => expect(chosen).toBe(all[0])));

  it('cost-benefit takes the highest age x (1 - u) / 2u', () => {
    judged('cost-benefit', {}, (chosen, all, { validPages, changedAt, now }) => {
      const benefit = (block) =>
        validPages[block] === 0
          ? Number.MAX_VALUE
          : ((now() - changedAt.get(block)) * (16 - validPages[block])) / (2 * validPages[block]);
      expect(least(all, (block) => -benefit(block))).toContain(chosen);
    });
  });

  it('d-choices draws d blocks, and with many of them is greedy', () => {
    judged('d-choices', { choices: 3 }, (chosen, all, { draws }) =>
      expect([draws.length, all.includes(chosen)]).toEqual([3, true]),
    );
    judged('d-choices', { choices: 500 }, (chosen, all, { validPages }) =>
      expect(least(all, (block) => validPages[block])).toContain(chosen),
    );
  });
});

describe("a user's policy", () => {
  const withPolicy = (choose) => {
    const gcPolicy = ({ validPages }) => {
      const blocks = new Set();
      return {
        add: (block) => blocks.add(block),
        remove: (block) => blocks.delete(block),
        choose: () => choose([...blocks], validPages),
      };
    };
    const drive = rig('page', {}, { logicalPages: 16, context: { gcPolicy } });
    drive.write(randomPages(200, 16));
    return drive.results();
  };

  it('cannot stall the drive by always taking the fullest block', () => {
    expect(withPolicy((blocks, valid) => least(blocks, (block) => -valid[block])[0]).collections).toBeGreaterThan(50);
  });

  it('is told when it chooses a block that is no candidate', () =>
    expect(() => withPolicy(() => 999)).toThrow(/block 999, which is not one of its candidates/));
});

describe('against theory', () => {
  it('has the closed forms', () => {
    expect(
      [fifoWaf(0.07), fifoWaf(0.14), greedyWaf(0.07, 64), greedyWaf(0.14, 64)].map((waf) => waf.toFixed(1)),
    ).toEqual(['7.3', '3.8', '6.6', '3.6']);
    expect(fifoWaf(0.5)).toBeCloseTo(1.255, 3);
    expect(greedyWaf(0.9, 1)).toBe(1);
    for (const spare of [0, 1, Number.NaN]) expect(() => fifoWaf(spare)).toThrow(RangeError);
  });

  it.each([
    [{ gc: 'greedy' }, 3.57],
    [{ gc: 'fifo' }, 3.76],
    [{ gc: 'd-choices', choices: 2 }, 4.96],
    [{ gc: 'd-choices', choices: 8 }, 3.74],
  ])('%j has WAF %d at spare factor 0.14', (options, waf) => {
    const logicalPages = Math.round(1024 * 64 * 0.86);
    const { write, nand } = rig('page', options, { logicalPages, pagesPerBlock: 64, blocksPerDie: 1024 });
    const draw = drawing();
    write(randomPages(4 * logicalPages, logicalPages, draw));
    const before = nand.counts.programs;
    write(randomPages(4 * logicalPages, logicalPages, draw));
    expect((nand.counts.programs - before) / (4 * logicalPages) / waf).closeTo(1, 0.02);
  });
});
