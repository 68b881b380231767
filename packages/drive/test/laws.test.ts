// What must hold for any timed run, on drives with any mix of mechanisms.
import { schemes } from '@flashlab/ftl';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { simulate } from '../src/index.js';

const RUNS = Number(process.env.FLASHLAB_LAW_RUNS ?? 150);
const maybe = (...values) => fc.constantFrom(undefined, ...values);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const [READ_US, PROGRAM_US, TRANSFER_US, LINK, PAGE] = [20, 150, 12, 200e6, 2048];

const classic = fc.record({
  ftl: fc.constantFrom(
    ...schemes.filter(({ name }) => name !== 'zoned').map(({ name }) => ({ scheme: name })),
    { allocation: 'dynamic', idleGcBlocks: 1 },
    { gcSteps: true },
  ),
  shape: fc.constant({}),
});
const modern = fc.record({
  ftl: fc.record({
    scheme: fc.constantFrom('page', 'multistream'),
    mappingUnit: maybe(512, 1024),
    superblocks: fc.boolean(),
    gcSteps: fc.boolean(),
    separateCopies: fc.boolean(),
    metadata: fc.constantFrom(0, 0.1),
    gc: fc.constantFrom('greedy', 'fifo', 'cost-benefit', 'd-choices'),
    wearLevelling: fc.constantFrom('none', 'static'),
  }),
  shape: fc.record({ planes: maybe(2), pagesPerWordLine: maybe(2) }),
});
const workload = fc.record({
  kind: fc.constantFrom('uniform', 'sequential', 'hotcold'),
  readRatio: fc.constantFrom(0, 0.5, 0.9),
  trimRatio: fc.constantFrom(0, 0.05),
  requestSize: fc.constantFrom('2KiB', { min: 512, max: '9KiB' }),
  requests: fc.constant(400),
});
const flushNowAndThen = (request, { index }) =>
  index % 37 === 0 ? [request, { op: 'flush', offsetBytes: 0, lengthBytes: 0 }] : request;

const scenarios = fc
  .record({
    seed: fc.nat(),
    drive: fc.oneof(classic, modern),
    device: fc.record({
      channels: fc.integer({ min: 1, max: 3 }),
      diesPerChannel: fc.integer({ min: 1, max: 2 }),
      busOrder: maybe('transfers-first'),
      readPriority: maybe({ window: '30us' }),
      suspend: maybe({ delay: '5us', cost: '3us', progress: '40us' }),
      firmware: maybe({ read: { serial: '4us', delay: '2us' }, write: { serial: '4us', delay: '9us' } }),
      link: maybe({ read: `${LINK}B/s`, write: `${LINK}B/s` }),
    }),
    prefetch: maybe({ policy: 'adaptive', buffer: '16KiB' }, { policy: 'threshold', trigger: 0, size: '4KiB' }),
    writeBuffer: maybe(
      { size: '224KiB', watermark: 0 },
      { size: '224KiB', watermark: 1 },
      { size: '224KiB', powerProtected: true },
    ),
    flows: fc.array(
      fc.record({ queueDepth: fc.constantFrom(1, 3, 20), rate: maybe(undefined, '2000iops'), workload }),
      {
        minLength: 1,
        maxLength: 3,
      },
    ),
    warmup: fc.constantFrom(0, '50 requests'),
  })
  .map(({ drive: { ftl, shape }, device, ...rest }) => {
    const timing = {
      command: '1us',
      read: `${READ_US}us`,
      program: `${PROGRAM_US}us`,
      erase: '900us',
      transfer: `${TRANSFER_US}us`,
    };
    const all = {
      ...rest,
      ftl,
      device: { ...device, ...shape, timing, pageSize: PAGE, pagesPerBlock: 8, logicalSize: '512KiB' },
    };
    return JSON.parse(JSON.stringify(all));
  });

const holds = (seed, check, numRuns = RUNS) =>
  fc.assert(fc.asyncProperty(scenarios, check), { seed, numRuns, endOnFailure: true });

async function logged(scenario, options) {
  const log = [];
  return {
    ...(await simulate(scenario, { map: flushNowAndThen, onRequest: (each) => log.push(each), ...options })),
    log,
  };
}

