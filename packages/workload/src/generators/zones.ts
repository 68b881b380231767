import * as z from 'zod';
import { WorkloadError } from '../errors.js';
import { Random } from '../random.js';
import { Op, type RequestBatch, SECTOR_BYTES } from '../request.js';
import { bytesOf, formatBytes, shareSchema, sizeSchema } from '../units.js';
import { commonFields, type Generator, type Space, type Zones } from './generator.js';
import { shapeFields, sizeDistribution } from './shape.js';

/** Reads are drawn from what is written as their batch is made, so it is short. */
const READ_BATCH = 64;

const options = z.strictObject({
  op: z.enum(['write', 'append', 'read']).default('write').describe('writes and appends fill zones; reads find data'),
  openZones: z.int().min(1).default(1).describe('how many zones are being filled at a time'),
  order: z
    .enum(['sequential', 'random'])
    .optional()
    .describe('of reads, or of the zones that are written; default: random for reads, else sequential'),
  requestSize: shapeFields.requestSize,
  readRatio: shareSchema.default(0).describe('the share of reads among the writes or appends'),
  finishAt: shareSchema.default(1).describe('the share of its capacity at which a zone is finished'),
  zoneSize: sizeSchema.optional().describe("default: the drive's"),
  zoneCapacity: sizeSchema.optional().describe("default: the drive's, or the zone size"),
  ...commonFields,
});
type Settings = z.output<typeof options>;

/** The zones that start within a range. */
interface Area extends Zones {
  first: number;
  count: number;
}

export function zonesFor(
  { zoneSize, zoneCapacity }: Pick<Settings, 'zoneSize' | 'zoneCapacity'>,
  { zones }: Space,
): Zones {
  const [sizeBytes, capacityBytes] = [zoneSize, zoneCapacity].map((size) =>
    size === undefined ? size : bytesOf(size),
  );
  if (zones) {
    if (
      (sizeBytes ?? zones.sizeBytes) === zones.sizeBytes &&
      (capacityBytes ?? zones.capacityBytes) === zones.capacityBytes
    ) {
      return zones;
    }
    throw new WorkloadError(
      `the drive's zones are ${formatBytes(zones.sizeBytes)} with a capacity of ${formatBytes(zones.capacityBytes)}; leave the workload's zoneSize and zoneCapacity out, or make them agree`,
    );
  }
  if (sizeBytes === undefined) {
    throw new WorkloadError(
      'the zones workload needs a zoned drive, such as `ftl: zoned` or `device: zn540`; for a trace alone, give it a `zoneSize`',
    );
  }
  const capacity = capacityBytes ?? sizeBytes;
  if (capacity === 0 || capacity > sizeBytes || sizeBytes % SECTOR_BYTES !== 0 || capacity % SECTOR_BYTES !== 0) {
    throw new WorkloadError('zoneSize and zoneCapacity must be whole sectors, and the capacity at most the size');
  }
  return { sizeBytes, capacityBytes: capacity, writtenBytes: () => 0, isUsed: () => false };
}

function areaOf(settings: Settings, space: Space): Area {
  const zones = zonesFor(settings, space);
  const { sizeBytes, capacityBytes } = zones;
  const endBytes = space.startBytes + space.sizeBytes;
  const first = Math.ceil(space.startBytes / sizeBytes);
  // Without a zoned drive, nothing says that there is room past the range.
  const count = Math.ceil((space.zones ? endBytes : endBytes - capacityBytes + 1) / sizeBytes) - first;
  if (count >= settings.openZones) return { ...zones, first, count };
  throw new WorkloadError(
    `the address range has ${Math.max(0, count)} zone(s) of ${formatBytes(sizeBytes)}, and ${settings.openZones} must be open`,
  );
}

function put(batch: RequestBatch, op: number, offsetBytes: number, lengthBytes: number): void {
  batch.op[batch.size] = op;
  batch.offsetBytes[batch.size] = offsetBytes;
  batch.lengthBytes[batch.size++] = lengthBytes;
}

/** Fills some zones at a time, and takes the next when one is full. */
class Writer {
  /** By zone, from this walk's first request to it. */
  readonly written = new Map<number, number>();
  private readonly open: number[] = [];
  private readonly limitBytes: number;
  private turn = 0;
  private cursor = 0;

  /** @param random without one, zones take turns */
  constructor(
    private readonly area: Area,
    private readonly settings: Settings,
    private readonly random: Random | undefined,
  ) {
    this.limitBytes = Math.max(1, Math.ceil((area.capacityBytes * settings.finishAt) / SECTOR_BYTES)) * SECTOR_BYTES;
  }

  /** Adds up to three requests: a reset, the write, and a finish. Returns whether it began a zone. */
  add(batch: RequestBatch, wantedBytes: number): boolean {
    const { area, open, written, limitBytes } = this;
    const { op, openZones } = this.settings;
    const slot = this.random?.below(openZones) ?? this.turn++ % openZones;
    if (open[slot] === undefined || written.get(open[slot]) === limitBytes) this.begin(batch, slot);
    const zone = open[slot];
    const startBytes = zone * area.sizeBytes;
    const before = written.get(zone) as number;
    const lengthBytes = Math.min(wantedBytes, limitBytes - before);
    put(batch, Op[op], op === 'append' ? startBytes : startBytes + before, lengthBytes);
    written.set(zone, before + lengthBytes);
    if (before + lengthBytes === limitBytes && limitBytes < area.capacityBytes) put(batch, Op.finish, startBytes, 0);
    return before === 0;
  }

