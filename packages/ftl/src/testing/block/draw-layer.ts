// The runs in which a plain FTL is put on the superblock layer.
import { CHIP_FAULTS } from '@flashlab/nand';
import { isPlain, layerKeysOf } from '../../plain/options.js';
import type { Setup } from '../engine/case.js';
import type { SearchSpace } from '../engine/model.js';
import type { Random } from '../engine/random.js';
import type { RunPlan } from '../engine/schedule.js';

/** One tiny run in ten. The layer hides torn pages, so most runs must be on the chip itself. */
const LAYER_THEME = 9;

/** Never on a drive that the user has fixed, nor for firmware, which is written for the chip itself. */
export function usesLayer({ scheme, faults, drive }: SearchSpace, { kind, theme }: RunPlan): boolean {
  const inOrder = scheme.programOrder !== 'any' || scheme.alsoInOrder === true;
  const hasChipFaults = CHIP_FAULTS.some((fault) => faults.includes(fault));
  const isFree = Object.keys(drive).length === 0 && !hasChipFaults && !scheme.capacity && !scheme.unitBytes;
  return kind === 'tiny' && theme === LAYER_THEME && isPlain(scheme) && inOrder && isFree;
}

/** The scheme's options, with any keys of the layer that they leave open. */
export function withLayerOptions(options: Setup['options'], { scheme }: SearchSpace, random: Random): Setup['options'] {
  const drawn = {
    mappingUnit: random.pick([512, 512, undefined]),
    superblocks: random.pick([true, undefined]),
    metadata: random.pick([0.1, undefined, undefined]),
    openBlocks: random.pick([1, 2, undefined]),
  };
  const keys = layerKeysOf(scheme);
  const taken = Object.entries(drawn).filter(([key, value]) => keys.includes(key) && value !== undefined);
  return { ...Object.fromEntries(taken), ...options };
}
