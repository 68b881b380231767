// How a random job chooses its blocks, when it is not uniform.
import { WorkloadError } from '../../errors.js';
import { Random, type Seed } from '../../random.js';
import { Permutation } from '../permutation.js';
import { hashedDraw } from './hashed-skews.js';
import type { Distribution, FioOptions } from './options.js';
import { type Draw, permutedDraw, zonedDraw } from './skews.js';

/** In place of a block or an offset: there is no more in this pass. */
export const NONE = -1;

type Of<Model> = Extract<Distribution, { model: Model }>;

/** The blocks that a direction can choose from in one file. */
export interface Blocks {
  count: number;
  alignBytes: number;
  /** The region in requests of the least size, over which fio spreads a skew. */
  ranks: number;
}

function sequenceDraw({ blocks, advances }: Of<'sequence'>, count: number): Draw {
  const beyond = blocks.find((block) => block >= count);
  if (beyond !== undefined) throw new WorkloadError(`its sequence names block ${beyond}, in a region of ${count}`);
  let drawn = 0;
  return () => {
    const at = drawn++;
    return blocks[at % blocks.length] + (advances ? at - (at % blocks.length) : 0);
  };
}

/**
 * SPRandom writes the physical capacity once, in regions. Part of each is overwritten in the next, so that the valid
 * shares are those of greedy GC in the steady state: space is in inverse proportion to validity (Desnoyers, 2012).
 */
function* spRandom({ overProvisioning, regions }: Of<'sprandom'>, count: number, seed: Seed): Generator<number> {
  const random = new Random(seed, 'sprandom');
  const fresh = new Permutation(count, random);
  const waf = 0.5 / overProvisioning + 0.7;
  const regionWrites = Math.max(1, Math.floor((count * (1 + overProvisioning)) / regions));
  let overwritten: number[] = [];
  for (let region = 0, used = 0; used < count; region++) {
    const validity = (1 - 1 / waf) ** Math.max(0, 1 - region / Math.max(1, regions - 1));
    const blocks = overwritten;
    while (blocks.length < regionWrites && used < count) blocks.push(fresh.at(used++));
    overwritten = blocks.filter(() => !random.chance(validity));
    yield* blocks;
  }
}

/** Undefined for a uniform job. */
export function drawFor({ distribution, hashed }: FioOptions, blocks: Blocks, seed: Seed): Draw | undefined {
  const { count, alignBytes, ranks } = blocks;
  if (!distribution || count < 1) return undefined;
  if (distribution.model === 'zoned') return zonedDraw(distribution, count, alignBytes);
  if (distribution.model === 'sequence') return sequenceDraw(distribution, count);
  if (distribution.model === 'sprandom') {
    const order = spRandom(distribution, count, seed);
    return () => order.next().value ?? NONE;
  }
  if (!hashed) return permutedDraw(distribution, count, seed);
  const draw = hashedDraw(distribution, ranks, seed);
  return () => draw() % count;
}
