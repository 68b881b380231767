// What an operation waits for. With the usual times a read takes 141, a program 1,041 and an erase 5,001.
import { describe, expect, it } from 'vitest';
import { rig } from './clock-rig.js';

const quarter = (die) => ['read', die, 0, 0, 1024];
/** Makes every channel catch up, so that the ends of the steps under way are certain. */
const look = (nowNs) => [nowNs, ['look', []]];

describe('an address that was read', () => {
  it('is waited for by a run of copies, and once however often it is asked for', () => {
    expect(rig().ends([0, ['read', 0], ['await'], ['copy', 1, 1]])).toEqual([141 + 1182]);
    expect(rig().ends([0, ['read', 0], ['await'], ['await'], ['read', 1]])).toEqual([282]);
  });

  it("keeps a program's place on its own die, but not a read's", () => {
    const ends = (step) => rig().ends([0, ['read', 0], ['await'], step], [0, ['read', 0, 0, 2]]);
    expect(ends(['program', 0])).toEqual([1182, 1323]);
    expect(ends(['read', 0, 0, 1])).toEqual([423, 282]);
  });
});

describe('a held operation', () => {
  const threeDies = () => rig({}, { channels: 3 });

  it('still holds back its block when a later one has been released, and passes its wait for GC on', () => {
    const [slow, quick, follower, late] = threeDies().play(
      [0, ['erase', 0], ['read', 0], ['program', 1, 1, 0]],
      [0, ['read', 2], ['program', 1, 2, 0]],
      [0, ['read', 1, 1, 0]],
      [200, ['program', 1, 1, 1]],
    );
    expect([slow, quick, follower, late].map(({ endNs }) => endNs)).toEqual([6183, 1182, 6183 + 141, 6324 + 1041]);
    expect(follower.gcNs).toBe(5001);
  });

  it('is not queued before its own data has come, though the one before it is', () => {
    const jobs = [
      [0, ['read', 0], ['program', 1, 1, 0]],
      [10, ['read', 2], ['program', 1, 1, 1]],
    ];
    expect(threeDies().ends(...jobs, look(120), [145, ['read', 1]])).toEqual([1182, 1323 + 1041, 120, 1323]);
  });
});

describe('a buffered program', () => {
  it('waits for a read whose end was certain before it was sent', () => {
    expect(rig().ends([0, ['readFor', 'a', 1]], look(103), [105, ['send', 'a', 0]])[2]).toBe(111 + 1041);
  });

  it('waits for the read that ends last, whichever is certain first', () => {
    const jobs = [[0, ['read', 0], ['join', 'a']], [5, ['readFor', 'a', 1], ['send', 'a', 1]], look(103)];
    expect(rig().ends(...jobs)[0]).toBe(141 + 1041);
  });

  it('carries several jobs that have other work too, round after round', () => {
    const round = (ns) => [
      [ns, ['erase', 1], ['join', 'a']],
      [ns, ['erase', 1], ['join', 'a']],
      [ns + 11_000, ['send', 'a', 0]],
    ];
    const starts = [0, 20_000, 40_000, 60_000];
    const ends = starts.flatMap((ns) => [ns + 12_041, ns + 12_041, ns + 11_000]);
    expect(rig().ends(...starts.flatMap(round))).toEqual(ends);
  });

  it('gives a job no parts that are longer than the job', () => {
    const [, job] = rig().play([0, ['erase', 1], ['readFor', 'a', 1]], [9000, ['join', 'a'], ['send', 'a', 0]]);
    expect([job.endNs, job.gcNs + job.ownNs]).toEqual([9000 + 1041, 1041]);
  });

  it('is busy once for all its planes', () => {
    expect(rig({ programNsByType: [300, 900] }, { planes: 2 }).ends([0, ['oneShot', 0, 2]])).toEqual([1 + 80 + 300]);
  });
});

describe('a shared sensing', () => {
  it("is the job's own time with all its parts, queued or held", () => {
    const ownNs = (...steps) => rig().play([0, ['program', 1]], [0, ...steps])[1].ownNs;
    expect(ownNs(quarter(1), quarter(1))).toBe(121);
    expect(ownNs(quarter(1), quarter(1), ['read', 1, 0, 1])).toBe(121 + 141);
    expect(ownNs(['read', 0], ['await'], quarter(1), quarter(1))).toBe(141 + 121);
    expect(ownNs(['as', 'gc'], quarter(1), quarter(1))).toBe(0);
  });

  it("does not give the second plane's page twice", () => {
    expect(rig({}, { planes: 2 }).ends([0, ...[0, 1, 1].map((block) => ['read', 0, block])])).toEqual([181 + 141]);
  });
});

it.each([[[]], [[50, -1]], [[50, 0.5]]])('refuses %j as times by type', (times) => {
  expect(() => rig({ readNsByType: times })).toThrow('readNsByType is');
  expect(() => rig({ programNsByType: times })).toThrow('programNsByType is');
});
