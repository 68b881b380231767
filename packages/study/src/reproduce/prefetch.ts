import type { Data } from '../data.js';
import { number } from '../text/format.js';
import { type Claim, figure, statement } from './claim.js';
import { type Experiment, experiment, type Lookup, type Study } from './study.js';

const SPEED = 'time.throughput.readBytesPerSecond';
const TRIGGERS = ['32KiB', '64KiB', '128KiB', '256KiB'];
const SIZES = ['64KiB', '128KiB', '256KiB', '512KiB'];
const BUFFERS = ['256KiB', '512KiB', '1MiB', '2MiB', '4MiB', '8MiB', '16MiB', '32MiB'];
const POLICIES = { 'prefetch.policy': ['none', 'threshold', 'lookahead', 'adaptive'] };

function experiments(trace: Data | undefined): Experiment[] {
  const timing = { command: '1us', read: '100us', transfer: '30us' };
  const thesis = {
    // A trace sizes its own drive. The thesis's 20 GB would only slow the fill, as reads take no longer on a large one.
    device: {
      channels: 8,
      diesPerChannel: 4,
      channelMode: 'ganged',
      pageSize: '2KiB',
      timing,
      ...(!trace && { logicalSize: '4GiB' }),
    },
    host: { queueDepth: 1 },
    prefetch: { policy: 'threshold' },
    workload: trace ? { ...trace, ops: ['read'] } : { kind: 'readers', requests: 40_000 },
  };
  const grid = (name: string, title: string, vary: Record<string, readonly unknown[]>): Experiment =>
    experiment(name, title, [SPEED], thesis, vary);
  return [
    grid('trigger-and-size', 'Trigger and size, at 8 and 2 channels', {
      'device.channels': [8, 2],
      'prefetch.trigger': TRIGGERS,
      'prefetch.size': SIZES,
    }),
    grid('stream-table', 'With and without the stream table', {
      'prefetch.table': ['two-level', 'none'],
      'prefetch.trigger': TRIGGERS,
    }),
    grid('buffer', 'Buffer size; 0 discards unrequested data', { ...POLICIES, 'prefetch.buffer': [0, ...BUFFERS] }),
    grid('replacement', 'FIFO and LRU', { 'prefetch.replacement': ['fifo', 'lru'] }),
    grid('channels', 'Channels', { ...POLICIES, 'device.channels': [2, 4, 8] }),
    grid('dies', 'Dies per channel', { ...POLICIES, 'device.diesPerChannel': [2, 4, 8] }),
  ];
}

const gainOver = (speed: number, base: number): number => 100 * (speed / base - 1);

function gainClaims(lookUp: Lookup): Claim[] {
  const keys = { channels: 'device.channels', dies: 'device.diesPerChannel', buffer: 'prefetch.buffer' };
  const speed = (name: keyof typeof keys, policy: string, value: unknown): number =>
    lookUp(name, SPEED, { 'prefetch.policy': policy, [keys[name]]: value });
  const gain = (name: keyof typeof keys, policy: string, value: unknown): number =>
    gainOver(speed(name, policy, value), speed(name, 'none', value));
  const claim = (name: string, published: number, measured: number, note?: string): Claim =>
    figure({ name, unit: '%', tolerance: { absolute: 5 }, neutral: 0, published, measured, note });
  const noBound =
    "OPT is no upper bound: interleaved runs evict each other's read-ahead, the more so in a small buffer.";
  const [four, eight] = [4, 8].map((dies) => gain('dies', 'threshold', dies));
  return [
    claim(
      'gain of prefetching, 8 channels x 4 dies',
      22.5,
      gain('channels', 'threshold', 8),
      "The thesis's trace is not public. On another workload, a matching figure is luck; the trend is what carries over.",
    ),
    claim('gain of prefetching, 2 channels', 7, gain('channels', 'threshold', 2)),
    claim('gain of prefetching, 2 dies', 0, gain('dies', 'threshold', 2)),
    statement({
      name: '8 dies gain a little more than 4',
      published: 'only slightly more',
      measured: `${number(eight)}% against ${number(four)}%`,
      cases: [eight >= four, eight - four < 10],
    }),
    claim('gain of OPT, 8 channels x 4 dies', 49.5, gain('channels', 'lookahead', 8), noBound),
    claim('gain of OPT, 2 channels', 28, gain('channels', 'lookahead', 2)),
    claim('gain of OPT, 2 dies', 11, gain('dies', 'lookahead', 2)),
    claim('gain of OPT, 256 KB buffer', 26, gain('buffer', 'lookahead', '256KiB'), noBound),
    claim('gain of OPT, 32 MB buffer', 56, gain('buffer', 'lookahead', '32MiB')),
    claim(
      'gain of keeping unrequested data',
      50,
      gainOver(speed('buffer', 'none', '4MiB'), speed('buffer', 'none', 0)),
      'It depends on how many reads are smaller than a unit.',
    ),
    statement({
      name: 'a larger buffer is never slower',
      published: 'for by-requested, prefetch and OPT',
      cases: ['none', 'threshold', 'lookahead'].flatMap((policy) =>
        BUFFERS.slice(1).map(
          (buffer, index) => speed('buffer', policy, buffer) >= 0.995 * speed('buffer', policy, BUFFERS[index]),
        ),
      ),
      note: 'A case is one doubling of the buffer under one policy, with 0.5% allowed.',
    }),
  ];
}

