import { FtlConfigError } from '../../errors.js';
import { bodyOf } from '../engine/case.js';
import type { CommandSet } from '../engine/model.js';
import { drawCommands, drawZones } from './draw.js';
import { ZonedModel } from './zoned-model.js';

const BLOCK_ONLY = ['write', 'trim', 'decay', 'idle', 'mergeAll'];

export const zonedCommands: CommandSet = {
  checkCase(_scheme, { operations }) {
    const step = operations.flatMap(bodyOf).find(({ op }) => BLOCK_ONLY.includes(op));
    if (step)
      throw new FtlConfigError(`this case has a ${step.op}, so it is for an ordinary drive and not a zoned one`);
  },
  modelOn: (bench) => new ZonedModel(bench),
  setups: (space, plan, random) => [drawZones(space, plan, random)],
  script: (space, plan, _setup, random) => ({
    operations: (bench) => drawCommands(space, plan, bench.model as ZonedModel, random),
  }),
};
