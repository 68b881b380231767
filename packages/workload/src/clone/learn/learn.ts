// Two walks over a trace. The first finds its areas and sizes. The second notes each run's reuse, and the rhythm.
import * as z from 'zod';
import { parseOptions, type Warn, WorkloadError } from '../../errors.js';
import { changedOnTheWay } from '../../fit.js';
import { sum } from '../../random.js';
import { Op } from '../../request.js';
import type { Workload } from '../../workload.js';
import { REGION_SECTORS, WINDOW_REQUESTS } from '../grain.js';
import { historiesFor } from '../history.js';
import {
  formatProfile,
  type Kind,
  MAX_PROFILE_BYTES,
  PROFILE_FORMAT,
  PROFILE_VERSION,
  type Profile,
  rowOf,
} from '../profile.js';
import { scaleKind } from '../scale.js';
import { type Areas, findAreas } from './areas.js';
import { type Cell, Cells, MAX_AREAS, MAX_PHASES, Sum } from './cells.js';
import { findKinds } from './kinds.js';
import { LONG_REQUEST_REGIONS } from './regions.js';
import { Rhythm } from './rhythm.js';
import { RunFinder } from './runs.js';
import { type Survey, survey, walk } from './survey.js';

export interface LearnOptions {
  /** Receives each warning as a sentence. */
  warn?: Warn;
  /** The most regions of 1 MiB to follow, from 16,384 to 262,144. A wider trace is sampled. Default: 131,072. */
  maxRegions?: number;
}

const maxRegionsSchema = z
  .int()
  .min(2 ** 14)
  .max(2 ** 18)
  .default(2 ** 17);

/** A shorter phase would reveal the order of the source's requests. */
const LEAST_PHASE_REQUESTS = 64;

function follow(
  source: Workload,
  { regions, sizes, sample }: Survey,
  areas: Areas,
  cells: Cells,
  rhythm: Rhythm,
): void {
  // A request may reach out of its area's last region, which makes the area larger.
  const histories = areas.sizes.map((size) => historiesFor(size + LONG_REQUEST_REGIONS));
  const runs = new RunFinder((run) => {
    areas.sizes[run.area] = Math.max(areas.sizes[run.area], Math.ceil(run.endSector / REGION_SECTORS));
    cells.add(run, histories[run.area][run.op]);
  });
  const keeps = sample?.keeper();
  walk(source, (op, volume, start, sectors, timeNs) => {
    const phase = rhythm.add(op, sectors, timeNs);
    if (op === Op.flush || keeps?.(op, volume, start) === false) return true;
    const key = Math.floor(start / REGION_SECTORS);
    const region = regions.index.find(volume, key);
    if (region < 0 || phase >= MAX_PHASES) changedOnTheWay();
    const within = (start + (areas.placeOf[region] - key) * REGION_SECTORS) | 0;
    runs.add(op, areas.areaOf[region], within, sectors | 0, sizes.placeOf(sectors), phase);
    return true;
  });
  runs.finish();
}

/** How many requests each one in a sampled area stands for. */
function weightOf(cells: readonly Cell[], areas: Areas, missed: number): number {
  const kept = sum(cells.map(({ area, sums }) => (areas.sampled[area] ? sums[Sum.requests] : 0)));
  return kept > 0 ? 1 + missed / kept : 1;
}

function describe(source: Workload, found: Survey, mostAreas: number): Profile {
  const { regions, sample, requests, missed } = found;
  const sizes = found.sizes.choose();
  const areas = findAreas(regions, mostAreas, (volume, region) => sample?.isSampled(volume, region) ?? false);
  const windows = Math.ceil(Math.max(LEAST_PHASE_REQUESTS, requests / MAX_PHASES) / WINDOW_REQUESTS);
  const [sums, rhythm] = [new Cells(sizes.length), new Rhythm(windows * WINDOW_REQUESTS, source.hasTimes)];
  follow(source, found, areas, sums, rhythm);

  const cells = sums.all();
  const widening = weightOf(cells, areas, sum(missed));
  const weights = missed.map((count, op) =>
    weightOf(
      cells.filter((cell) => cell.op === op),
      areas,
      count,
    ),
  );
  const profile: Profile = {
    format: PROFILE_FORMAT,
    version: PROFILE_VERSION,
    sizes,
    areas: areas.sizes.map((size, area) => Math.ceil(areas.sampled[area] ? size * widening : size)),
    ...rhythm.finish(),
    kinds: [],
  };
  const whole = (kind: Kind): Kind => (areas.sampled[kind.area] ? scaleKind(kind, weights[kind.op]) : kind);
  const kinds = findKinds(cells, profile.phases.length, MAX_PROFILE_BYTES - formatProfile(profile).length, whole);
  return { ...profile, kinds: kinds.map(rowOf) };
}

/** Learns what a clone needs to know of a workload. It walks it twice, in bounded memory. */
export function learnProfile(source: Workload, { warn = () => {}, maxRegions }: LearnOptions = {}): Profile {
  const found = survey(source, parseOptions('maxRegions', maxRegionsSchema, maxRegions), warn);
  if (found.regions.index.size === 0) throw new WorkloadError('there is no read, write or trim to learn from');
  // Each area needs a kind for each operation. Only for the most varied of traces is that already too much.
  for (let areas = MAX_AREAS; ; areas /= 4) {
    const profile = describe(source, found, areas);
    if (areas === 1 || formatProfile(profile).length <= MAX_PROFILE_BYTES) return profile;
  }
}
