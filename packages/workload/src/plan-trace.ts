import { type Warn, WorkloadError } from './errors.js';
import { oldBlocksOf } from './files/mount.js';
import { throughFileSystem } from './files/workload.js';
import { changedOnTheWay, compact, relocate, Survey, wrap } from './fit.js';
import { type CommonOptions, finish, type Space, type Zones } from './generators/generator.js';
import { lengthOf, limit } from './limit.js';
import type { Seed } from './random.js';
import { subRange } from './range.js';
import type { TraceFiles } from './read/input.js';
import { readTrace, type Trace, type TraceOptions, traceOptionsSchema } from './read/trace.js';
import type { TraceSpec } from './spec.js';
import { filter } from './transforms.js';
import { bytesOf, formatBytes } from './units.js';
import type { Workload } from './workload.js';

interface Drive {
  regionBytes: number;
  capacityBytes?: number | undefined;
  zones?: Zones | undefined;
  files?: TraceFiles | undefined;
}

/** The trace's own steps: its ops, its length, and then those of every kind. */
function shaped(whole: Workload, spec: TraceSpec, seed: Seed): Workload {
  const chosen = spec.ops ? filter(whole, { ops: spec.ops }) : whole;
  const length = lengthOf(spec, 0);
  return finish(length ? limit(chosen, length) : chosen, spec as CommonOptions, seed);
}

export function planTrace(
  spec: TraceSpec,
  seed: Seed,
  { regionBytes, capacityBytes, zones, files }: Drive,
  warn: Warn,
): TracePlan | { neededBytes: undefined; hasFiles: true; place(whole: Space): Workload } {
  const name = spec.path === '-' ? 'stdin' : spec.path;
  if (/x\s*$/i.test(String(spec.volume))) {
    throw new WorkloadError(
      `${name}: a trace's \`volume\` is a size, as capacities may depend on it; to repeat it, use transforms: [{repeat: N}]`,
    );
  }
  const options = Object.fromEntries(Object.entries(spec).filter(([key]) => key in traceOptionsSchema.shape));
  const trace = readTrace(spec.path, { ...(options as TraceOptions), fileSystem: spec.files, files });
  const sizing = capacityBytes === undefined;
  const { recording } = trace;
  if (!recording || (!zones && (sizing || spec.fit)))
    return new TracePlan(trace, name, spec, seed, regionBytes, sizing, warn);
  // File operations have no addresses, so a file system can put them on the drive as it is.
  if (spec.fit === 'wrap')
    throw new WorkloadError(`${name}: on zones the file system lays a strace log out, so it takes no \`fit\``);
  const { settings } = recording;
  const oldBlocks = oldBlocksOf(recording.source, zones ? { ...settings, layout: 'log' } : settings);
  const source = { ...recording.source, oldBlocks };
  return {
    neededBytes: undefined,
    hasFiles: true,
    place(whole) {
      const space = { ...whole, ...subRange(whole, spec.range, whole.pageBytes) };
      return shaped(throughFileSystem({ source, settings, lengthFor: () => undefined }, space), spec, seed);
    },
  };
}

/** A trace that has been walked once, and can now be placed on a drive. */
class TracePlan {
  readonly impliesResets: boolean;
  private readonly source: Workload;
  private readonly survey: Survey;

  /** @param sizing whether the drive has no capacity yet, which makes compaction the default */
  constructor(
    whole: Trace,
    private readonly name: string,
    private readonly spec: TraceSpec,
    seed: Seed,
    private readonly regionBytes: number,
    private readonly sizing: boolean,
    private readonly warn: Warn,
  ) {
    this.impliesResets = whole.impliesResets;
    this.source = shaped(whole, spec, seed);
    this.survey = new Survey(this.source, warn, this.fit === 'wrap' ? undefined : regionBytes);
    if (this.survey.ends.size === 0)
      throw new WorkloadError(`${this.name}: no request is left after \`ops\` and the transforms`);
  }

  private get fit(): TraceSpec['fit'] {
    return this.spec.fit ?? (this.sizing ? 'compact' : undefined);
  }

  private get packedBytes(): number {
    return this.survey.regions.size * this.regionBytes;
  }

  /** Whether its addresses are made up anyway, so that it can go anywhere beside other traces. */
  get floats(): boolean {
    return this.fit === 'compact' && !this.spec.range;
  }

  /** The capacity that it asks for, or undefined if it adapts to any. */
  get neededBytes(): number | undefined {
    const { start = 0, size } = this.spec.range ?? {};
    if (this.fit === 'wrap' || `${start}${size}`.includes('%')) return undefined;
    return bytesOf(start) + (size === undefined ? this.packedBytes : bytesOf(size));
  }

  place(whole: Space): Workload {
    const { source, survey, name, regionBytes, warn, packedBytes } = this;
    const range = subRange(whole, this.spec.range, whole.pageBytes);
    const room = formatBytes(range.sizeBytes);
    const { starts, totalBytes } = survey.endToEnd(regionBytes);
    if (this.fit === 'compact') {
      if (packedBytes > range.sizeBytes) {
        throw new WorkloadError(
          `${name}: packed, it still needs ${formatBytes(packedBytes)}, and has ${room}; use a larger drive or \`fit: wrap\``,
        );
      }
      if (this.spec.transforms?.some((step) => step.shift))
        warn(`${name}: packing undoes a shift; \`range\` places a packed trace.`);
      const moved = starts.size > 1 || totalBytes > packedBytes;
      const volumes = starts.size > 1 ? ` in ${starts.size} volumes` : '';
      if (moved) {
        warn(
          `${name}: addresses were remapped. The ${survey.regions.size} region(s) of ${formatBytes(regionBytes)} that it touches${volumes} were packed together in order.`,
        );
      }
      return compact(source, survey, regionBytes, range.startBytes);
    }
    if (totalBytes <= range.sizeBytes) {
      if (starts.size > 1) warn(`${name}: its ${starts.size} volumes were laid end to end.`);
      return relocate(
        source,
        (volume, offsetBytes) => range.startBytes + (starts.get(volume) ?? changedOnTheWay()) + offsetBytes,
      );
    }
    if (this.fit === 'wrap') {
      warn(
        `${name}: addresses were wrapped from ${formatBytes(totalBytes)} into ${room}, so unrelated data may share them.`,
      );
      return wrap(source, survey, range, {
        pageBytes: whole.pageBytes,
        blockBytes: whole.pageBytes * whole.pagesPerBlock,
      });
    }
    throw new WorkloadError(
      `${name}: its addresses span ${formatBytes(totalBytes)}, and the drive has ${room}. Choose \`fit: compact\` (needs ${formatBytes(packedBytes)}) or \`fit: wrap\`, or give no capacity`,
    );
  }
}
