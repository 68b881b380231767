// A source of file operations as a kind of workload, with the keys that every kind takes.
import { WorkloadError } from '../errors.js';
import {
  type CommonOptions,
  commonFields,
  cutShort,
  DEFAULT_CAPACITIES,
  finish,
  type Space,
} from '../generators/generator.js';
import { ENDLESS, type Length, lengthOf } from '../limit.js';
import { subRange } from '../range.js';
import { mapBatches, type Workload } from '../workload.js';
import type { FileSource } from './mount.js';
import { type FileSystemSettings, fileSystemSchema } from './options.js';
import { throughFileSystem } from './workload.js';

/** What every source of file operations takes. */
export const applicationFields = {
  files: fileSystemSchema.prefault({}),
  ...commonFields,
  volume: commonFields.volume.describe('the length, in bytes written to the drive or in capacities such as 10x'),
};
export type ApplicationOptions = CommonOptions & { files: FileSystemSettings };

/** What happens when neither `requests` nor `volume` is given. */
interface Ending {
  /** Something around it will end it. */
  endless: boolean;
  /** It has a length of its own. */
  endsItself: boolean;
  /** It might have ended by itself, so being stopped at the default length is a surprise. */
  warnsOfCut?: boolean;
}

export function onFileSystem(source: FileSource, options: ApplicationOptions, whole: Space, ending: Ending): Workload {
  if (options.stream !== undefined && typeof options.files.hints === 'object')
    throw new WorkloadError('`stream` would replace every id that `files.hints` gives');
  const space = { ...whole, ...subRange(whole, options.range, whole.pageBytes) };
  const lengthFor = (capacityBytes: number): Length | undefined => {
    const given = lengthOf(options, Math.round(capacityBytes));
    if (given || ending.endsItself) return given;
    return ending.endless ? ENDLESS : { ...ENDLESS, bytes: DEFAULT_CAPACITIES * capacityBytes };
  };
  const mayBeCut = ending.warnsOfCut && !ending.endless && (options.requests ?? options.volume) === undefined;
  const requests = throughFileSystem({ source, settings: options.files, lengthFor }, space);
  const watched = mapBatches(requests, (warn) => ({ progress }) => {
    if (mayBeCut && progress === 1) warn(cutShort(source.name));
  });
  return finish(watched, options, space.seed);
}
