import { blocksNeeded, capacityOf, layoutOf, type PlacementFactory } from '@flashlab/ftl';
import type { DatasheetOptions, ProgramOrder } from '@flashlab/nand';
import { isBadInput } from '../errors.js';
import type { ChosenScheme } from '../scenario/scheme.js';
import type { ChipShape } from './chip.js';
import type { Needs } from './device.js';

/** The FTL, with all that its needs depend on. */
export interface Firmware extends ChosenScheme {
  placement: PlacementFactory | undefined;
  programOrder: ProgramOrder;
  powerProtected: boolean;
  maxBadBlocks: number;
  datasheet: DatasheetOptions;
}

function blocksFor(firmware: Firmware, chip: ChipShape, logicalBytes: number, atLeast: number): number {
  const { scheme, options, placement, programOrder, powerProtected } = firmware;
  // Our schemes take bad blocks out of the spare that there is. Firmware is told of them, and answers by its capacity.
  const maxBadBlocks = scheme.capacity ? firmware.maxBadBlocks : 0;
  const logicalPages = Math.ceil(logicalBytes / layoutOf(scheme, chip, options).unitBytes);
  const drive = {
    ...chip,
    placement,
    programOrder,
    powerProtected,
    maxBadBlocks,
    logicalPages,
    datasheet: firmware.datasheet,
  };
  // Such a scheme may take this many blocks, and yet not more.
  if ((capacityOf(scheme, { ...drive, blocksPerDie: atLeast }, options) ?? 0) >= logicalPages) return atLeast;
  const blocks = blocksNeeded(scheme, drive, options);
  return scheme.capacity ? blocks : Math.max(atLeast, blocks);
}

/** @param contenders the schemes of other runs, which should get the same drive */
export function needsOf(own: Firmware, contenders: readonly Firmware[]): Needs {
  const pageBytes = (chip: ChipShape): number => layoutOf(own.scheme, chip, own.options).unitBytes;
  return {
    pageBytes,
    blocks(chip, logicalPages, atLeast) {
      const logicalBytes = logicalPages * pageBytes(chip);
      let most = { scheme: own.scheme.name, blocks: blocksFor(own, chip, logicalBytes, atLeast) };
      for (const contender of contenders) {
        try {
          const blocks = blocksFor(contender, chip, logicalBytes, most.blocks);
          if (blocks > most.blocks) most = { scheme: contender.scheme.name, blocks };
        } catch (error) {
          // Another run's fault is its own to report.
          if (!isBadInput(error)) throw error;
        }
      }
      return most;
    },
  };
}
