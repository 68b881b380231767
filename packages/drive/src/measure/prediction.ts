import { bytesOf } from '@flashlab/workload';
import type { Backend } from '../backend/backend.js';
import type { RunResult } from './result.js';

/** A scheme's closed form holds for whole pages written uniformly over the whole of a plain drive. */
export function predictWaf(
  { plan, ftl, nand }: Backend,
  { pageBytes, spareFactor }: RunResult['device'],
): number | null {
  const { scheme, options, parts, scenario } = plan;
  const { workload, writeBuffer, flows, device } = scenario;
  const isPlain = !(writeBuffer || ftl.layer || nand.badBlocks.max > 0 || parts.gcPolicy || parts.placement);
  if (workload.kind !== 'uniform' || !isPlain || (flows?.length ?? 1) > 1) return null;
  const isPage = (size: unknown): boolean =>
    size === undefined || (typeof size !== 'object' && bytesOf(size as string) === pageBytes);
  const plainWrites =
    isPage(workload.requestSize) && isPage(workload.alignment) && !workload.trimRatio && workload.readRatio !== 1;
  if (!plainWrites || workload.range || workload.transforms) return null;
  return scheme.uniformWaf?.({ spareFactor, pagesPerBlock: device.pagesPerBlock }, options) ?? null;
}
