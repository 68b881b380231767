import { WorkloadError } from '../../errors.js';
import type { Range } from '../../range.js';
import { SECTOR_BYTES } from '../../request.js';
import { bytesOf, formatBytes, type Size } from '../../units.js';
import type { FioOptions } from './options.js';

const isShare = (extent: Size | undefined): boolean => String(extent).includes('%');

/** The part of its file that a job uses, from the file's start. Shares are of the whole file, and keep to blocks. */
export function regionOf(options: FioOptions, fileBytes: number, blockBytes: number): Range {
  const { offset, offsetStep, offsetAlign, copy, size } = options;
  const alignBytes = bytesOf(offsetAlign ?? 0) || blockBytes;
  let startBytes = bytesOf(offset, fileBytes) + copy * bytesOf(offsetStep, fileBytes);
  if (isShare(offset) || isShare(offsetStep)) startBytes = Math.ceil(startBytes / alignBytes) * alignBytes;
  if (startBytes % SECTOR_BYTES !== 0)
    throw new WorkloadError(`the offset, ${startBytes}, is not a whole number of ${SECTOR_BYTES}-byte sectors`);
  const restBytes = fileBytes - startBytes;
  const asked = size === undefined ? restBytes : bytesOf(size, fileBytes);
  const sizeBytes = isShare(size) ? Math.min(restBytes, asked - (asked % blockBytes)) : asked;
  if (restBytes <= 0 || sizeBytes > restBytes) {
    const endBytes = startBytes + Math.max(blockBytes, sizeBytes);
    throw new WorkloadError(`its region ends at ${formatBytes(endBytes)}, and the drive at ${formatBytes(fileBytes)}`);
  }
  // fio passes over one small file among several.
  if (sizeBytes < blockBytes && !options.files) {
    throw new WorkloadError(`its region of ${formatBytes(sizeBytes)} has no room for ${formatBytes(blockBytes)}`);
  }
  return { startBytes, sizeBytes };
}
