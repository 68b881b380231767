import { ZoneShape } from '@flashlab/ftl';
import { type Duration, formatBytes, nanosecondsOf, type Warn } from '@flashlab/workload';
import type { Data } from '../data.js';
import { KeyError } from '../errors.js';
import type { DeviceOptions } from '../scenario/schema.js';
import { chipOf, shapeOf, shortestBlockOf } from './chip.js';
import { DevicePlan, type Needs } from './device.js';

/** A scaled drive keeps this many zones, or as many as may be active. */
const FEWEST_ZONES = 14;

/** A device, and the options of its zones. Its `logicalSize` is what the zones can hold. */
export interface ZonedKeys {
  device: DeviceOptions;
  options: Data;
}

export const shapeFor = ({ device, options }: ZonedKeys): ZoneShape => new ZoneShape(shapeOf(chipOf(device)), options);

export function needsOfZones(shape: ZoneShape, maxBadBlocks: number): Needs {
  const { unitBytes, planes } = shape.layout;
  return {
    pageBytes: () => unitBytes,
    blocks(_chip, pages, atLeast) {
      const needed = shape.blocksFor(Math.ceil((pages * unitBytes) / shape.capacityBytes)) + maxBadBlocks * planes;
      return { scheme: 'zoned', blocks: Math.max(atLeast, needed) };
    },
  };
}

/** The device as its keys have it, whatever zones need. */
export const asGiven = (device: DeviceOptions, { layout }: ZoneShape): DevicePlan =>
  new DevicePlan(device, {
    pageBytes: () => layout.unitBytes,
    blocks: (_chip, _pages, blocks) => ({ scheme: '', blocks }),
  });

const withSize = (device: DeviceOptions, logicalSize: number, blocksPerDie: number): DeviceOptions => ({
  ...device,
  spareFactor: undefined,
  overProvisioning: undefined,
  logicalSize,
  blocksPerDie,
});

/** The device with a size of whole zones. Unless the user gave that size, its flash decides how many. */
export function inWholeZones(keys: ZonedKeys, maxBadBlocks: number, warn: Warn): DeviceOptions {
  const { device } = keys;
  const shape = shapeFor(keys);
  const plan = asGiven(device, shape);
  const { capacityBytes, layout } = shape;
  const askedBytes = plan.capacityBytes ?? plan.defaultCapacityBytes;
  const blocks = plan.blocksAsked(askedBytes);
  const flashDecides = device.logicalSize === undefined && (plan.spare > 0 || device.blocksPerDie !== undefined);
  const asked = Math.floor(askedBytes / capacityBytes);
  const zones = flashDecides ? Math.min(asked, shape.zonesIn(blocks - maxBadBlocks * layout.planes)) : asked;
  if (zones === 0) {
    throw new KeyError(
      ['ftl', keys.options.zoneCapacity === undefined ? 'zoneSize' : 'zoneCapacity'],
      `a drive of ${formatBytes(askedBytes)} has no room for a zone of ${formatBytes(capacityBytes)} and its spare`,
    );
  }
  const logicalSize = zones * capacityBytes;
  if (zones < asked) {
    warn(
      `The flash holds ${zones} zones, ${formatBytes(logicalSize)} in all: each takes ${formatBytes(shape.blocksPerZone * layout.unitsPerBlock * layout.unitBytes)} in whole blocks of its dies, and one more is spare.`,
    );
  } else if (device.logicalSize !== undefined && logicalSize < askedBytes) {
    warn(`logicalSize ${device.logicalSize} was rounded down to ${zones} whole zones.`);
  }
  return flashDecides ? withSize(device, logicalSize, blocks) : { ...device, logicalSize };
}

/**
 * Fewer zones first. Below the fewest, zones and blocks are halved until there are enough, and the times of erases and
 * resets with them.
 * @param full a device of whole zones
 */
export function scaledZones(full: ZonedKeys, scale: number, maxBadBlocks: number): ZonedKeys {
  const shape = shapeFor(full);
  const { unitBytes, unitsPerProgram, stripeDies, planes } = shape.layout;
  const plan = asGiven(full.device, shape);
  const fullBytes = plan.capacityBytes as number;
  const fullZones = fullBytes / shape.capacityBytes;
  const { maxOpenZones = 0, maxActiveZones = maxOpenZones } = full.options;
  const fewest = Math.min(fullZones, Math.max(FEWEST_ZONES, Number(maxActiveZones)));
  let share = 1;
  while (Math.round((fullZones * scale) / share) < fewest) share /= 2;
  const zones = Math.round((fullZones * scale) / share);
  const shrunk = (bytes: number): number => Math.floor((bytes * share) / unitBytes) * unitBytes;
  if (share < 1 && shrunk(shape.capacityBytes) < stripeDies * unitsPerProgram * unitBytes) {
    throw new KeyError(['device', 'scale'], `${scale} leaves a zone less than one program on each of its dies`);
  }
  const smaller = {
    device: share < 1 ? withShorterBlocks(full.device, share) : full.device,
    options: { ...full.options, zoneSize: shrunk(shape.sizeBytes), zoneCapacity: shrunk(shape.capacityBytes) },
  };
  const small = shapeFor(smaller);
  const roominess = Math.max(1, plan.blocksAsked(fullBytes) / shape.blocksFor(fullZones));
  const rows = Math.ceil((roominess * small.blocksFor(zones)) / planes) + maxBadBlocks;
  return {
    device: withSize(smaller.device, zones * small.capacityBytes, rows * planes),
    options: share < 1 ? smaller.options : full.options,
  };
}

function withShorterBlocks(device: DeviceOptions, share: number): DeviceOptions {
  const chip = chipOf(device);
  const { pagesPerBlock, timing, firmware } = chip;
  const grain = shortestBlockOf(chip);
  const shorter = (time: Duration): Duration => `${Math.round(nanosecondsOf(time) * share)}ns`;
  const { reset } = firmware || {};
  const sooner = Array.isArray(reset)
    ? reset.map(({ fill, time }) => ({ fill, time: shorter(time) }))
    : reset && shorter(reset);
  return {
    ...device,
    pagesPerBlock: Math.min(pagesPerBlock, Math.ceil((pagesPerBlock / grain) * share) * grain),
    timing: { ...device.timing, erase: shorter(timing.erase) },
    ...(sooner && { firmware: { ...firmware, reset: sooner } }),
  };
}
