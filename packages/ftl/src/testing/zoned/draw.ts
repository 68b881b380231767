import { FtlConfigError } from '../../errors.js';
import { ZoneShape, zoneOptions } from '../../zoned/options.js';
import { blocksOf, diesOf, type FuzzDrive, MAX_SECTORS, pagesOf, type Setup, type Step } from '../engine/case.js';
import { isRefusal } from '../engine/drives.js';
import type { SearchSpace } from '../engine/model.js';
import { drawBurst, type Random } from '../engine/random.js';
import type { RunPlan } from '../engine/schedule.js';
import type { ZonedModel } from './zoned-model.js';

const ATTEMPTS = 200;
/** The most dies on a channel, word lines in a block and zones; and the length, in tiny runs. */
const SIZES = {
  tiny: { dies: 2, wordLines: 4, zones: 6, length: 1 },
  large: { dies: 4, wordLines: 24, zones: 40, length: 2 },
  old: { dies: 1, wordLines: 3, zones: 4, length: 25 },
};

function drawOnce({ drive: pinned, options: fixed, faults }: SearchSpace, { kind }: RunPlan, random: Random): Setup {
  const most = SIZES[kind];
  const { pagesPerWordLine = (pinned.pagesPerBlock ?? 3) % 3 === 0 ? random.pick([1, 1, 3]) : 1 } = pinned;
  const { logicalPages: _, sectorsPerUnit: _unit, ...held } = pinned;
  const chip = {
    channels: random.int(1, 2),
    diesPerChannel: random.int(1, most.dies),
    planes: random.pick([1, 1, 2]),
    pagesPerWordLine,
    pagesPerBlock: pagesPerWordLine * random.spread(most.wordLines),
    sectorsPerPage: random.pick([1, 2, 4, 8]),
    programOrder: 'sequential' as const,
    powerProtected: random.oneIn(3),
    ...(faults.includes('bit-flips') && { chipFaults: ['bit-flips' as const] }),
    maxBadBlocks: faults.some((fault) => fault.endsWith('bad-blocks')) && random.oneIn(2) ? random.int(1, 4) : 0,
    ...held,
  };
  const dies = diesOf(chip);
  const flash = { ...chip, dies, pageBytes: 512 * chip.sectorsPerPage };
  const divisors = Array.from({ length: dies }, (_each, index) => index + 1).filter((each) => dies % each === 0);
  const striping = {
    zoneDies: random.pick(divisors),
    ...(random.oneIn(2) && { mappingUnit: random.pick([512, 1024]) }),
  };
  const { unitBytes, unitsPerBlock } = new ZoneShape(flash, zoneOptions.parse({ ...striping, ...fixed })).layout;
  // A capacity of whole blocks leaves padding no room, so that zones spill and are rewritten.
  const units = random.oneIn(2) ? unitsPerBlock * random.int(1, 3) : random.int(1, 3 * unitsPerBlock);
  const sizes = { zoneCapacity: units * unitBytes, zoneSize: (units + random.pick([0, 1, units])) * unitBytes };
  const maxOpenZones = random.spread(most.zones / 2);
  const options = {
    ...striping,
    ...(!('zoneSize' in fixed || 'zoneCapacity' in fixed) && sizes),
    ...(!random.oneIn(4) && { maxOpenZones }),
    ...(!random.oneIn(4) && { maxActiveZones: maxOpenZones + random.int(0, 2) }),
    ...fixed,
  };
  const shape = new ZoneShape(flash, zoneOptions.parse(options));
  const lost = chip.maxBadBlocks * chip.planes;
  const wanted = random.int(1, most.zones);
  const { blocksPerDie = shape.blocksFor(wanted) + lost + random.pick([0, 0, 0, 2]) * chip.planes } = pinned;
  const zones = Math.min(wanted, shape.zonesIn(blocksPerDie - lost));
  const logicalPages = (zones * shape.sizeBytes) / unitBytes;
  const drive: FuzzDrive = { ...chip, blocksPerDie, logicalPages, sectorsPerUnit: unitBytes / 512 };
  const sectors = Math.max(pagesOf(drive) * drive.sectorsPerPage, (zones * shape.sizeBytes) / 512);
  if (zones === 0 || blocksPerDie % chip.planes !== 0 || sectors > MAX_SECTORS) {
    throw new FtlConfigError(zones === 0 ? 'no zone fits' : 'the drive is too large');
  }
  const factory = faults.includes('bad-blocks') ? random.int(0, chip.maxBadBlocks) : 0;
  const badBlocks = [...new Set(Array.from({ length: factory }, () => random.int(1, blocksOf(drive) - 1)))];
  return { seed: 0, drive, options, ...(badBlocks.length > 0 && { badBlocks }) };
}

