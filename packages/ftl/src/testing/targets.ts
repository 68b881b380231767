import type { Scheme } from '../ftl.js';
import { schemeOf } from '../schemes.js';
import { blockCommands } from './block/command-set.js';
import { simplerOptions, smallerDrives } from './block/shrink-drive.js';
import type { Target } from './engine/model.js';
import type { Pass } from './shrink/pass.js';
import { zonedCommands } from './zoned/command-set.js';

/** Each command set, with the passes that shrink its drives. Zones are drawn to fit their drive, which therefore stays. */
const COMMAND_SETS = {
  block: { commands: blockCommands, drivePasses: [smallerDrives, simplerOptions] },
  zoned: { commands: zonedCommands, drivePasses: [] },
};

export function targetOf(nameOrScheme: string | Scheme): Target & { drivePasses: Pass[] } {
  const scheme = schemeOf(nameOrScheme);
  return { scheme, ...COMMAND_SETS[scheme.commandSet ?? 'block'] };
}
