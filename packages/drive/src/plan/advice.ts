import { formatBytes } from '@flashlab/workload';
import { isBadInput, KeyError } from '../errors.js';
import type { DeviceOptions } from '../scenario/schema.js';
import { type DevicePlan, leastThat, spareOf } from './device.js';

const SPARE_STEPS = 1e4;
const MOST_DOUBLINGS = 12;

/**
 * The error for a drive with too little spare. Each piece of advice has been tried, since one key moves the others:
 * with a given spare, more blocks also mean more logical pages.
 * @param planFor throws if a device is refused on other grounds
 */
export function tooLittleSpare(
  given: DeviceOptions,
  plan: DevicePlan,
  logicalBytes: number,
  planFor: (device: DeviceOptions) => DevicePlan,
): KeyError {
  const works = (change: DeviceOptions): boolean => {
    try {
      const other = planFor({ ...given, ...change });
      return !other.isShort(other.capacityBytes ?? other.defaultCapacityBytes);
    } catch (error) {
      if (isBadInput(error)) return false;
      throw error;
    }
  };
  /** The first of from + 1, from + 2, from + 4... that works, brought down as far as it still does. */
  const search = (from: number, limit: number, changeFor: (value: number) => DeviceOptions): number | undefined => {
    for (let step = 1; from + step <= limit; step *= 2) {
      if (works(changeFor(from + step))) return leastThat((value) => works(changeFor(value)), from, from + step);
    }
    return undefined;
  };
  const { planes } = plan.shape;
  const asked = plan.blocksAsked(logicalBytes);
  const noSpare = { spareFactor: undefined, overProvisioning: undefined };
  const sizeFixed = given.logicalSize !== undefined;
  const spareKey = given.overProvisioning === undefined ? 'spareFactor' : 'overProvisioning';
  const advice: string[] = [];

  if (!sizeFixed || given.blocksPerDie !== undefined) {
    const from = Math.floor((given.blocksPerDie ?? asked) / planes);
    const limit = from * 2 ** MOST_DOUBLINGS;
    const rows = search(from, limit, (value) => ({ blocksPerDie: value * planes, ...(sizeFixed && noSpare) }));
    if (rows) advice.push(`blocksPerDie ${rows * planes}`);
  }
  if (sizeFixed && given.blocksPerDie !== undefined) {
    const pages = Math.floor(logicalBytes / plan.pageBytes);
    const sizeFor = (fewer: number): string => `${((pages - fewer) * plan.pageBytes) / 1024}KiB`;
    const changeFor = (fewer: number): DeviceOptions => ({ logicalSize: sizeFor(fewer), ...noSpare });
    if (works(changeFor(pages - 1))) {
      advice.push(`logicalSize ${sizeFor(leastThat((fewer) => works(changeFor(fewer)), 0, pages - 1))}`);
    }
  } else {
    const changeFor = (steps: number): DeviceOptions => ({ [spareKey]: steps / SPARE_STEPS });
    const from = Math.floor((given[spareKey] ?? plan.spare) * SPARE_STEPS);
    const most = spareKey === 'spareFactor' ? SPARE_STEPS - 1 : SPARE_STEPS ** 2;
    const steps = search(from, most, changeFor) ?? lastResort(from, most, (value) => works(changeFor(value)));
    if (steps) advice.push(`${spareKey} ${steps / SPARE_STEPS}`);
  }

  const { scheme, blocks } = plan.need(logicalBytes);
  const both = { blocksPerDie: blocks, logicalSize: `${logicalBytes / 1024}KiB` };
  const needsBoth = advice.length === 0 && works({ ...both, ...noSpare });
  if (needsBoth) advice.push(`blocksPerDie ${blocks} and logicalSize ${both.logicalSize}`);
  const dropped = (needsBoth || (sizeFixed && given.blocksPerDie !== undefined)) && spareOf(given) !== undefined;
  const remedy =
    advice.length > 0 ? `. What would do: ${advice.join(', or ')}${dropped ? ', with no spare given' : ''}` : '';
  return new KeyError(
    ['device'],
    `too little spare for ${scheme}: ${formatBytes(logicalBytes)} needs at least ${blocks} blocks per die, and the drive has ${asked}${remedy}`,
  );
}

/** Doubling can step over a narrow range of spares near 1, above which no page is left. */
function lastResort(from: number, most: number, works: (steps: number) => boolean): number | undefined {
  for (let steps = from + 1; steps <= Math.min(most, SPARE_STEPS); steps += 10) if (works(steps)) return steps;
  return undefined;
}
