import { mergeSettings, SCHEMA_VERSION, type Scenario } from '@flashlab/drive';
import { planRun } from '@flashlab/drive/internal';
import { bytesOf, formatBytes } from '@flashlab/workload';
import { type Data, valueAt, without } from '../data.js';
import { InputError, KeyError } from '../errors.js';
import { underNode } from '../scenario/simulate.js';
import { withExecutor } from '../tasks/executor.js';
import { Bench } from './bench.js';
import { type Accuracy, accuracyOf, type ComparedPoint, compare } from './comparison.js';
import { fit } from './fit.js';
import { inStage, isZoned, nameOf, type Point, STAGES, seriesOf, stageOf, writesAnywhere } from './points.js';
import { bufferBytes, leastCapacity, scenarioOf, smallCapacity, type Twin } from './twin.js';
import { parametersOf, type TwinParameter, untrusted } from './uncertainty.js';

export interface Calibration {
  schemaVersion: number;
  kind: 'calibration';
  /** The drive, with no workload or host. */
  scenario: Scenario;
  points: ComparedPoint[];
  accuracy: Accuracy;
  /** Of a second twin, on the points that it was not fitted to. Null with few points, or when nothing was fitted. */
  leftOut: { points: ComparedPoint[]; accuracy: Accuracy } | null;
  /** These two are empty when nothing was fitted. */
  parameters: TwinParameter[];
  untrusted: string[];
  warnings: string[];
}

export interface Settings {
  capacityBytes?: number | undefined;
  jobs?: number | undefined;
  /** The length of the fit's runs. */
  effort?: number;
  onProgress?(share: number): void;
}

const FEWEST_POINTS = 3;
const ENOUGH_TO_LEAVE_OUT = 10;
const EFFORT = 1.5;
/** More points than this share the same work, since their noise averages out. */
const POINTS_AT_FULL_EFFORT = 24;
/** About how many simulations each stage takes. */
const RUNS = { reads: 85, writes: 6, mixed: 110, steady: 14 };
const LOAD_KEYS = ['workload', 'flows', 'host', 'warmup', 'duration', 'precondition', 'sweep', 'timed'];
const LARGE_BYTES = 2 ** 35;

/** A fifth of the points, spread evenly. It prefers points between two other depths of their series, to test interpolation. */
export function toLeaveOut(points: readonly Point[]): Point[] {
  if (points.length < ENOUGH_TO_LEAVE_OUT) return [];
  const isInner = (point: Point, at: number): boolean =>
    [points[at - 1], points[at + 1]].every((other) => other && seriesOf(other) === seriesOf(point));
  const inner = points.filter(isInner);
  const pool = inner.length > 0 ? inner : points.filter((point) => inStage(points, stageOf(point)).length > 5);
  const count = Math.min(pool.length, Math.round(points.length / 5));
  return Array.from({ length: count }, (_, at) => pool[Math.floor(((at + 0.5) * pool.length) / count)]);
}

function checkPoints(points: readonly Point[]): void {
  if (points.length < FEWEST_POINTS)
    throw new InputError(
      `a fit needs ${FEWEST_POINTS} points, such as reads at three depths, and has ${points.length}`,
    );
  const random = points.find(writesAnywhere);
  if (random && points.some(isZoned))
    throw new InputError(`some points are of a zoned drive, which cannot serve ${nameOf(random)}`);
}

const comparedWith = (bench: Bench, twin: Twin, points: readonly Point[]): Promise<ComparedPoint[]> =>
  compare(
    bench,
    { drive: scenarioOf(twin, smallCapacity(twin.shape)), bufferBytes: bufferBytes(twin.shape), zoned: twin.zoned },
    points,
  );

function sized(twin: Twin, capacityBytes: number, warnings: string[]): Data {
  const least = leastCapacity(twin.shape);
  if (capacityBytes >= least) return scenarioOf(twin, capacityBytes);
  warnings.push(`The capacity was raised to ${formatBytes(least)}: with less, these dies have too few blocks for GC.`);
  return scenarioOf(twin, least);
}

