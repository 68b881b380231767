import { Nand } from '@flashlab/nand';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rig } from './clock-rig.js';

/** Shared buses, nanosecond by nanosecond: the host acts first, then each bus serves the preferred kind, then the longest wait. */
function plainEnds({ channels, diesPerChannel, depth, timing, jobs }) {
  const { commandNs, readNs, programNs, eraseNs, transferNs } = timing;
  const rank = ({ steps }) => +(Boolean(steps[0].isCommand) === (timing.busOrder === 'transfers-first'));
  const read = [
    { isCommand: true, busNs: commandNs, busyNs: readNs },
    { busNs: transferNs, busyNs: 0 },
  ];
  const program = { busNs: commandNs + transferNs, busyNs: programNs };
  const erase = { isCommand: true, busNs: commandNs, busyNs: eraseNs };
  const dies = Array.from({ length: channels * diesPerChannel }, () => ({ steps: [], readyNs: 0, asked: 0 }));
  const busFreeNs = new Array(channels).fill(0);
  const ends = [];
  let [issued, asks] = [0, 0];
  for (let nowNs = 0; ends.filter(Boolean).length < jobs.length; nowNs++) {
    for (; issued < Math.min(jobs.length, depth + ends.filter((end) => end <= nowNs).length); issued++) {
      const [number, kind, copies] = jobs[issued];
      const die = dies[number % dies.length];
      const collection = [...new Array(copies).fill([...read, program]).flat(), erase, program];
      if (die.steps.length === 0) Object.assign(die, { readyNs: Math.max(die.readyNs, nowNs), asked: asks++ });
      const steps = { read, program: [program], collection }[kind];
      die.steps.push(...steps.slice(0, -1), { ...steps.at(-1), ends: issued });
    }
    for (let channel = 0; channel < channels; channel++) {
      const [die] = dies
        .filter(({ steps, readyNs }, number) => number % channels === channel && steps.length > 0 && readyNs <= nowNs)
        .sort((a, b) => rank(a) - rank(b) || a.readyNs - b.readyNs || a.asked - b.asked);
      if (!die || busFreeNs[channel] > nowNs) continue;
      const step = die.steps.shift();
      busFreeNs[channel] = nowNs + step.busNs;
      Object.assign(die, { readyNs: busFreeNs[channel] + step.busyNs, asked: asks++ });
      if (step.ends !== undefined) ends[step.ends] = die.readyNs;
    }
  }
  return ends;
}

function clockEnds({ channels, diesPerChannel, depth, timing, jobs }) {
  const clock = new Nand({ channels, diesPerChannel, blocksPerDie: 4, pagesPerBlock: 8 }).startClock(timing);
  const ends = [];
  let issued = 0;
  const issue = () => {
    if (issued === jobs.length) return;
    const [number, kind, copies] = jobs[issued];
    const die = number % (channels * diesPerChannel);
    clock.begin();
    if (kind === 'collection') {
      clock.copy(die, die, copies, 0, 8);
      clock.erase(die, 0);
    }
    if (kind === 'read') clock.read(die, 24, 4096);
    else clock.program(die, 16);
    clock.end(issued++);
  };
  for (let place = 0; place < depth; place++) issue();
  for (let label = clock.advance(); label >= 0; label = clock.advance()) {
    ends[label] = clock.nowNs;
    issue();
  }
  return ends;
}

// Times this short make ties common, and a tie is where a channel that catches up late could go wrong.
it.each([false, true])('ends each job when a plain model of shared buses does; independentDies %j', (promise) => {
  const upTo = (max) => fc.integer({ min: 1, max });
  const job = fc.tuple(fc.nat(23), fc.constantFrom('read', 'read', 'program', 'program', 'collection'), upTo(7));
  const setup = fc.record({
    channels: upTo(3),
    diesPerChannel: fc.integer({ min: 2, max: 4 }),
    depth: upTo(8),
    timing: fc.record({
      commandNs: upTo(2),
      readNs: upTo(6),
      programNs: upTo(12),
      eraseNs: upTo(24),
      transferNs: upTo(3),
      busOrder: fc.constantFrom('commands-first', 'transfers-first'),
      independentDies: fc.constant(promise),
    }),
    jobs: fc.array(job, { minLength: 100, maxLength: 100 }),
  });
  fc.assert(
    fc.property(setup, (each) => void expect(clockEnds(each)).toEqual(plainEnds(each))),
    { seed: 1, numRuns: 300 },
  );
});

it('gives the same ends, parts, busy dies and work so far with the promise of independent dies as without', () => {
  const work = fc.tuple(fc.nat(5), fc.nat(5), fc.integer({ min: 1, max: 9 })).map(([die, kind, pages]) => {
    const [read, program] = [
      ['read', die],
      ['program', die],
    ];
    const collection = [['copy', die, die, pages], ['erase', die], program];
    return [[read, program], [program], [program], [['copy', die, die, pages]], [['erase', die]], collection][kind];
  });
  const reads = fc.array(fc.nat(5), { maxLength: 2 }).map((dies) => dies.map((die) => ['read', die]));
  const job = fc.tuple(fc.nat(25), fc.boolean(), fc.array(work, { maxLength: 2 }), reads);
  const timing = fc.record({
    commandNs: fc.nat(2),
    readNs: fc.nat(6),
    programNs: fc.nat(12),
    eraseNs: fc.nat(24),
    transferNs: fc.nat(3).map((ns) => ns + 1),
    busOrder: fc.constantFrom('commands-first', 'transfers-first'),
  });
  const outcome = (times, jobs) => {
    const seen = [];
    let timeNs = 0;
    const scripted = jobs.map(([pauseNs, looks, works, lastReads]) => {
      timeNs += pauseNs;
      return [timeNs, ['busy', seen], ...(looks ? [['look', seen]] : []), ...works.flat(), ...lastReads];
    });
    const { clock, play } = rig(times, { channels: 2, diesPerChannel: 3 });
    return [play(...scripted), seen, clock.usage()];
  };
  const property = fc.property(timing, fc.array(job, { minLength: 40, maxLength: 40 }), (times, jobs) => {
    expect(outcome({ ...times, independentDies: true }, jobs)).toEqual(outcome(times, jobs));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});
