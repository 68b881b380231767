import { bytesOf, formatBytes, type Warn } from '@flashlab/workload';
import { KeyError } from '../errors.js';
import { DEFAULT_DEVICE } from '../scenario/presets.js';
import type { DeviceOptions } from '../scenario/schema.js';
import { type Chip, type ChipShape, chipOf, lcm, presetOf, shapeOf } from './chip.js';
import type { ResolvedDevice } from './resolved.js';

/** Keeps a product such as 4096 x 0.875 from falling just short of a whole number. */
export const SLACK = 1e-6;
const MIB = 2 ** 20;

type Sizes = Pick<DeviceOptions, 'blocksPerDie' | 'logicalSize' | 'spareFactor' | 'overProvisioning'>;

/** What the FTL asks of the drive. */
export interface Needs {
  /** The size of a logical page. */
  pageBytes(chip: ChipShape): number;
  /** The fewest blocks per die, from `atLeast` on, that hold the pages; and the scheme that needs them. */
  blocks(chip: ChipShape, logicalPages: number, atLeast: number): { scheme: string; blocks: number };
}

export function spareOf({ spareFactor, overProvisioning }: Sizes): number | undefined {
  if (overProvisioning === undefined) return spareFactor;
  if (spareFactor !== undefined) throw new KeyError(['device'], 'give spareFactor or overProvisioning, not both');
  return overProvisioning / (1 + overProvisioning);
}

/** It stays as it is when the user changes the preset's shape or size. */
function spareOfPreset(preset: DeviceOptions): number {
  const { blocksPerDie, logicalSize } = preset;
  if (blocksPerDie === undefined || logicalSize === undefined) return spareOf(preset) ?? 0;
  const { dies, pagesPerBlock, pageBytes } = shapeOf(chipOf(preset));
  return 1 - bytesOf(logicalSize) / (dies * blocksPerDie * pagesPerBlock * pageBytes);
}

/** The least whole number above `low` that passes, given that `high` does. */
export function leastThat(passes: (value: number) => boolean, low: number, high: number): number {
  let [fails, works] = [low, high];
  while (works - fails > 1) {
    const middle = Math.floor((fails + works) / 2);
    if (passes(middle)) works = middle;
    else fails = middle;
  }
  return works;
}

/** A device whose shape is known. Its capacity may still depend on the workload, and its blocks on the scheme. */
export class DevicePlan {
  readonly chip: Chip;
  readonly shape: ChipShape;
  /** Of a logical page. */
  readonly pageBytes: number;
  /** Undefined if neither the scenario nor its preset gives one. */
  readonly capacityBytes: number | undefined;
  /** 0 leaves it to the scheme. */
  readonly spare: number;
  /** The bytes in one block of every die. */
  private readonly rowBytes: number;

  constructor(
    readonly given: DeviceOptions,
    private readonly needs: Needs,
    private readonly warn: Warn = () => {},
  ) {
    const preset = presetOf(given)?.device;
    this.chip = chipOf(given);
    this.shape = shapeOf(this.chip);
    const { dies, planes, pagesPerBlock, pageBytes } = this.shape;
    this.pageBytes = needs.pageBytes(this.shape);
    this.rowBytes = dies * pagesPerBlock * pageBytes;
    if (given.blocksPerDie !== undefined && given.blocksPerDie % planes !== 0) {
      throw new KeyError(
        ['device', 'blocksPerDie'],
        `${given.blocksPerDie} blocks cannot be shared equally by ${planes} planes; ${this.wholePlanes(given.blocksPerDie)} would do`,
      );
    }
    this.spare = spareOf(given) ?? (preset ? spareOfPreset(preset) : DEFAULT_DEVICE.spareFactor);
    const sized = [given, preset].find((sizes) => (sizes?.logicalSize ?? sizes?.blocksPerDie) !== undefined);
    this.capacityBytes = sized && this.withinBlocks(this.capacityOf(sized));
  }

  get defaultCapacityBytes(): number {
    return this.capacityOf(DEFAULT_DEVICE);
  }