/** Fits a drive to measurements. The same points always give the same drive. */
export function fitTwin(points: readonly Point[], settings: Settings = {}): Promise<Calibration> {
  checkPoints(points);
  const { capacityBytes, jobs, onProgress } = settings;
  const effort = (settings.effort ?? EFFORT) * Math.min(1, POINTS_AT_FULL_EFFORT / points.length);
  const leftOut = toLeaveOut(points);
  const runs = STAGES.reduce((total, stage) => total + (inStage(points, stage).length > 0 ? RUNS[stage] : 0), 0);
  let done = 0;
  return withExecutor({ jobs }, Number.POSITIVE_INFINITY, async (executor) => {
    const bench = new Bench(executor, () => onProgress?.(Math.min(0.99, ++done / runs / (leftOut.length > 0 ? 2 : 1))));
    const crossCheck = async (): Promise<Calibration['leftOut']> => {
      if (leftOut.length === 0) return null;
      const { twin } = await fit(
        bench,
        points.filter((point) => !leftOut.includes(point)),
        effort / 2,
      );
      const compared = await comparedWith(bench, twin, leftOut);
      return { points: compared, accuracy: accuracyOf(compared) };
    };
    const fitAll = async () => {
      const found = await fit(bench, points, effort);
      return [
        found.twin,
        ...(await Promise.all([comparedWith(bench, found.twin, points), parametersOf(found, points)])),
      ] as const;
    };
    const [[twin, compared, parameters], checked] = await Promise.all([fitAll(), crossCheck()]);
    const warnings: string[] = [];
    return {
      schemaVersion: SCHEMA_VERSION,
      kind: 'calibration',
      scenario: sized(twin, capacityBytes ?? smallCapacity(twin.shape), warnings),
      points: compared,
      accuracy: accuracyOf(compared),
      leftOut: checked,
      parameters,
      untrusted: untrusted(compared, twin.zoned),
      warnings,
    };
  });
}

/** Plans the drive with a read workload, since a zoned drive would refuse the default one. */
const planned = (drive: Data, queueDepth: number = 1) =>
  planRun({ ...drive, host: { queueDepth }, workload: { kind: 'uniform', readRatio: 1, requests: 1 } }, underNode());

/** Filling a large drive takes long, and a smaller one with the same dies has the same speeds. */
async function shrunk(drive: Data, capacityBytes: number, warnings: string[]): Promise<Data> {
  if (capacityBytes <= LARGE_BYTES || valueAt(drive, 'device.scale') !== undefined) return drive;
  const scale = Number(Math.max(0.02, LARGE_BYTES / 2 / capacityBytes).toPrecision(1));
  const smaller = mergeSettings(drive, { source: 'calibrate', keys: { 'device.scale': scale } }) as Data;
  try {
    await planned(smaller);
  } catch (error) {
    if (error instanceof KeyError) return drive;
    throw error;
  }
  warnings.push(`The drive was simulated at device.scale ${scale}; --set device.scale=1 keeps its size.`);
  return smaller;
}

/** Compares a given drive with measurements. */
export async function compareDrive(
  given: Data,
  points: readonly Point[],
  { jobs }: Settings = {},
): Promise<Calibration> {
  const scenario = without(given, ...LOAD_KEYS);
  const plan = await planned(scenario, Math.max(...points.map(({ depth }) => depth)));
  const { device, writeBuffer } = plan.scenario;
  const zoned = plan.zones !== undefined;
  const misfit = points.find(zoned ? writesAnywhere : isZoned);
  if (misfit) throw new InputError(`the drive is ${zoned ? '' : 'not '}zoned, so it cannot serve ${nameOf(misfit)}`);
  const warnings = [
    ...LOAD_KEYS.filter((key) => given[key] !== undefined).map(
      (key) => `${key} had no effect: each point sets its own.`,
    ),
    ...plan.warnings,
  ];
  const drive = await shrunk(scenario, bytesOf(device.logicalSize), warnings);
  const setup = { drive, bufferBytes: bytesOf(writeBuffer?.size ?? 0), zoned };
  const stages = new Set(points.map(stageOf)).size;
  const compared = await withExecutor({ jobs }, stages, (executor) =>
    compare(new Bench(executor, () => {}), setup, points),
  );
  return {
    schemaVersion: SCHEMA_VERSION,
    kind: 'calibration',
    scenario: without(scenario, '$sources'),
    points: compared,
    accuracy: accuracyOf(compared),
    leftOut: null,
    parameters: [],
    untrusted: [],
    warnings,
  };
}
