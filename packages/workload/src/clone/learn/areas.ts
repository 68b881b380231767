// Groups regions that are used alike into areas, wherever they lie. A profile keeps only the areas, and no address.
import { Op } from '../../request.js';
import { PLACED_OPS } from '../grain.js';
import { type Point, partition } from './partition.js';
import { type Regions, Tie, Use } from './regions.js';

/** A run is cut where it leaves its area, which it can do at most this often. */
const EXTENT_REGIONS = 64;

/** One measure of many short requests and a few long ones. */
export const trafficOf = (count: number, pages: number): number => count + pages / 16;

/** Writes affect a drive most, so they weigh most. */
export const importanceOf = (op: number): number => (op === Op.write ? 1 : 0.5);

/** Regions in a row that are tied, and so stay together. */
interface Extent extends Point {
  regions: number[];
}

export interface Areas {
  /** The regions in each. */
  sizes: number[];
  /** Whether each holds only a sample of the regions like it. */
  sampled: boolean[];
  /** By region: its area, and its place there. */
  areaOf: Int32Array;
  placeOf: Int32Array;
}

function extentOf(members: number[], regions: Regions, totals: readonly number[]): Extent {
  const extent: Extent = { regions: members, weight: 0, features: [] };
  for (let op = 0; op < PLACED_OPS; op++) {
    if (totals[op] === 0) continue;
    const [requests, pages, distinct, time, timeSquared] = Object.values(Use).map(
      (what) => members.reduce((total, region) => total + regions.use(region, op, what), 0) / members.length,
    );
    const mean = pages > 0 ? time / pages : regions.requests / 2;
    const deviation = pages > 0 ? Math.sqrt(Math.max(0, timeSquared / pages - mean ** 2)) : 0;
    // The time at which a few stray pages were touched is no guide.
    const timeScale = (2 * Math.min(3, Math.log2(1 + pages) / 2)) / regions.requests;
    const features = [
      pages > 0 ? 2 : 0,
      Math.log2(1 + requests),
      0.7 * Math.log2(1 + distinct),
      0.7 * Math.log2(1 + pages),
      Math.log2((1 + pages) / (1 + distinct)),
      timeScale * (mean - regions.requests / 2),
      2 * timeScale * deviation,
    ];
    extent.features.push(...features.map((feature) => feature * importanceOf(op)));
    extent.weight += (importanceOf(op) * members.length * trafficOf(requests, pages)) / totals[op];
  }
  return extent;
}

/** @param isSampled whether a region stands for others too. Such regions are kept apart from the rest. */
export function findAreas(
  regions: Regions,
  most: number,
  isSampled: (volume: number, region: number) => boolean,
): Areas {
  const { keys, volumes, size } = regions.index;
  const order = Array.from({ length: size }, (_, region) => region).sort(
    (a, b) => volumes[a] - volumes[b] || keys[a] - keys[b],
  );
  const totals = Array.from({ length: PLACED_OPS }, (_, op) =>
    order.reduce(
      (total, each) => total + trafficOf(regions.use(each, op, Use.requests), regions.use(each, op, Use.pages)),
      0,
    ),
  );
  const strata: Extent[][] = [[], []];
  let members: number[] = [];
  for (const region of order) {
    members.push(region);
    const tie = regions.ties[region];
    if (tie === Tie.request || (tie === Tie.run && members.length < EXTENT_REGIONS)) continue;
    strata[Number(isSampled(volumes[members[0]], keys[members[0]]))].push(extentOf(members, regions, totals));
    members = [];
  }
  const areas: Areas = { sizes: [], sampled: [], areaOf: new Int32Array(size), placeOf: new Int32Array(size) };
  for (const [area, extents] of partition(strata, most).entries()) {
    const all = extents.flatMap((extent) => extent.regions);
    for (const [place, region] of all.entries()) {
      areas.areaOf[region] = area;
      areas.placeOf[region] = place;
    }
    areas.sizes.push(all.length);
    areas.sampled.push(isSampled(volumes[all[0]], keys[all[0]]));
  }
  return areas;
}
