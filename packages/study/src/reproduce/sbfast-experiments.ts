import type { Data } from '../data.js';
import { LENGTHS, ONE_TO_NINE, SRRS, SUB_BLOCK_SIZES } from './sbfast-published.js';
import { type Experiment, experiment } from './study.js';

export const SECONDS = 'time.elapsedSeconds';
export const ON_HEADER = ['restart', 'continue'];
export const CONTENDERS = [
  { scheme: 'bast' },
  { scheme: 'fast' },
  { scheme: 'sbfast', subBlockSize: 16 },
  { scheme: 'sbfast', subBlockSize: 64 },
];
/** Ten log blocks, split every way. */
export const SPLITS = ONE_TO_NINE.map((slbs) => ({
  scheme: 'sbfast',
  sequentialLogBlocks: slbs,
  randomLogBlocks: 10 - slbs,
}));

/** The slides' second part: a workload key, and its values. */
export const WORKLOAD_AXES = {
  srr: [0, 0.25, 0.5, 0.75, 1],
  subStreamLength: [4, 16, 64, 256],
  blockHeaderRatio: [0, 0.5, 1],
  subBlockHeaderRatio: [0, 0.5, 1],
  shuffleDegree: [1, 2, 4, 8, 16],
};

const slides = (ftl: Data, workload: Data = {}): Data => ({
  device: { preset: 'sbfast' },
  host: { queueDepth: 1 },
  ftl: { scheme: 'sbfast', ...ftl },
  workload: { kind: 'substreams', requests: 200_000, srr: 0.5, subStreamLength: 64, ...workload },
});

function onTrace(trace: Data): Experiment[] {
  const timing = { command: 0, read: '25us', program: '200us', erase: '2ms', transfer: 0 };
  const scenario = {
    device: { channels: 1, pageSize: '2KiB', timing },
    host: { queueDepth: 1 },
    workload: { ...trace, ops: ['write'] },
  };
  return [
    experiment('trace-grid', 'SLBs and sub-block size on the trace', [SECONDS], scenario, {
      ftl: SPLITS,
      'ftl.subBlockSize': SUB_BLOCK_SIZES,
    }),
    experiment('trace-baselines', 'BAST and FAST on the trace', [SECONDS], scenario, {
      'ftl.scheme': ['bast', 'fast'],
    }),
  ];
}

export function sbfastExperiments(trace: Data | undefined): Experiment[] {
  const sizes = { 'ftl.onHeader': ON_HEADER, 'ftl.subBlockSize': SUB_BLOCK_SIZES };
  const capture = ['capture.hitRatio', 'capture.hitQuality', 'capture.errorRatio'];
  return [
    experiment('streams', 'Streams and SLBs', [SECONDS], slides({}, { subStreamLength: 1024 }), {
      ftl: SPLITS,
      'ftl.subBlockSize': [64],
      'workload.streams': ONE_TO_NINE,
    }),
    experiment('length', 'Sub-block size and sub-stream length', [SECONDS, ...capture], slides({}), {
      ...sizes,
      'workload.subStreamLength': LENGTHS,
    }),
    experiment('srr', 'Sub-block size and SRR', [SECONDS], slides({}), { ...sizes, 'workload.srr': SRRS }),
    ...Object.entries(WORKLOAD_AXES).map(([key, values]) =>
      experiment(`schemes-by-${key}`, `BAST, FAST and SBFAST over ${key}`, [SECONDS], slides({}), {
        ftl: CONTENDERS,
        [`workload.${key}`]: values,
      }),
    ),
    ...(trace ? onTrace(trace) : []),
  ];
}
