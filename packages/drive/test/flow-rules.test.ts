// One die serves a read in 10 us, so every time here can be worked out by hand.
import { describe, expect, it } from 'vitest';
import { simulate } from '../src/index.js';
import { oneDie } from './rig.js';

const reader = (name, requests, keys = {}) => ({ name, queueDepth: 1, workload: { readRatio: 1, requests }, ...keys });

async function run(flows, keys = {}) {
  const log = [];
  const result = await simulate({ device: oneDie, flows, ...keys }, { onRequest: (request) => log.push(request) });
  const issuesUs = (name) => log.filter(({ flow }) => flow === name).map(({ arrivalNs }) => arrivalNs / 1000);
  return { ...result, log, issuesUs, said: result.warnings.join('\n') };
}

describe('a flow starts', () => {
  it('when those that it waits for have ended, while others run on', async () => {
    const pause = { think: { time: '1ms' } };
    const { issuesUs } = await run([
      reader('a.0', 1),
      reader('a.1', 2),
      reader('b', 2, pause),
      reader('c', 1, { waitFor: ['a'] }),
    ]);
    expect([issuesUs('c'), issuesUs('b')]).toEqual([[40], [0, 1030]]);
  });

  it.each([
    ['10us', 30],
    ['70us', 70],
  ])('at its stage or at %s, whichever is later', async (notBefore, startUs) => {
    const { issuesUs } = await run([reader('a', 3), reader('b', 1, { afterPrevious: true, notBefore })]);
    expect(issuesUs('b')).toEqual([startUs]);
  });
});

describe('a flow that ends', () => {
  it('stops others, also one that sleeps and one of a later stage', async () => {
    const { issuesUs, time } = await run([
      reader('a', 2, { stops: ['slow', 'never'] }),
      reader('slow', 9, { rate: '1iops' }),
      reader('never', 9, { afterPrevious: true }),
      reader('last', 1),
    ]);
    expect([issuesUs('slow'), issuesUs('never'), issuesUs('last'), time.elapsedSeconds]).toEqual([[], [], [20], 30e-6]);
  });
});

describe('pauses', () => {
  it.each([
    [1, { think: { time: '100us' } }, [0, 110, 220, 330, 440]],
    [1, { think: { time: '100us', requests: 2 } }, [0, 10, 120, 130, 240]],
    [1, { think: { time: '100us', after: '25us' } }, [0, 10, 20, 130, 140]],
    [4, { think: { time: '100us', requests: 2, counts: 'issued' } }, [0, 0, 120, 120, 240]],
    // The queue fills before anything has completed. After that, each request finds a pause due.
    [3, { think: { time: '100us' } }, [0, 0, 0, 130, 240]],
    [3, { refillAt: 1 }, [0, 0, 0, 20, 20]],
  ])('at depth %i with %j', async (queueDepth, keys, issues) =>
    expect((await run([reader('a', 5, { queueDepth, ...keys })])).issuesUs('a')).toEqual(issues),
  );
});

it('shares keep the weights at every point, until one flow ends', async () => {
  const { log } = await run([
    reader('a', 300, { share: { weight: 3 } }),
    reader('b', 200, { share: { weight: 1 }, queueDepth: 8 }),
  ]);
  const ofA = (count) => log.slice(0, count).filter(({ flow }) => flow === 'a').length;
  for (const count of [40, 200, 396]) expect(ofA(count)).closeTo(0.75 * count, 1.5);
  expect(log).toHaveLength(500);
});

it('a flow that waits for its share still ends with its duration', async () => {
  const { flows } = await run([
    reader('a', 9, { share: { weight: 1 }, duration: '1ms' }),
    reader('b', 2, { share: { weight: 1 }, think: { time: '8ms' } }),
  ]);
  expect(flows[0].elapsedSeconds).toBe(0.001);
});

describe('a steady state', () => {
  const settling = (more) => ({
    duration: '50ms',
    steadyState: { limit: '1%', window: '3ms', interval: '1ms', ...more },
  });

  it.each([{}, { by: 'slope' }, { metric: 'bytes', limit: 5e6 }, { metric: 'latency', limit: 1 }])(
    'ends the flow after a whole window: %j',
    async (more) => {
      const { flows, said } = await run([reader('a', undefined, settling({ ramp: '2ms', ...more }))]);
      expect(flows[0].elapsedSeconds).closeTo(0.005, 2e-5);
      expect(said).toMatch(/"a" reached the steady state after 0.005 s/);
    },
  );

  it('waits until a disturbance has left the window', async () => {
    // The other flow takes half of the first two milliseconds.
    const { flows } = await run([reader('a', undefined, settling()), reader('b', 100)]);
    expect(flows[0].elapsedSeconds).closeTo(0.005, 2e-5);
  });

  it('of a group is that of its sum', async () => {
    const { time } = await run([
      reader('a', undefined, settling({ group: 'g' })),
      reader('b', 100, settling({ group: 'g' })),
    ]);
    expect(time.elapsedSeconds).closeTo(0.003, 2e-5);
  });

  it('is not shown by one sample', async () => {
    expect((await run([reader('a', undefined, settling({ window: '1ms' }))])).said).toMatch(/shows no steady state/);
    await expect(run([reader('a', 9, settling({ interval: '1s' }))])).rejects.toThrow(/shorter than the interval/);
  });

  it('may never come', async () => {
    const { said } = await run([reader('a', undefined, { ...settling(), think: { time: '1ms', after: '1500us' } })]);
    expect(said).toMatch(/ended without reaching/);
  });
});

it.each([
  ['55us', 32, 5, /up to a depth of 5,/],
  ['1ms', 6, 6, /up to a depth of 6,/],
  ['5us', 8, 1, /misses its target/],
])('a latency target of %s at up to %i finds the depth %i', async (latency, queueDepth, depth, sentence) => {
  const { flows, said } = await run([reader('a', 1e6, { queueDepth, latencyTarget: { latency, window: '5ms' } })]);
  expect(flows[0].latency.read.meanUs).closeTo(10 * depth, 0.5);
  expect(flows[0].elapsedSeconds).closeTo(0.005, 1e-4);
  expect(said).toMatch(sentence);
});

it('a duration may be that of each flow, and then spares one with none', async () => {
  const stage = (name, keys) => reader(name, undefined, { afterPrevious: true, ...keys });
  const seconds = async (flows) =>
    (await run(flows, { duration: '1ms', durationOf: 'flow' })).flows.map((flow) => flow.elapsedSeconds);
  expect(await seconds([reader('fill', 300), stage('a', { duration: '9s' })])).toEqual([0.003, 0.001]);
  expect(await seconds([reader('fill', 300), stage('a')])).toEqual([0.001, 0.001]);
});

it.each([
  [[reader('a', 1, { waitFor: ['b'] }), reader('b', 1)], /flows.0.waitFor.*only for earlier/],
  [[reader('a', 1, { stops: ['c'] })], /no flow is named "c"/],
  [[reader('a', 1, { refillAt: 1 })], /below the queue depth/],
])('refuses %j', (flows, message) => expect(run(flows)).rejects.toThrow(message));

it('rules need time', () =>
  expect(
    simulate({ device: oneDie, timed: false, flows: [reader('a', 1, { think: { time: '1ms' } })] }),
  ).rejects.toThrow(/simulated time/));
