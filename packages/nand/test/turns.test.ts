// Where reads and other work take turns. With the usual times a read takes 141, a program 1,041 and an erase 5,001.
import { describe, expect, it } from 'vitest';
import { rig } from './clock-rig.js';

const reads = (timeNs, count, block = 0) =>
  Array.from({ length: count }, (_, page) => [timeNs, ['read', 0, block, 5 + page]]);
const programs = (count) => Array.from({ length: count }, (_, page) => [0, ['program', 0, 1, page]]);
const longLoad = { planes: 4, pagesPerWordLine: 3 };
const sharedBus = { channels: 1, diesPerChannel: 2 };

describe('read priority', () => {
  const first = (windowNs, shape, onPhase) => rig({ readPriority: { windowNs } }, shape, onPhase);

  it('lets no read pass the program of its page, far back in the queue', () => {
    expect(first(9000).ends(...programs(3), [10, ['read', 0, 1, 2]])).toEqual([1041, 2082, 3123, 3123 + 141]);
  });

  it('starts no read at the very end of the window', () => {
    expect(first(141).ends(...reads(0, 2), ...programs(1))).toEqual([141, 1182 + 141, 1182]);
  });

  it('opens the window when the reads get the die', () => {
    expect(first(200).ends(...programs(2), ...reads(10, 3))).toEqual([1041, 1323 + 1041, 1182, 1323, 2364 + 141]);
  });

  it('keeps no program behind reads of other pages of its block', () => {
    expect(first(0).ends(...reads(0, 2, 1), ...programs(1))).toEqual([141, 1182 + 141, 1182]);
  });

  it('lets no new read take the turn of work that has waited out the window', () => {
    expect(first(0).ends(...reads(0, 2), ...programs(1), [120, ['read', 0]])).toEqual([141, 1323, 1182, 1464]);
  });

  it('runs a read before the program that needs its data, window or not', () => {
    const order = [];
    const watched = first(0, {}, ({ operation, phase }) => phase === 'command' && order.push(operation));
    watched.play(...reads(0, 1), [0, ['read', 0], ['program', 0]]);
    expect(order).toEqual(['read', 'read', 'program']);
  });

  it('lets no read in between the pages of a load, without suspend', () => {
    expect(first(9000, longLoad).ends([0, ['oneShot', 0, 12]], ...reads(50, 1))).toEqual([1481, 1481 + 141]);
  });
});

describe('suspend', () => {
  const suspending = (shape, progressNs = 200, windowNs = 9000) =>
    rig({ readPriority: { windowNs, suspend: { delayNs: 20, costNs: 7, progressNs } } }, shape);

  it('stops a load at a page that ends just as it has made its progress', () => {
    expect(suspending(longLoad, 201).ends([0, ['oneShot', 0, 12]], ...reads(50, 1))[1]).toBe(201 + 141);
  });

  it('lets a load move a page in each of its turns', () => {
    const ends = suspending(longLoad, 0, 0).ends([0, ['oneShot', 0, 12]], ...reads(50, 2), ...reads(200, 1));
    expect(ends).toEqual([1481 + 3 * 141, 81 + 141, 222 + 40 + 141, 403 + 40 + 141]);
  });

  it('counts progress from when the program got the bus', () => {
    const ends = suspending(sharedBus).ends([0, ['program', 1]], ...programs(1), ...reads(50, 1));
    expect(ends[2]).toBe(41 + 200 + 20 + 141);
  });

  it('stops an erase while a shorter program goes on beside it', () => {
    const ends = suspending(sharedBus).ends([0, ['erase', 0]], [1, ['program', 1]], ...reads(500, 1));
    expect(ends).toEqual([5001 + 141 + 7, 1042, 520 + 141]);
  });

  it('needs no bus to stop a program, nor to end one', () => {
    // The other die has the bus from 510 to 551, and in the second case from 1,030 to 1,071.
    const stopped = suspending(sharedBus).ends(...programs(1), ...reads(500, 1), [510, ['program', 1]]);
    expect(stopped).toEqual([1041 + (692 - 520) + 7, 551 + 141, 1551]);
    expect(suspending(sharedBus).ends(...programs(1), [1030, ['program', 1]])).toEqual([1041, 2071]);
  });

  it("counts a suspended erase as GC's work, but not the read within it", () => {
    const looks = [];
    suspending().play([0, ['erase', 0]], ...reads(500, 1), ...[600, 640, 800, 9000].map((ns) => [ns, ['look', looks]]));
    expect(looks.map(({ dieNs }) => dieNs[0])).toEqual([600, 640, 800, 5001 + 141 + 7]);
    expect(looks.map(({ gcNs }) => gcNs[0])).toEqual([520, 520, 800 - 141, 5001 + 7]);
  });
});
