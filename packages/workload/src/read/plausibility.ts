import { Op, type RequestBatch, SECTOR_BYTES } from '../request.js';
import { formatBytes } from '../units.js';

/** Past what any one machine issues. */
const ABSURD_IOPS = 5e7;
const ABSURD_GAP_SECONDS = 3600;
/** 4,096 sectors. Hosts split larger requests, so such a mean is more likely 4 KiB. */
const ABSURD_MEAN_BYTES = 2 ** 21;

/** The units that a format took on trust, because the user gave none. */
export interface Assumed {
  timeUnit?: string | undefined;
  lengthUnit?: unknown;
}

/** Watches for sizes and rates that mean a wrong unit. */
export class Plausibility {
  private requests = 0;
  private transfers = 0;
  private tiny = 0;
  private bytes = 0;
  private firstNs = Number.NaN;
  private lastNs = 0;

  constructor(private readonly assumed: Assumed = {}) {}

  see({ size, op, lengthBytes, timeNs }: RequestBatch): void {
    if (size === 0) return;
    let [transfers, tiny, bytes] = [0, 0, 0];
    for (let index = 0; index < size; index++) {
      const length = lengthBytes[index];
      if (op[index] > Op.write || length === 0) continue;
      transfers++;
      bytes += length;
      if (length < SECTOR_BYTES) tiny++;
    }
    if (this.requests === 0) this.firstNs = timeNs[0];
    this.lastNs = timeNs[size - 1];
    this.requests += size;
    this.transfers += transfers;
    this.tiny += tiny;
    this.bytes += bytes;
  }

  warnings(): string[] {
    const { timeUnit, lengthUnit } = this.assumed;
    const { transfers, tiny } = this;
    const meanBytes = this.bytes / transfers;
    const gapSeconds = (this.lastNs - this.firstNs) / 1e9 / (this.requests - 1);
    const rounded = (value: number): string => Number(value.toPrecision(2)).toLocaleString('en-US');
    const notInUnit = `so its times may not be in ${timeUnit} (timeUnit).`;
    return [
      lengthUnit === 'bytes' &&
        tiny > transfers / 2 &&
        `${tiny} of ${transfers} reads and writes are under 512 bytes, so its lengths may be in sectors (lengthUnit, and see offsetUnit).`,
      lengthUnit === 'sectors' &&
        meanBytes >= ABSURD_MEAN_BYTES &&
        `the mean request is ${formatBytes(Math.round(meanBytes))}, so its lengths may be in bytes (lengthUnit, and see offsetUnit).`,
      timeUnit &&
        gapSeconds > 0 &&
        1 / gapSeconds > ABSURD_IOPS &&
        `it has ${rounded(1 / gapSeconds)} requests a second, ${notInUnit}`,
      timeUnit &&
        gapSeconds > ABSURD_GAP_SECONDS &&
        `it has one request in ${rounded(gapSeconds / 3600)} hours, ${notInUnit}`,
    ].filter((sentence) => typeof sentence === 'string');
  }
}
