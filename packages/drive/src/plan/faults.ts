import { type Fault, faultsOf, type Scheme } from '@flashlab/ftl';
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
