import { layoutOf, mostPagesInRam } from '@flashlab/ftl';
import { bytesOf, formatBytes, type Warn } from '@flashlab/workload';
import { KeyError } from '../errors.js';
import type { CheckedScenario } from '../scenario/check.js';
import { sourceAt } from '../scenario/sources.js';
import type { DevicePlan } from './device.js';
import type { Firmware } from './needs.js';
import type { ResolvedScenario } from './resolved.js';

export interface BufferPlan {
  writeBuffer: ResolvedScenario['writeBuffer'];
  /** The most pages that the FTL may keep back, to fill its programs. */
  heldBackPages: number;
}

/** An FTL that gathers pages into larger programs needs RAM for them, and more than it may keep back. */
export function planBuffer(
  { writeBuffer, $sources }: CheckedScenario,
  { scheme, options, placement, powerProtected, datasheet }: Firmware,
  { shape, pageBytes }: DevicePlan,
  logicalPages: number,
  warn: Warn,
): BufferPlan {
  const heldBackPages = mostPagesInRam(
    scheme,
    { ...shape, logicalPages, placement, powerProtected, datasheet },
    options,
  );
  const inKib = (pages: number): string => `${(pages * pageBytes) / 1024}KiB`;
  const ample = (): string =>
    inKib(heldBackPages + shape.dies * layoutOf(scheme, { ...shape, datasheet }, options).unitsPerProgram);
  if (writeBuffer) {
    if (bytesOf(writeBuffer.size) >= (heldBackPages + 1) * pageBytes) return { writeBuffer, heldBackPages };
    const { name, yields } = sourceAt($sources, ['writeBuffer', 'size']);
    if (yields === 'always') {
      warn(
        `writeBuffer.size, from ${name}, was raised to ${ample()}: ${scheme.name}'s program buffers need more than ${writeBuffer.size}.`,
      );
      return { writeBuffer: { ...writeBuffer, size: ample() }, heldBackPages };
    }
    throw new KeyError(
      ['writeBuffer', 'size'],
      heldBackPages === 0
        ? `must hold at least one page, ${formatBytes(pageBytes)}`
        : `must be more than what waits for programs to fill; the least is ${inKib(heldBackPages + 1)}`,
    );
  }
  if (heldBackPages === 0) return { writeBuffer: undefined, heldBackPages };
  if (writeBuffer === false) {
    throw new KeyError(
      ['writeBuffer'],
      'cannot be switched off: a mapping unit below the page, planes and one-shot programs gather writes in RAM',
    );
  }
  const size = ample();
  warn(`Writes are gathered in RAM until they fill a program, so the drive was given a write buffer of ${size}.`);
  return { writeBuffer: { size, watermark: 0 }, heldBackPages };
}
