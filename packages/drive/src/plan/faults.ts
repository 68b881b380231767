import { chipFaultsOf, type Fault, faultsOf, type Scheme } from '@flashlab/ftl';
import { CHIP_FAULTS, type DatasheetOptions } from '@flashlab/nand';
import { KeyError } from '../errors.js';
import type { ParsedScenario } from '../scenario/schema.js';

/** A key needs the scheme to have declared one of its faults. */
const DECLARED: Record<string, Fault[]> = {
  powerCutEvery: ['cut', 'torn'],
  restartEvery: ['restart', 'cut', 'torn'],
  badBlocks: ['bad-blocks'],
  grownBadBlocks: ['grown-bad-blocks'],
};

export function checkFaults(faults: ParsedScenario['faults'], scheme: Scheme, blocks: number): void {
  const declared = faultsOf(scheme);
  for (const [key, value] of Object.entries(faults ?? {})) {
    if (!value || !DECLARED[key] || DECLARED[key].some((fault) => declared.includes(fault))) continue;
    throw new KeyError(
      ['faults', key],
      `${scheme.name} does not declare the fault ${DECLARED[key].join(' or ')}; it has: ${declared.join(', ') || 'none'}`,
    );
  }
  if ((faults?.badBlocks ?? 0) + (faults?.grownBadBlocks ?? 0) >= blocks) {
    throw new KeyError(['faults'], `the drive has only ${blocks} blocks`);
  }
}

interface ChipKeys {
  device: Pick<ParsedScenario['device'], 'partialPrograms' | 'pairDistance'>;
  faults?: ParsedScenario['faults'];
}

/** A run's host knows no failed reads, so `unreadable` is for the fuzzer alone. */
const CHIPS = { slc: CHIP_FAULTS.slice(0, 5), mlc: CHIP_FAULTS.filter((fault) => fault !== 'unreadable') };

export function datasheetOf({ device: { partialPrograms, pairDistance }, faults }: ChipKeys): DatasheetOptions {
  const { chip = [], disturbReads } = faults ?? {};
  return { faults: typeof chip === 'string' ? CHIPS[chip] : chip, disturbReads, partialPrograms, pairDistance };
}

export function checkChipFaults({ device, faults }: ChipKeys, datasheet: DatasheetOptions, scheme: Scheme): void {
  const wanted = datasheet.faults ?? [];
  const declared = chipFaultsOf(scheme);
  const undeclared = wanted.filter((fault) => !declared.includes(fault));
  if (undeclared.length > 0) {
    const has = declared.join(', ') || 'none';
    throw new KeyError(
      ['faults', 'chip'],
      `${scheme.name} does not declare ${undeclared.join(', ')}; of a chip's faults it has: ${has}`,
    );
  }
  if (faults?.disturbReads && !wanted.includes('read-disturb'))
    throw new KeyError(['faults', 'disturbReads'], 'needs read-disturb in faults.chip');
  if (device.pairDistance && !wanted.includes('paired-pages'))
    throw new KeyError(['device', 'pairDistance'], 'needs paired-pages in faults.chip');
}
