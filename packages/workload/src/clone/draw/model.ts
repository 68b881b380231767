import { WorkloadError } from '../../errors.js';
import { sum } from '../../random.js';
import { formatBytes } from '../../units.js';
import { PLACED_OPS, REGION_BYTES, REGION_SECTORS, WINDOW_REQUESTS } from '../grain.js';
import { type Kind, kindOf, MAX_REGIONS, type Profile, type Tempo, unpackCounts } from '../profile.js';
import { scaleCounts, scaleKind } from '../scale.js';

/** A history counts an area's sectors in 30 bits. A larger area is drawn as several alike. */
const MAX_AREA_REGIONS = 2 ** 19;

export interface ModelPhase {
  ns: number;
  ops: number[];
  opStreaks: number[];
  tempos: number[];
  tempoStreaks: number[];
}

/** A profile, unpacked and scaled. */
export interface Model {
  sizes: readonly number[];
  areas: number[];
  kinds: Kind[];
  tempos: readonly Tempo[];
  phases: ModelPhase[];
  /** Of one lap through the phases, with the flushes. */
  requests: number;
  /** Of all the areas. */
  spanBytes: number;
}

/** If a phase has lost less of its slow windows' time, its other windows stretch to make up for it. */
const LOST_SHARE = 0.99;

/** Up to a constant, the time that so many windows of a tempo take. */
const weightOf = (windows: number, tempo: number): number => (tempo === 0 ? 0 : windows * 4 ** tempo);

/**
 * A phase that shrinks may lose the rare slow windows that held nearly all of its time, such as the pauses between stamps in
 * whole seconds. That time is saved up, and becomes one slow window whenever there is enough for it.
 */
function keepPauses(scaled: readonly ModelPhase[], { phases }: Profile, scale: number): void {
  let savedNs = 0;
  let slowest = 0;
  const spend = (phase: ModelPhase): void => {
    phase.tempos[phase.tempos.indexOf(Math.max(...phase.tempos))]--;
    while (phase.tempos.length <= slowest) phase.tempos.push(0);
    phase.tempos[slowest]++;
    phase.ns += savedNs;
    savedNs = 0;
  };
  for (const [index, phase] of scaled.entries()) {
    const counts = unpackCounts(phases[index].tempos);
    const lost = counts.map((windows, tempo) => (phase.tempos[tempo] > 0 ? 0 : windows));
    const lostShare = sum(lost.map(weightOf)) / sum(counts.map(weightOf));
    if (!(lostShare > LOST_SHARE)) continue;
    const lostNs = phase.ns * lostShare;
    slowest = lost.findLastIndex(Boolean);
    phase.ns -= lostNs;
    savedNs += lostNs;
    const pauseNs = lostNs / scale / lost[slowest];
    if (sum(phase.ops) > 0 && savedNs >= 0.99 * pauseNs) spend(phase);
  }
  const last = scaled.findLast(({ ops }) => sum(ops) > 0);
  if (savedNs > 0 && last) spend(last);
}

function scaledPhases({ phases }: Profile, scale: number): ModelPhase[] {
  const all = phases.map(({ ops }) => unpackCounts(ops));
  // Each operation is rounded along the phases, so that a rare one is neither lost nor multiplied.
  const byOp = Array.from({ length: PLACED_OPS + 1 }, (_, op) =>
    scaleCounts(
      all.map((ops) => ops[op] ?? 0),
      scale,
    ),
  );
  return phases.map((phase, index) => {
    const ops = byOp.map((counts) => counts[index]);
    const tempos = unpackCounts(phase.tempos);
    return {
      ns: phase.ns * scale,
      ops,
      opStreaks: scaleCounts(unpackCounts(phase.opStreaks), scale),
      tempos: scaleCounts(tempos, Math.ceil(sum(ops) / WINDOW_REQUESTS) / Math.max(1, sum(tempos))),
      tempoStreaks: scaleCounts(unpackCounts(phase.tempoStreaks), scale),
    };
  });
}

export function modelOf(profile: Profile, scale: number): Model {
  const { sizes } = profile;
  const wanted = sum(profile.areas) * scale;
  if (wanted > MAX_REGIONS) {
    throw new WorkloadError(
      `the clone would span ${formatBytes(wanted * REGION_BYTES)}, and the limit is ${formatBytes(MAX_REGIONS * REGION_BYTES)}; lower its \`scale\``,
    );
  }
  const given = profile.kinds.map(kindOf);
  const areas: number[] = [];
  const kinds: Kind[] = [];
  /** By operation: the fraction of a request that rounding has left over. */
  const over = new Map<number, number>();
  for (const [area, regions] of profile.areas.entries()) {
    const pieces = Math.ceil((regions * scale) / MAX_AREA_REGIONS);
    const own = given.filter((kind) => kind.area === area);
    const longest = Math.max(0, ...own.flatMap((kind) => kind.sizes.map((count, place) => count && sizes[place])));
    for (let piece = 0; piece < pieces; piece++) {
      for (const kind of own) {
        const due = (sum(kind.sizes) * scale) / pieces + (over.get(kind.op) ?? 0);
        const requests = Math.max(over.has(kind.op) ? 0 : 1, Math.round(due));
        over.set(kind.op, due - requests);
        if (requests > 0) kinds.push({ ...scaleKind(kind, scale / pieces, requests), area: areas.length });
      }
      areas.push(Math.ceil(Math.max((regions * scale) / pieces, longest / REGION_SECTORS)));
    }
  }
  const phases = scaledPhases(profile, scale);
  if (scale < 1) keepPauses(phases, profile, scale);
  const requests = sum(phases.map(({ ops }) => sum(ops)));
  if (!phases.some(({ ops }) => sum(ops.slice(0, PLACED_OPS)) > 0))
    throw new WorkloadError(`at a \`scale\` of ${scale}, the clone has no request`);
  return {
    sizes,
    areas,
    kinds,
    tempos: profile.tempos,
    phases,
    requests,
    spanBytes: sum(areas) * REGION_BYTES,
  };
}
