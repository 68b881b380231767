import { formatBytes } from '@flashlab/workload';
import { number } from '../text/format.js';

export const PATTERNS = [
  'randread',
  'seqread',
  'randwrite',
  'seqwrite',
  'randrw',
  'steadywrite',
  'zonewrite',
  'append',
] as const;
export type Pattern = (typeof PATTERNS)[number];

/** Requests of one size and pattern, kept at one depth. */
export interface Load {
  pattern: Pattern;
  bytes: number;
  /** All requests in flight. */
  depth: number;
  /** The cap of a second flow, of sequential 128 KiB writes at depth 1. 0 for none. */
  writerMibPerSecond: number;
  /** Of `randrw`. */
  readRatio?: number;
}

/** The percentile is of the reads, where there are any. */
export interface Figures {
  iops: number;
  meanUs: number | null;
  p99Us: number | null;
}

export interface Point extends Load {
  measured: Figures;
}

/** Each stage fits parameters of its own to points of its own, and builds on those before it. */
export const STAGES = ['reads', 'writes', 'mixed', 'steady'] as const;
export type Stage = (typeof STAGES)[number];

export const MIB = 2 ** 20;
export const WRITER_BYTES = 2 ** 17;

export const readsOnly = ({ pattern }: Load): boolean => pattern.endsWith('read');
export const isZoned = ({ pattern }: Load): boolean => pattern === 'zonewrite' || pattern === 'append';
export const writesAnywhere = ({ pattern }: Load): boolean => ['randwrite', 'randrw', 'steadywrite'].includes(pattern);

export function stageOf(load: Load): Stage {
  if (load.pattern === 'steadywrite') return 'steady';
  if (load.pattern === 'randrw' || load.writerMibPerSecond > 0) return 'mixed';
  return readsOnly(load) ? 'reads' : 'writes';
}

export const inStage = <Each extends Load>(loads: readonly Each[], stage: Stage): Each[] =>
  loads.filter((load) => stageOf(load) === stage);

/** In bytes a microsecond, which is MB/s. */
export const bandwidthOf = ({ bytes, measured }: Point): number => (bytes * measured.iops) / 1e6;
/** By Little's law, so it includes the host's own time between requests. */
export const cycleUs = ({ depth, measured }: Point): number => (1e6 * depth) / measured.iops;

/** The points of a series differ only in depth. */
export function seriesOf({ pattern, bytes, writerMibPerSecond, readRatio }: Load): string {
  const mix = readRatio === undefined ? '' : `, ${Math.round(100 * readRatio)}% reads`;
  const beside = writerMibPerSecond > 0 ? ` beside ${number(writerMibPerSecond)} MiB/s` : '';
  return `${pattern} ${formatBytes(bytes)}${mix}${beside}`;
}

export const nameOf = (load: Load): string => `${seriesOf(load)} at depth ${load.depth}`;

/** A fixed order, so that the fit does not depend on that of the rows or files. */
export function sorted(points: readonly Point[]): Point[] {
  const keyOf = (point: Point): number[] => [
    STAGES.indexOf(stageOf(point)),
    PATTERNS.indexOf(point.pattern),
    point.writerMibPerSecond,
    point.readRatio ?? 0,
    point.bytes,
    point.depth,
    point.measured.iops,
    point.measured.p99Us ?? 0,
  ];
  return points.toSorted((one, other) => {
    const others = keyOf(other);
    return (
      keyOf(one)
        .map((value, index) => value - others[index])
        .find((difference) => difference !== 0) ?? 0
    );
  });
}
