// A workload drawn from a profile. docs/clone.md explains the method.
import * as z from 'zod';
import { parseOptions, WorkloadError } from '../errors.js';
import { type CommonOptions, commonFields, finish, type Space, spaceOf, type Target } from '../generators/generator.js';
import { ENDLESS, lengthOf, limit } from '../limit.js';
import type { Seed } from '../random.js';
import { subRange } from '../range.js';
import { joined, startsWith } from '../read/bytes.js';
import type { TraceFiles } from '../read/input.js';
import { Store } from '../read/store.js';
import { bytesOf, formatBytes } from '../units.js';
import { Workload } from '../workload.js';
import { draw } from './draw/draw.js';
import { type Model, modelOf } from './draw/model.js';
import { REGION_BYTES } from './grain.js';
import { MAX_PROFILE_BYTES, type Profile, parseProfile } from './profile.js';

const settingsSchema = z.strictObject({
  scale: z.number().min(0.01).default(1).describe('multiplies the footprint, and the length with it'),
  speed: z.number().min(1e-6).default(1).describe('2 makes the requests arrive twice as fast'),
  ...commonFields,
});

export const cloneSchema = z.strictObject({
  path: z.string().min(1).optional().describe('a profile that `flashlab clone` wrote'),
  profile: z.record(z.string(), z.unknown()).optional().describe('or the profile itself'),
  ...settingsSchema.shape,
});

export type CloneOptions = z.input<typeof settingsSchema>;
type Settings = z.output<typeof settingsSchema> & CommonOptions;

/** Leaves room for an editor that has indented it. */
const MAX_FILE_BYTES = 16 * MAX_PROFILE_BYTES;

function readProfile(path: string, files: TraceFiles | undefined): Profile {
  const input = new Store(files).open(path);
  let bytes: Uint8Array = new Uint8Array(0);
  for (const chunk of input.chunks(false)) {
    bytes = joined(bytes, chunk).slice();
    if (bytes.length > MAX_FILE_BYTES) return parseProfile('', input.name);
  }
  // PowerShell's `>` writes UTF-16.
  const encoding = startsWith(bytes, 'fffe') ? 'utf-16le' : startsWith(bytes, 'feff') ? 'utf-16be' : 'utf-8';
  return parseProfile(new TextDecoder(encoding).decode(bytes), input.name);
}

/** A clone that can be placed on a drive. */
export class ClonePlan {
  private readonly model: Model;

  constructor(
    profile: Profile,
    private readonly settings: Settings,
    private readonly seed: Seed,
  ) {
    this.model = modelOf(profile, settings.scale);
    if (settings.speed !== 1 && (settings.arrivals || profile.tempos.length === 0)) {
      throw new WorkloadError(
        `\`speed\` would have no effect, as ${settings.arrivals ? '`arrivals` sets the times' : 'the profile has no times'}`,
      );
    }
  }

  static of(spec: z.input<typeof cloneSchema>, seed: Seed, files: TraceFiles | undefined): ClonePlan {
    const { path, profile } = spec;
    if ((path === undefined) === (profile === undefined))
      throw new WorkloadError('a clone needs either the `path` of a profile, or the `profile` itself');
    return new ClonePlan(path === undefined ? parseProfile(profile) : readProfile(path, files), spec as Settings, seed);
  }

  /** Its addresses are made up, so it can go anywhere beside traces and other clones. */
  get floats(): boolean {
    return !this.settings.range;
  }

  get neededBytes(): number | undefined {
    const { start = 0, size } = this.settings.range ?? {};
    if (`${start}${size}`.includes('%')) return undefined;
    return bytesOf(start) + (size === undefined ? this.model.spanBytes : bytesOf(size));
  }

  place(whole: Space, endless: boolean): Workload {
    const { model, settings, seed } = this;
    const { startBytes, sizeBytes } = subRange(whole, settings.range, whole.pageBytes);
    if (model.spanBytes > sizeBytes) {
      // Rounding can add a region to each area.
      const fitting =
        Math.floor((100 * settings.scale * (sizeBytes - 2 * model.areas.length * REGION_BYTES)) / model.spanBytes) /
        100;
      throw new WorkloadError(
        `the clone spans ${formatBytes(model.spanBytes)}, and has ${formatBytes(sizeBytes)}. Give no capacity, or a larger one${fitting >= 0.05 ? `, or \`scale: ${fitting}\`` : ''}`,
      );
    }
    const length =
      lengthOf(settings, whole.capacityBytes) ?? (endless ? ENDLESS : { ...ENDLESS, requests: model.requests });
    const laps = new Workload(() => draw(model, { seed, startBytes, speed: settings.speed }), model.tempos.length > 0);
    return finish(limit(laps, length), settings, seed);
  }
}

/** A workload like the one that the profile was learnt from, and as long. Without a capacity, it takes what it needs. */
export function clone(profile: Profile | string, options: CloneOptions = {}, target: Target = {}): Workload {
  const { seed } = spaceOf(target);
  const plan = new ClonePlan(parseProfile(profile), parseOptions('clone', settingsSchema, options), seed);
  return plan.place(spaceOf({ capacity: plan.neededBytes, ...target }), false);
}
