import { withArrivals } from '../arrivals.js';
import { parseOptions, type Warn, WorkloadError } from '../errors.js';
import { changedOnTheWay, relocate, Survey } from '../fit.js';
import { Trace } from '../read/trace.js';
import type { Workload } from '../workload.js';
import { type ColumnUnits, unitsSchema, WRITERS, type Writer } from './formats.js';
import { Losses } from './losses.js';

export const writableFormats: readonly { name: string; summary: string }[] = WRITERS.map(({ name, summary }) => ({
  name,
  summary,
}));

export interface FormatOptions {
  /** Told what the format cannot carry. */
  warn?: Warn;
  /** The file that an iolog makes fio read and overwrite. Default: `flashlab.img`, never a device. */
  target?: string | undefined;
  /** Whether requests may be in several volumes. Default: only if the workload is a trace that has volumes. */
  hasVolumes?: boolean;
  /** For `mqsim` and `disksim`: other units than their own, such as `{ time: 'us', offset: 'bytes', read: 0 }`. */
  units?: ColumnUnits | undefined;
}

const VOLUME_GRAIN_BYTES = 2 ** 20;
/** For formats that need times where the workload has none. */
export const MADE_UP_IOPS = 10_000;
export const DEFAULT_TARGET = 'flashlab.img';

function writerNamed(format: string, { target, units }: FormatOptions): Writer {
  const writer = WRITERS.find(({ name, aliases }) => name === format || aliases?.includes(format));
  if (!writer)
    throw new WorkloadError(`cannot write "${format}"; the formats are: ${WRITERS.map(({ name }) => name).join(', ')}`);
  if (target !== undefined && writer.name !== 'fio') throw new WorkloadError('only the fio format has a target');
  if (target !== undefined && !/^\S{1,255}$/.test(target)) {
    throw new WorkloadError(
      `the target ${JSON.stringify(target)} must have 1 to 255 characters and no blanks, as fio demands`,
    );
  }
  if (!units) return writer;
  if (!writer.inUnits) throw new WorkloadError('only the five columns of the mqsim and disksim formats take `units`');
  return { ...writer, ...writer.inUnits(parseOptions('units', unitsSchema, units)) };
}

function* textOf(source: Workload, writer: Writer, options: FormatOptions): Generator<string> {
  const {
    warn = () => {},
    target = DEFAULT_TARGET,
    hasVolumes = source instanceof Trace && source.hasVolumes,
  } = options;
  let workload = source;
  // Only these two depend on how many volumes there really are, and so need a walk beforehand.
  const survey =
    hasVolumes && (writer.name === 'native' || !writer.carries.volumes) ? new Survey(source, () => {}) : undefined;
  const several = (survey?.ends.size ?? 0) > 1;
  if (survey && several && !writer.carries.volumes) {
    const { starts } = survey.endToEnd(VOLUME_GRAIN_BYTES);
    warn(`The ${writer.name} format was written for one file: the ${starts.size} volumes were laid end to end.`);
    workload = relocate(source, (volume, offsetBytes) => (starts.get(volume) ?? changedOnTheWay()) + offsetBytes);
  }
  if (!source.hasTimes && !writer.carries.noTimes) {
    warn(
      `The ${writer.name} format needs times, and the workload has none: requests were spaced at ${MADE_UP_IOPS} a second.`,
    );
    workload = withArrivals(workload, { iops: MADE_UP_IOPS });
  }
  const contents = { hasTimes: workload.hasTimes, hasVolumes: several, target };
  const losses = new Losses(writer);
  let text = writer.opening?.(contents) ?? '';
  let lastNs: number | undefined;
  for (const batch of workload.batches(warn)) {
    for (let index = 0; index < batch.size; index++) {
      if (!losses.admit(batch, index)) continue;
      text += writer.line(batch, index, contents);
      lastNs = batch.timeNs[index];
    }
    yield text;
    text = '';
  }
  yield text + (writer.closing?.(contents, lastNs ?? 0) ?? '');
  if (lastNs === undefined) warn('No request was written.');
  losses.report(warn);
}

/** The text of a trace file, in pieces, lazily. */
export function formatTrace(
  workload: Workload,
  format: string = 'native',
  options: FormatOptions = {},
): Iterable<string> {
  return textOf(workload, writerNamed(format, options), options);
}
