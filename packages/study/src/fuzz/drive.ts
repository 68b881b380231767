import { checkScenario, planRun } from '@flashlab/drive/internal';
import { type FuzzDrive, fuzzCaseSchema } from '@flashlab/ftl/testing';
import { bytesOf, SECTOR_BYTES } from '@flashlab/workload';
import { type Data, without } from '../data.js';
import type { Loaders } from '../scenario/own-schemes.js';
import { underNode } from '../scenario/simulate.js';

type FixedKeys = Partial<FuzzDrive>;

/** The keys of `device` that a fuzz case has too. */
const SHARED = [
  'channels',
  'diesPerChannel',
  'blocksPerDie',
  'pagesPerBlock',
  'planes',
  'pagesPerWordLine',
  'spareBytes',
  'partialPrograms',
  'pairDistance',
] as const;
/** These mean something only together with the rest of a drive, which is then that of `run`. */
const OF_A_WHOLE = ['preset', 'logicalSize', 'spareFactor', 'overProvisioning', 'channelMode', 'scale'];
const USED = [...SHARED, ...OF_A_WHOLE, 'pageSize', 'programOrder'];

function fixedIn(device: Data): FixedKeys {
  const { pageSize, programOrder, channelMode, channels } = device;
  const gang = channelMode === 'ganged' ? Number(channels) : 1;
  return {
    ...Object.fromEntries(SHARED.filter((key) => device[key] !== undefined).map((key) => [key, device[key]])),
    ...(gang > 1 && { channels: 1 }),
    ...(pageSize !== undefined && { sectorsPerPage: (gang * bytesOf(pageSize as string)) / SECTOR_BYTES }),
    ...(programOrder !== undefined && { programOrder: programOrder as FuzzDrive['programOrder'] }),
  };
}

/** What `--device` and `--set device.…` hold fixed for one FTL. */
export async function fixedDrive(
  device: Data,
  ftl: Data,
  loaders: Loaders,
  warn: (sentence: string) => void,
): Promise<FixedKeys> {
  const given = checkScenario({ device }).device as Data;
  const idle = Object.keys(device).filter((key) => !USED.includes(key));
  if (idle.length > 0) warn(`The fuzzer has no use for device.${idle.join(' or device.')}.`);
  if (!OF_A_WHOLE.some((key) => key in device)) return fixedIn(given);
  const { scenario, warnings } = await planRun(
    // The campaign chooses the faults, so the pairing is not this run's to check.
    { device: without(device, 'pairDistance'), ftl, workload: { kind: 'uniform', readRatio: 1 } },
    underNode(loaders),
  );
  // The others are about a workload or a clock, and there is neither here.
  for (const sentence of warnings) if (/spare factor|logicalSize/.test(sentence)) warn(sentence);
  const { blocksPerDie, ...shape } = fixedIn({ ...scenario.device, pairDistance: given.pairDistance } as Data);
  const logicalPages = Math.floor(Number(scenario.device.logicalSize) / SECTOR_BYTES / Number(shape.sectorsPerPage));
  const drive = { ...shape, blocksPerDie, logicalPages };
  if (fuzzCaseSchema.safeParse({ seed: 0, drive, options: {}, operations: [] }).success) return drive;
  warn('This drive is too large to fuzz whole. It keeps its dies, block size and page size, and gets fewer blocks.');
  return shape;
}