  /** 1 MiB, rounded up to whole blocks and stripes. */
  get regionBytes(): number {
    const { dies, pagesPerBlock, pageBytes } = this.shape;
    const grainBytes = lcm(dies, pagesPerBlock) * pageBytes;
    return Math.ceil(MIB / grainBytes) * grainBytes;
  }

  /** The blocks that the keys ask for, whatever the scheme needs. */
  blocksAsked(logicalBytes: number): number {
    return (
      this.given.blocksPerDie ?? this.wholePlanes(Math.ceil(logicalBytes / (1 - this.spare) / this.rowBytes - SLACK))
    );
  }

  need(logicalBytes: number, atLeast: number = this.blocksAsked(logicalBytes)): ReturnType<Needs['blocks']> {
    const { scheme, blocks } = this.needs.blocks(this.shape, logicalBytes / this.pageBytes, atLeast);
    return { scheme, blocks: this.wholePlanes(blocks) };
  }

  /** Whether the user's own keys leave the scheme too little spare. A default is raised instead. */
  isShort(logicalBytes: number): boolean {
    const isFixed = (this.given.blocksPerDie ?? spareOf(this.given)) !== undefined;
    return isFixed && this.need(logicalBytes).blocks > this.blocksAsked(logicalBytes);
  }

  resolve(logicalSize: number): Omit<ResolvedDevice, 'programOrder'> {
    const { given, spare } = this;
    const asked = this.blocksAsked(logicalSize);
    const spareAsked = 1 - logicalSize / (asked * this.rowBytes);
    const allThree = [given.blocksPerDie, given.logicalSize, spareOf(given)].every((key) => key !== undefined);
    if (allThree && Math.abs(spareAsked - spare) > 0.005) {
      throw new KeyError(
        ['device'],
        `blocksPerDie and logicalSize give a spare factor of ${spareAsked.toFixed(4)}, not ${spare.toFixed(4)}; give only two of the three`,
      );
    }
    const { scheme, blocks } = this.need(logicalSize);
    if (blocks > asked && spare > 0) this.warnOfRaise(spare, logicalSize, blocks, scheme);
    return { ...this.chip, blocksPerDie: blocks, logicalSize };
  }

  /** With only the blocks given, the default spare grows at the cost of the capacity. */
  private withinBlocks(capacityBytes: number): number {
    const { given, pageBytes } = this;
    const { blocksPerDie } = given;
    if (blocksPerDie === undefined || (given.logicalSize ?? spareOf(given)) !== undefined) return capacityBytes;
    if (!this.isShort(capacityBytes) || this.isShort(pageBytes)) return capacityBytes;
    const most = (leastThat((pages) => this.isShort(pages * pageBytes), 1, capacityBytes / pageBytes) - 1) * pageBytes;
    this.warnOfRaise(this.spare || DEFAULT_DEVICE.spareFactor, most, blocksPerDie, this.need(capacityBytes).scheme);
    return most;
  }

  private warnOfRaise(from: number, logicalBytes: number, blocks: number, scheme: string): void {
    const to = Math.ceil((1 - logicalBytes / (blocks * this.rowBytes)) * 1e4) / 1e4;
    this.warn(`The spare factor was raised from ${Number(from.toFixed(4))} to ${to}, the least that ${scheme} needs.`);
  }

  private wholePlanes(blocks: number): number {
    return Math.ceil(blocks / this.shape.planes) * this.shape.planes;
  }

  private capacityOf({ logicalSize, blocksPerDie = 0 }: Sizes): number {
    const { pageBytes } = this;
    // A preset with the least spare has none to lend to a given number of blocks.
    const spare = spareOf(this.given) ?? (this.spare || DEFAULT_DEVICE.spareFactor);
    const bytes =
      logicalSize === undefined ? this.wholePlanes(blocksPerDie) * this.rowBytes * (1 - spare) : bytesOf(logicalSize);
    const pages = Math.floor(bytes / pageBytes + SLACK);
    if (pages < 1) throw new KeyError(['device'], `the logical size is less than one page, ${formatBytes(pageBytes)}`);
    if (logicalSize !== undefined && pages * pageBytes !== bytes) {
      this.warn(`logicalSize ${logicalSize} was rounded down to ${pages} whole pages.`);
    }
    return pages * pageBytes;
  }
}
