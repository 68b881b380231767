import { WorkloadError } from '../../errors.js';
import { Random, type Seed, sum } from '../../random.js';
import { bytesOf, formatBytes } from '../../units.js';
import { Permutation } from '../permutation.js';
import { ZipfRanks } from '../zipf-ranks.js';
import type { Distribution, Skew } from './options.js';

export type Draw = (random: Random) => number;

/** fio's bell is the mean of this many uniform draws, so its deviation is a twelfth of the region whatever its width. */
const BELL_DRAWS = 12;

/** Rank 0 is the hottest. */
export function ranksOf(skew: Skew, blocks: number): Draw {
  if (skew.model === 'zipf') {
    const ranks = new ZipfRanks(blocks, skew.exponent);
    return (random) => ranks.draw(random) - 1;
  }
  if (skew.model === 'pareto') {
    const power = Math.log(skew.hotShare) / Math.log(1 - skew.hotShare);
    return (random) => Math.floor((blocks - 1) * random.fraction() ** power);
  }
  const width = Math.min(0.5, skew.width);
  return (random) => {
    let place = 0.5 + width * (random.fraction() - 0.5);
    for (let draw = 0; draw < BELL_DRAWS; draw++) place += random.fraction() / BELL_DRAWS;
    return Math.floor(place * blocks) % blocks;
  };
}

export function zonedDraw(
  { zones }: Extract<Distribution, { model: 'zoned' }>,
  blocks: number,
  blockBytes: number,
): Draw {
  const shares = zones.map(({ share }) => share);
  const total = sum(shares);
  const edges = [0];
  let bytes = 0;
  for (const { size } of zones) {
    bytes += bytesOf(size, blocks * blockBytes);
    edges.push(Math.floor((bytes + zones.length) / blockBytes));
  }
  if (edges[zones.length] > blocks) {
    throw new WorkloadError(`the zones take ${formatBytes(bytes)}, of a region of ${formatBytes(blocks * blockBytes)}`);
  }
  if (total === 0) throw new WorkloadError('no zone has a share of the requests');
  return (random) => {
    const zone = random.weighted(shares, total);
    return Math.min(blocks - 1, edges[zone] + random.below(edges[zone + 1] - edges[zone]));
  };
}

/** Draws from 0 to `blocks - 1`. Hot blocks are scattered, and jobs agree on them only if they name a centre. */
export function permutedDraw(skew: Skew, blocks: number, seed: Seed): Draw {
  const rank = ranksOf(skew, blocks);
  const scatter = new Permutation(blocks, new Random(0, 'scatter'));
  const centre = skew.centre ?? new Random(seed, 'centre').fraction();
  const turn = Math.min(blocks - 1, Math.floor(centre * blocks)) + blocks - scatter.at(0);
  return (random) => (scatter.at(rank(random)) + turn) % blocks;
}