  private begin(batch: RequestBatch, slot: number): void {
    const { area, open, written } = this;
    let zone: number;
    do zone = area.first + (this.random?.below(area.count) ?? this.cursor++ % area.count);
    while (zone !== open[slot] && open.includes(zone));
    if (written.has(zone) || area.isUsed(zone)) put(batch, Op.reset, zone * area.sizeBytes, 0);
    open[slot] = zone;
    written.set(zone, 0);
  }
}

/** Reads what has been written, each place as likely as another. If nothing has, it reads anywhere in the capacity. */
class Reader {
  /** The places for a request in each zone and those before it. */
  private readonly totals: Float64Array;
  private nextBytes = 0;
  private cursor = 0;

  /** @param stepBytes random reads start at multiples of this */
  constructor(
    private readonly area: Area,
    private readonly writtenBytes: (zone: number) => number,
    private readonly stepBytes: number,
    private readonly random: Random | undefined,
  ) {
    this.totals = new Float64Array(area.count);
  }

  get findsData(): boolean {
    return this.totals[this.area.count - 1] > 0;
  }

  survey(): void {
    const { area, totals } = this;
    for (let index = 0, total = 0; index < area.count; index++) {
      total += Math.ceil(this.writtenBytes(area.first + index) / this.stepBytes);
      totals[index] = total;
    }
  }

  add(batch: RequestBatch, wantedBytes: number): void {
    const { area, findsData } = this;
    const endOf = (): number => (findsData ? this.writtenBytes(area.first + this.cursor) : area.capacityBytes);
    if (this.random) this.jump(this.random);
    while (this.nextBytes >= endOf()) {
      this.cursor = (this.cursor + 1) % area.count;
      this.nextBytes = 0;
    }
    const lengthBytes = Math.min(wantedBytes, endOf() - this.nextBytes);
    put(batch, Op.read, (area.first + this.cursor) * area.sizeBytes + this.nextBytes, lengthBytes);
    this.nextBytes += lengthBytes;
  }

  private jump(random: Random): void {
    const { area, totals, stepBytes } = this;
    if (!this.findsData) {
      this.cursor = random.below(area.count);
      this.nextBytes = random.below(Math.ceil(area.capacityBytes / stepBytes)) * stepBytes;
      return;
    }
    const place = random.below(totals[area.count - 1]);
    let [low, high] = [0, area.count - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (totals[middle] > place) high = middle;
      else low = middle + 1;
    }
    this.cursor = low;
    this.nextBytes = (place - (low > 0 ? totals[low - 1] : 0)) * stepBytes;
  }
}

function check({ op, openZones, readRatio, finishAt }: Settings): void {
  const [unused] = Object.entries({ openZones: openZones > 1, readRatio: readRatio > 0, finishAt: finishAt < 1 })
    .filter(([, isSet]) => isSet && op === 'read')
    .map(([key]) => key);
  if (unused) throw new WorkloadError(`${unused} is for writes and appends, and \`op\` is read`);
}

export const zones: Generator<typeof options> = {
  name: 'zones',
  summary: 'for a zoned drive: fills zones in turn and resets them as it comes round, or reads what they hold',
  options,
  start(settings, space) {
    check(settings);
    const { op, order, requestSize = space.pageBytes } = settings;
    const area = areaOf(settings, space);
    const sizes = sizeDistribution('requestSize', requestSize, space);
    if (sizes.least > area.capacityBytes) {
      throw new WorkloadError(`requestSize is more than a zone's capacity, ${formatBytes(area.capacityBytes)}`);
    }
    const [places, ops] = ['addresses', 'ops'].map((name) => new Random(space.seed, name));
    const writer = new Writer(area, settings, order === 'random' ? new Random(space.seed, 'zones') : undefined);
    const writtenBytes = (zone: number): number => writer.written.get(zone) ?? area.writtenBytes(zone);
    const reader = new Reader(area, writtenBytes, sizes.least, order === 'sequential' ? undefined : places);
    const readRatio = op === 'read' ? 1 : settings.readRatio;
    const weights = [readRatio, 1 - readRatio];
    return (batch) => {
      // A survey of many zones is shared by more reads.
      const size = Math.min(batch.capacity - 2, readRatio > 0 ? Math.max(READ_BATCH, area.count >> 2) : batch.capacity);
      if (readRatio > 0) reader.survey();
      for (batch.size = 0; batch.size < size; ) {
        const reads = readRatio === 1 || (readRatio > 0 && ops.weighted(weights, 1) === 0 && reader.findsData);
        if (reads) reader.add(batch, sizes.draw());
        else if (writer.add(batch, sizes.draw()) && readRatio > 0) reader.survey();
      }
    };
  },
};