function settingClaims(lookUp: Lookup): Claim[] {
  const speed = (channels: number, trigger: string, size: string): number =>
    lookUp('trigger-and-size', SPEED, {
      'device.channels': channels,
      'prefetch.trigger': trigger,
      'prefetch.size': size,
    });
  const nearBest = (name: string, published: string, channels: number, triggers: string[], size: string): Claim => {
    const best = triggers.map((trigger) =>
      SIZES.reduce((leader, each) =>
        speed(channels, trigger, each) > speed(channels, trigger, leader) ? each : leader,
      ),
    );
    const cases = triggers.map(
      (trigger, index) => speed(channels, trigger, size) >= 0.98 * speed(channels, trigger, best[index]),
    );
    return statement({
      name,
      published,
      measured: `the best sizes are ${best.join(', ')}`,
      cases,
      note: 'A case is a trigger, and holds within 2% of the best.',
    });
  };
  const tabled = (table: string, trigger: string): number =>
    lookUp('stream-table', SPEED, { 'prefetch.table': table, 'prefetch.trigger': trigger });
  const tableGains = TRIGGERS.map((trigger) => gainOver(tabled('two-level', trigger), tabled('none', trigger)));
  const [fifo, lru] = ['fifo', 'lru'].map((replacement) =>
    lookUp('replacement', SPEED, { 'prefetch.replacement': replacement }),
  );
  return [
    nearBest(
      'at 8 channels, 512 sectors is the best size',
      'for triggers of 128, 256 and 512 sectors',
      8,
      TRIGGERS.slice(1),
      '256KiB',
    ),
    nearBest('at 2 channels, 128 sectors is enough', 'for all four triggers', 2, TRIGGERS, '64KiB'),
    statement({
      name: 'the stream table helps',
      published: 'for all four triggers',
      measured: `by ${tableGains.map(number).join(', ')}%`,
      cases: tableGains.map((gain) => gain > 0),
    }),
    figure({
      name: 'gain of LRU over FIFO',
      unit: '%',
      tolerance: { absolute: 2 },
      published: 0,
      measured: gainOver(lru, fifo),
    }),
  ];
}

export const prefetch: Study = {
  name: 'prefetch',
  summary: 'read prefetch on multi-channel flash',
  source:
    'Shih-Ting Huang, Adaptive prefetch for multi-channel architecture SSD, thesis, National Chiao Tung University, 2009',
  takesTrace: true,
  workload: (trace) =>
    trace
      ? `the reads of ${trace}`
      : "SYNTHETIC: the `readers` generator with its defaults, since the thesis's trace is not public; --trace takes a real one",
  experiments,
  claims: (lookUp) => [...gainClaims(lookUp), ...settingClaims(lookUp)],
};