it("splits each latency into parts that sum to it, keeps to Little's law, and passes no physical limit", () =>
  holds(1, async (scenario) => {
    const phases = [];
    const result = await logged(scenario, { onPhase: (phase) => phase.measured && phases.push(phase) });
    const { log, time, flows, flash, host, device, waf, wafParts } = result;
    const seconds = time.elapsedSeconds;
    expect(log).toHaveLength(host.requests + host.flushes);
    const partsOf = (each) => [
      each.queueNs,
      each.firmwareNs,
      each.linkNs,
      each.bufferNs,
      each.gcNs,
      each.otherNs,
      each.flashNs,
    ];
    const isSound = (each) =>
      partsOf(each).every((ns) => Number.isInteger(ns) && ns >= 0) && sum(partsOf(each)) === each.latencyNs;
    expect(log.filter((each) => !isSound(each))).toEqual([]);
    expect(log.filter(({ gcNs, waitedBehindGc }) => gcNs > 0 && !waitedBehindGc)).toEqual([]);
    if (time.gcShareOfDieTime === 0) expect(time.waitedBehindGc).toBe(0);

    for (const [op, latency] of Object.entries(time.latency).filter(([, each]) => each)) {
      const sorted = log.flatMap((each) => (each.op === op ? [each.latencyNs / 1e3] : [])).sort((a, b) => a - b);
      const slowest = sorted.slice(-Math.ceil(sorted.length / 100));
      expect(latency.meanUs).toBeCloseTo(sum(sorted) / sorted.length, 6);
      expect(sum(Object.values(latency.breakdown.mean))).toBeCloseTo(latency.meanUs, 6);
      expect(
        Math.abs(sum(Object.values(latency.breakdown.slowest)) - sum(slowest) / slowest.length),
      ).toBeLessThanOrEqual(0.032 * latency.maxUs);
      const p99Us = sorted[Math.ceil(0.99 * sorted.length) - 1];
      expect(Math.abs(latency.p99Us - p99Us)).toBeLessThanOrEqual(0.002 * p99Us);
    }

    for (const [index, { name, elapsedSeconds, throughput }] of flows.entries()) {
      const { queueDepth, rate } = scenario.flows[index];
      const own = log.filter(({ flow }) => flow === name);
      const lastIssueNs = Math.max(...own.map(({ arrivalNs }) => arrivalNs));
      // Until its last request is issued, a flow with no rate has its queue exactly full, at first of the warm-up's.
      const inFlightNs = sum(own.map(({ arrivalNs, latencyNs }) => Math.min(latencyNs, lastIssueNs - arrivalNs)));
      const carried = scenario.warmup === 0 ? 0 : queueDepth + 1;
      if (rate) expect(throughput.iops).toBeLessThanOrEqual(2000.001 + carried / elapsedSeconds);
      else if (carried === 0) expect(inFlightNs).toBe(queueDepth * lastIssueNs);
      else expect(inFlightNs).toBeLessThanOrEqual(queueDepth * lastIssueNs);
      expect(sum(own.map(({ latencyNs }) => latencyNs / 1e9))).toBeLessThanOrEqual(queueDepth * elapsedSeconds + 1e-9);
    }

    const shares = [...time.dieUtilisation, ...time.busUtilisation, ...Object.values(time.frontEndUtilisation ?? {})];
    expect([...shares, time.gcShareOfDieTime ?? 0].filter((share) => !(share >= 0 && share <= 1))).toEqual([]);
    const { channels, planes = 1, pagesPerWordLine = 1, link, firmware } = scenario.device;
    // What the buffer held at the end was written out after the time.
    const programs = phases.filter(({ operation, phase }) => operation === 'program' && phase === 'command');
    const endNs = Math.round((time.startSeconds + seconds) * 1e9);
    const inTime = result.scenario.writeBuffer
      ? programs.filter(({ startNs }) => startNs + PROGRAM_US * 1e3 <= endNs).length - device.dies
      : programs.length;
    const pages = inTime * planes * pagesPerWordLine;
    expect(programs.length * planes * pagesPerWordLine).toBe(flash.programs);
    expect(inTime * PROGRAM_US).toBeLessThanOrEqual(device.dies * seconds * 1e6);
    expect(pages * TRANSFER_US).toBeLessThanOrEqual(sum(time.busUtilisation) * seconds * 1e6 + 1e-3);
    expect(pages * TRANSFER_US).toBeLessThanOrEqual(channels * seconds * 1e6);
    const { readBytesPerSecond, writeBytesPerSecond, iops } = time.throughput;
    if (link) expect(Math.max(readBytesPerSecond, writeBytesPerSecond)).toBeLessThanOrEqual(LINK);
    if (firmware) expect(iops).toBeLessThanOrEqual(1e6 / 4);
    if (waf) expect(Object.values(wafParts).reduce((product, part) => product * part)).toBeCloseTo(waf, 9);
    if (waf) expect(wafParts.gc).toBeGreaterThanOrEqual(1);
  }));

it('keeps every resource under 100% within a duration that cuts work short at both ends', async () => {
  let checked = 0;
  await holds(2, async (scenario) => {
    const result = await logged({ ...scenario, warmup: '700us', duration: '9ms' }).catch((error) => error);
    if (result instanceof Error)
      return void expect(result.message).toMatch(/takes the whole workload|no request was issued/);
    const { time, log, host } = result;
    const shares = [...time.dieUtilisation, ...time.busUtilisation, ...Object.values(time.frontEndUtilisation ?? {})];
    expect([...shares, time.gcShareOfDieTime ?? 0].filter((share) => !(share >= 0 && share <= 1))).toEqual([]);
    expect(time.elapsedSeconds).toBeLessThanOrEqual(0.009);
    expect(log.filter(({ arrivalNs }) => !(arrivalNs >= 0 && arrivalNs < 9e6))).toEqual([]);
    expect(log).toHaveLength(host.requests + host.flushes);
    checked++;
  });
  expect(checked).toBeGreaterThan(RUNS / 2);
});

it('returns the last data written, in the same times as unchecked', () =>
  holds(3, async (scenario) => {
    const [verified, plain] = [await logged({ ...scenario, verify: true }), await logged(scenario)];
    expect(verified.verified.readsChecked).toBeGreaterThanOrEqual(verified.host.reads);
    expect([verified.flash, verified.log]).toEqual([plain.flash, plain.log]);
  }));

it('keeps what it promised through power cuts', () =>
  holds(
    4,
    async (scenario) => {
      const { faults, flash } = await logged({ ...scenario, verify: true, faults: { powerCutEvery: 60 } });
      expect(faults.powerCuts).toBeGreaterThanOrEqual(2);
      expect(faults.recovery.reads).toBeGreaterThan(0);
      expect(faults.recovery.reads).toBeLessThanOrEqual(flash.reads);
    },
    Math.ceil(RUNS / 3),
  ));