/** A drive and zones that agree with all that the campaign holds fixed. */
export function drawZones(space: SearchSpace, plan: RunPlan, random: Random): Setup {
  for (let attempt = 1; ; attempt++) {
    try {
      return drawOnce(space, plan, random);
    } catch (error) {
      if (!isRefusal(error) && (error as Error).name !== 'ZodError') throw error;
      if (attempt < ATTEMPTS) continue;
      throw new FtlConfigError(`no zoned drive goes with what is held fixed: ${(error as Error).message}`);
    }
  }
}

/** Commands for the drive as it stands. Each run has weights of its own, some of them zero. */
export function* drawCommands(
  space: SearchSpace,
  plan: RunPlan,
  { table, device }: ZonedModel,
  random: Random,
): Generator<Step> {
  const { faults } = space;
  const { capacitySectors, zones, sectors: all } = device;
  const longest = random.spread(capacitySectors);
  let zone = 0;
  const command = (name: 'write' | 'append' | 'open' | 'close' | 'finish' | 'reset') => (): Step => {
    if (random.oneIn(2)) zone = random.int(0, zones - 1);
    const room = capacitySectors - table.zones[zone].stamps.length;
    const skew = random.oneIn(20) && { skew: random.pick([-1, 1, -capacitySectors, capacitySectors]) };
    if (name !== 'write' && name !== 'append') return { op: 'zone', command: name, zone, ...skew };
    if (table.zones[zone].state === 'full' && random.oneIn(4)) return { op: 'zone', command: 'reset', zone };
    const sectors = Math.max(1, random.oneIn(12) ? room + random.int(-1, 1) : Math.min(room, random.spread(longest)));
    return { op: 'zone', command: name, zone, sectors, ...skew };
  };
  const read = (): Step => {
    const sector = random.int(0, all - 1);
    return { op: 'read', sector, count: random.spread(Math.min(all - sector, 2 * capacitySectors)) };
  };
  const cut = (clean: boolean) => (): Step => ({
    op: 'cut',
    after: random.spread(30) - 1,
    ...(clean && { clean }),
    ...(random.oneIn(2) && { of: random.pick(['program', 'erase'] as const) }),
    ...(random.oneIn(3) && { again: random.spread(4) - 1 }),
  });
  const fail = (): Step => ({
    op: 'fail',
    of: random.pick(['program', 'erase'] as const),
    after: random.spread(8) - 1,
    ...drawBurst(random, 8),
  });
  const rare = plan.kind === 'large' ? 0.3 : 1;
  const draws: [weight: number, draw: () => Step][] = [
    [20, command('write')],
    [20, command('append')],
    ...(['open', 'close', 'finish', 'reset'] as const).map((name): [number, () => Step] => [2, command(name)]),
    [5, read],
    [8, () => ({ op: 'flush' })],
    [faults.includes('restart') ? rare / 2 : 0, () => ({ op: 'restart' })],
    [faults.includes('cut') ? rare : 0, cut(true)],
    [faults.includes('torn') ? rare : 0, cut(false)],
    [faults.includes('grown-bad-blocks') ? 1 : 0, fail],
  ];
  const weights = draws.map(([weight], index) => weight * (index === 0 ? 1 : random.pick([0, 0.3, 1, 1, 2])));
  const total = weights.reduce((sum, weight) => sum + weight);
  const length = random.int(1, 2 * space.operations) * SIZES[plan.kind].length * plan.depth;
  for (let step = 0; step < length; step++) {
    let left = random.fraction() * total;
    const chosen = weights.findIndex((weight) => {
      left -= weight;
      return left < 0;
    });
    yield draws[Math.max(0, chosen)][1]();
  }
}
