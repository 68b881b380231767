import type { RunResult } from '@flashlab/drive';

/** What one cell of `blockValidity` stands for: how many of the blocks that the FTL collects at once. */
export function mapCellOf({ blockValidity, device, scenario }: RunResult): { noun: string; perCell: number } {
  const { blocksPerDie, planes = 1 } = scenario.device;
  const [noun, count] = scenario.ftl.superblocks
    ? ['superblock', blocksPerDie / planes]
    : ['block', device.dies * blocksPerDie];
  return { noun, perCell: Math.ceil(count / blockValidity.length) };
}
