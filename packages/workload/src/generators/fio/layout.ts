// What a job's options come to on a drive: its directions, and the region of each of its files.
import { WorkloadError } from '../../errors.js';
import { sum } from '../../random.js';
import { Op, SECTOR_BYTES } from '../../request.js';
import { bytesOf, formatBytes } from '../../units.js';
import type { Space } from '../generator.js';
import { BlockSizes, sectorsOnly } from './block-sizes.js';
import { drawFor } from './distributions.js';
import type { FioOptions } from './options.js';
import { regionOf } from './region.js';
import type { Draw } from './skews.js';
import { Zbd } from './zbd.js';

/** What holds for one op of a job. */
export interface Direction {
  op: number;
  sizes: BlockSizes;
  alignBytes: number;
}

export interface FileLayout {
  /** Where the file lies on the drive. */
  baseBytes: number;
  fileBytes: number;
  /** The part of the file that the job uses. */
  startBytes: number;
  regionBytes: number;
  /** By direction: how many offsets a random request can have, and how it chooses if not uniformly. */
  blocks: number[];
  draws: (Draw | undefined)[];
  zbd: Zbd | undefined;
}

export interface Layout {
  isRandom: boolean;
  randomMap: FioOptions['randomMap'];
  /** One; a read and a write; or a trim and a write that differ in size. */
  directions: Direction[];
  /** Whether each trim is followed by a write of the same bytes. */
  rewrites: boolean;
  /** Below 0 for a step back. */
  skipBytes: number;
  strided: { sizeBytes: number; rangeBytes: number; skipBytes: number } | undefined;
  files: FileLayout[];
  /** Of all the regions, before they were cut to whole zones. */
  regionBytes: number;
}

const OPS = { read: [Op.read], write: [Op.write], trim: [Op.trim], rw: [Op.read, Op.write], trimwrite: [Op.trim] };

function directionsOf({ rw, blockSize, writeBlockSize, blockAlign }: FioOptions): Direction[] {
  const isUnequal = rw === 'trimwrite' && writeBlockSize !== undefined;
  const ops: number[] = isUnequal ? [Op.trim, Op.write] : OPS[rw.replace('rand', '') as keyof typeof OPS];
  return ops.map((op) => {
    const sizes = new BlockSizes(op === Op.write ? (writeBlockSize ?? blockSize) : blockSize);
    return { op, sizes, alignBytes: blockAlign === undefined ? sizes.least : sectorsOnly('the alignment', blockAlign) };
  });
}

function stridedOf({ strided, zoned }: FioOptions): Layout['strided'] {
  if (!strided) return undefined;
  if (zoned) throw new WorkloadError('give `strided` or `zoned`, not both');
  const [sizeBytes, rangeBytes, skipBytes] = [strided.size, strided.range ?? strided.size, strided.skip].map((size) =>
    bytesOf(size),
  );
  if (sizeBytes > 0 && rangeBytes > 0 && rangeBytes % SECTOR_BYTES === 0 && skipBytes % SECTOR_BYTES === 0)
    return { sizeBytes, rangeBytes, skipBytes };
  throw new WorkloadError('strided zones need a size above 0, and a range and a skip of whole sectors');
}

function placesOf({ files }: FioOptions, space: Space): { baseBytes: number; fileBytes: number }[] {
  return (files ?? [{ start: 0, size: space.sizeBytes }]).map(({ start, size }) => {
    const [startBytes, fileBytes] = [bytesOf(start), bytesOf(size)];
    if (startBytes % SECTOR_BYTES !== 0) throw new WorkloadError(`a file starts at ${startBytes}, within a sector`);
    if (startBytes + fileBytes <= space.sizeBytes) return { baseBytes: space.startBytes + startBytes, fileBytes };
    throw new WorkloadError(
      `a file ends at ${formatBytes(startBytes + fileBytes)}, and the drive at ${formatBytes(space.sizeBytes)}`,
    );
  });
}

export function layoutOf(options: FioOptions, space: Space): Layout {
  const { rw, distribution, zoned, skip } = options;
  const isRandom = rw.startsWith('rand');
  const directions = directionsOf(options);
  const strided = stridedOf(options);
  const leasts = directions.map(({ sizes }) => sizes.least);
  const regions = placesOf(options, space).map((place) => ({
    place,
    region: regionOf(options, place.fileBytes, Math.min(...leasts)),
  }));
  if (regions.every(({ region }) => region.sizeBytes < Math.max(...leasts)))
    throw new WorkloadError(`its region has no room for ${formatBytes(Math.max(...leasts))}`);
  const files = regions.map(({ place: { baseBytes, fileBytes }, region }, index): FileLayout => {
    const zbd = zoned && new Zbd(options, space, { ...region, startBytes: baseBytes + region.startBytes }, directions);
    const { startBytes, sizeBytes: regionBytes } = zbd?.region ?? {
      ...region,
      startBytes: baseBytes + region.startBytes,
    };
    const reachBytes = strided?.rangeBytes ?? regionBytes;
    const blocks = directions.map(({ sizes, alignBytes }) => Math.floor((reachBytes - sizes.least) / alignBytes) + 1);
    const seed = index === 0 ? space.seed : `${space.seed}/file ${index}`;
    const draws = directions.map(({ sizes, alignBytes }, side) => {
      const ranks = Math.ceil(regionBytes / sizes.least);
      return drawFor(options, { count: blocks[side], alignBytes, ranks }, seed);
    });
    // Reads and writes of one size share one stream of draws, or each write would go where a read has been.
    if (blocks[1] === blocks[0] && distribution?.model !== 'sequence') draws[1] = draws[0];
    return { baseBytes, fileBytes, startBytes: startBytes - baseBytes, regionBytes, blocks, draws, zbd };
  });
  const isMapped = isRandom && !distribution && directions.every((each) => each.alignBytes === each.sizes.least);
  const gapBytes = bytesOf(skip) > 0 ? sectorsOnly('the gap', skip) : 0;
  return {
    isRandom,
    randomMap: isMapped ? options.randomMap : 'none',
    directions,
    rewrites: rw.endsWith('trimwrite') && directions.length === 1,
    skipBytes: isRandom ? 0 : options.backwards ? -gapBytes : gapBytes,
    strided,
    files,
    regionBytes: sum(regions.map(({ region }) => region.sizeBytes)),
  };
}
