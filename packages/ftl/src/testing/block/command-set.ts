import { FtlConfigError } from '../../errors.js';
import { bodyOf } from '../engine/case.js';
import { checkFits } from '../engine/drives.js';
import type { CommandSet } from '../engine/model.js';
import { BlockModel } from './block-model.js';
import { drawScript } from './draw-script.js';
import { setupsFor } from './draw-setup.js';

export const blockCommands: CommandSet = {
  checkCase(scheme, { operations }) {
    if (operations.flatMap(bodyOf).some(({ op }) => op === 'zone'))
      throw new FtlConfigError(`the case has zone commands, and ${scheme.name} is not zoned`);
  },
  checkDrive: checkFits,
  modelOn: (bench) => new BlockModel(bench),
  setups: setupsFor,
  script: drawScript,
};
