// A flash cache like CacheLib's. Large objects fill regions, which are evicted and rewritten in
// turn. Small objects hash to buckets, and each insert rewrites a whole one. Regions of 16 MiB, scaled to the
// drive, and buckets of 4 KiB are the defaults of CacheLib's cachebench. 4% of the space for buckets is the least in
// WARP's measurements (FAST 2026). The objects' sizes and shares are our own choice.
// Left out: the DRAM cache, admission, reinsertion and misses, so inserts do not depend on what was looked up.
import * as z from 'zod';
import { WorkloadError } from '../errors.js';
import { applicationFields } from '../files/application.js';
import { BLOCK_BYTES } from '../files/inode.js';
import type { Walk } from '../files/mount.js';
import { Random } from '../random.js';
import { formatBytes, shareSchema, sizeSchema } from '../units.js';
import { distributionField, keyDrawer } from './keys.js';
import { type Model, type Operations, sizeWithin, tellScaled } from './model.js';

const options = z.strictObject({
  cacheSize: sizeSchema.optional().describe('on the drive; default: all that there is room for'),
  inserts: z.int().min(1).optional().describe('the length, in objects inserted'),
  smallSpace: shareSchema.default(0.04).describe('the share of the space that is buckets for small objects'),
  smallRatio: shareSchema.default(0.8).describe('the share of objects that are small'),
  smallSize: sizeSchema.default(100).describe('of a small object'),
  largeSize: sizeSchema.default('16KiB').describe('of a large object'),
  bucketSize: sizeSchema.default('4KiB').describe('what an insert of a small object rewrites'),
  regionSize: sizeSchema
    .optional()
    .describe('what large objects are evicted by; default: 16MiB, or less on a small drive'),
  distribution: distributionField,
  readRatio: shareSchema.default(0).describe('the share of operations that read a cached object; the rest insert'),
  ...applicationFields,
});
type Settings = z.output<typeof options>;

const MIB = 2 ** 20;
const [SMALL, LARGE] = ['buckets', 'regions'];

interface Shape {
  smallBytes: number;
  largeBytes: number;
  bucketBytes: number;
  regionBytes: number;
  buckets: number;
  regions: number;
}

function shapeFor(settings: Settings, walk: Walk): Shape {
  const { smallSpace, smallRatio } = settings;
  const cacheBytes = sizeWithin('cacheSize', settings.cacheSize ?? walk.roomBytes, BLOCK_BYTES, 2 ** 50);
  const bucketBytes = sizeWithin('bucketSize', settings.bucketSize, 512, MIB);
  const smallBytes = sizeWithin('smallSize', settings.smallSize, 1, bucketBytes, ', a bucket');
  const largeBytes = sizeWithin('largeSize', settings.largeSize, 1, 1024 * MIB);
  const scaledBytes = Math.max(BLOCK_BYTES, largeBytes, Math.min(16 * MIB, cacheBytes / 1024));
  const regionSize = settings.regionSize ?? 2 ** Math.ceil(Math.log2(scaledBytes));
  const regionBytes = sizeWithin('regionSize', regionSize, largeBytes, 1024 * MIB, ', to hold a large object');
  // Each of the two files takes whole blocks.
  const smallBlocks = Math.floor((smallSpace * cacheBytes) / BLOCK_BYTES);
  const buckets = Math.floor((smallBlocks * BLOCK_BYTES) / bucketBytes);
  const regions = Math.floor(((Math.floor(cacheBytes / BLOCK_BYTES) - smallBlocks) * BLOCK_BYTES) / regionBytes);
  if ((smallRatio > 0 && buckets === 0) || (smallRatio < 1 && regions === 0)) {
    throw new WorkloadError(
      `with a smallSpace of ${smallSpace}, a cache of ${formatBytes(cacheBytes)} has no ${buckets === 0 && smallRatio > 0 ? 'bucket for its small' : 'region for its large'} objects`,
    );
  }
  tellScaled('cache', settings, { cacheSize: formatBytes(cacheBytes), regionSize: formatBytes(regionBytes) }, walk);
  return { smallBytes, largeBytes, bucketBytes, regionBytes, buckets, regions };
}

function* run(settings: Settings, shape: Shape, nextBucket: () => number, walk: Walk): Operations {
  const { smallRatio, readRatio, distribution, inserts = Number.POSITIVE_INFINITY } = settings;
  const { smallBytes, largeBytes, bucketBytes, regionBytes, buckets, regions } = shape;
  const perRegion = Math.floor(regionBytes / largeBytes);
  const nextLarge = keyDrawer(distribution, Math.max(1, regions * perRegion), `${walk.seed}/large`);
  const [ops, sizes] = [new Random(walk.seed, 'ops'), new Random(walk.seed, 'sizes')];
  // The cache is full from the start.
  yield { op: 'exists', file: SMALL, lengthBytes: buckets * bucketBytes, hint: 'short' };
  yield { op: 'exists', file: LARGE, lengthBytes: regions * regionBytes, hint: 'long' };

  let [region, buffered] = [0, 0];
  for (let done = 0; done < inserts; ) {
    const inserting = readRatio === 0 || !ops.chance(readRatio);
    if (inserting && ++done < inserts && settings.inserts) walk.progress = done / inserts;
    if (sizes.chance(smallRatio)) {
      const offsetBytes = nextBucket() * bucketBytes;
      yield { op: 'read', file: SMALL, offsetBytes, lengthBytes: bucketBytes };
      if (inserting) yield { op: 'write', file: SMALL, offsetBytes, lengthBytes: bucketBytes, userBytes: smallBytes };
    } else if (inserting) buffered++;
    else {
      const object = nextLarge();
      const offsetBytes = Math.floor(object / perRegion) * regionBytes + (object % perRegion) * largeBytes;
      yield { op: 'read', file: LARGE, offsetBytes, lengthBytes: largeBytes };
    }
    if (buffered === perRegion || (done === inserts && buffered > 0)) {
      // The oldest region is read, to take its objects out of the index, and the buffer in RAM then replaces it.
      const offsetBytes = region * regionBytes;
      yield { op: 'read', file: LARGE, offsetBytes, lengthBytes: regionBytes };
      yield { op: 'write', file: LARGE, offsetBytes, lengthBytes: regionBytes, userBytes: buffered * largeBytes };
      region = (region + 1) % regions;
      buffered = 0;
    }
  }
}

export const cache: Model<typeof options> = {
  name: 'cache',
  summary: 'a flash cache like CacheLib: large objects in regions, and small ones in hashed buckets',
  options,
  lengthKey: 'inserts',
  isDirect: true,
  start(settings, walk) {
    if (settings.readRatio === 1 && settings.inserts)
      throw new WorkloadError('a cache that is only read needs a length in `requests` or `volume`');
    const shape = shapeFor(settings, walk);
    return run(settings, shape, keyDrawer(settings.distribution, Math.max(1, shape.buckets), walk.seed), walk);
  },
};
