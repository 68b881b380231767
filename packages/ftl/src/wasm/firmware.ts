import { CHIP_FAULTS, type Nand } from '@flashlab/nand';
import { FtlConfigError } from '../errors.js';
import { type ChipShape, FAULTS, type Ftl, type FtlContext, type Scheme } from '../ftl.js';
import type { FirmwareView, TestPort } from '../test-port.js';
import { Violation } from '../violation.js';
import { Chip } from './chip.js';
import { FirmwareFtl } from './firmware-ftl.js';
import { driveFields } from './imports.js';
import { Instance, MAX_PAGE_BYTES } from './instance.js';
import { type Limits, limitsSchema } from './limits.js';
import { HostData } from './page-data.js';
import { BlockCounts } from './probe-host.js';
import { type Program, prepareProgram } from './program.js';
import { blocksFor, chipOf, refusal } from './sizing.js';
import type { Surroundings } from './tracer.js';

const MAX_REMEMBERED = 2 ** 16;
/** Our three versions of each page, and a guess at its spare bytes and the FTL's map. */
const BYTES_PER_PAGE = 64;

/** The module on one NAND. It lasts through power cycles. */
interface Drive {
  chip: Chip;
  shape: ChipShape;
  sectorBytes: number;
  instance?: Instance | undefined;
  testing?: Surroundings['testing'];
}

/** Only the size of its page matters to `ftl_sector_bytes`. */
const anyChip = (pageBytes: number): ChipShape => chipOf({ logicalPages: 1, dies: 1, pagesPerBlock: 1, pageBytes }, 1);

function schemeFor(program: Program): Scheme<Limits> {
  const drives = new WeakMap<Nand, Drive>();
  const viewed = new WeakMap<FirmwareView, Chip>();
  /** Instances of finished fuzz runs. Clearing one is much quicker than making one. */
  const idle: Instance[] = [];
  /** The instance that is asked about drives, and its answers. */
  let asked: Instance | undefined;
  const capacities = new Map<string, number>();
  const sectorSizes = new Map<number, number>();

  const started = (shape: ChipShape, limits: Limits, sectorBytes: number): Instance => {
    asked = Instance.start(program, { shape, limits, sectorBytes }, asked);
    return asked;
  };

  /** 0 if it takes no such page. */
  const sectorBytesOf = (pageBytes: number, limits: Limits): number => {
    if (!program.exports.has('ftl_sector_bytes')) return pageBytes;
    if (!sectorSizes.has(pageBytes))
      sectorSizes.set(pageBytes, started(anyChip(pageBytes), limits, 0).sectorBytes(pageBytes));
    return sectorSizes.get(pageBytes) as number;
  };

  const capacity = (shape: ChipShape, limits: Limits): number => {
    const sectorBytes = shape.pageBytes > MAX_PAGE_BYTES ? 0 : sectorBytesOf(shape.pageBytes, limits);
    if (sectorBytes === 0) return 0;
    const key = driveFields(shape, limits.memoryMiB, sectorBytes).join();
    if (capacities.size > MAX_REMEMBERED) capacities.clear();
    const pages = capacities.get(key) ?? started(shape, limits, sectorBytes).capacity();
    capacities.set(key, pages);
    // More than the flash holds is a sum that went below zero, on a drive too small for the FTL.
    return pages * sectorBytes > shape.dies * shape.blocksPerDie * shape.pagesPerBlock * shape.pageBytes ? 0 : pages;
  };

  const unitBytesOf = (pageBytes: number, limits: Limits): number => sectorBytesOf(pageBytes, limits) || pageBytes;

  /** A search for a size asks about drives that nobody meant to use, so a trap there only rules one out. */
  const searching = (limits: Limits) => (shape: ChipShape) => {
    try {
      return capacity(shape, limits) * unitBytesOf(shape.pageBytes, limits);
    } catch (error) {
      if (error instanceof Violation) return 0;
      throw error;
    }
  };

  const refuse = (shape: ChipShape, logicalPages: number, limits: Limits): never => {
    const unitBytes = unitBytesOf(shape.pageBytes, limits);
    throw new FtlConfigError(`${program.name}: ${refusal(searching(limits), shape, logicalPages, unitBytes)}`);
  };

  const connect = (drive: Drive, port: TestPort): void => {
    const { chip } = drive;
    const original = port.clonedFrom && viewed.get(port.clonedFrom);
    if (original) chip.takeOver(original);
    drive.testing = { port, counts: new BlockCounts(program.probed().blocks, port) };
    drive.instance = idle.pop();
    port.firmware = {
      hostSectorsIn: (page) => chip.hostSectorsIn(page),
      callers: () => drive.instance?.tracer.callers() ?? [],
      coverage: () => program.sources.coverage(port.reached),
      release() {
        if (drive.instance?.isPristine) idle.push(drive.instance);
        drive.instance = undefined;
      },
    };
    viewed.set(port.firmware, chip);
  };

  const driveOn = ({ nand, logicalPages, testPort }: FtlContext, limits: Limits): Drive => {
    const { geometry, spareBytes, programOrder, badBlocks, datasheet } = nand;
    const { dies, pagesPerBlock, pageBytes, blocksPerDie } = geometry;
    const maxBadBlocks = badBlocks.max;
    const shape = { dies, blocksPerDie, pagesPerBlock, pageBytes, spareBytes, programOrder, datasheet, maxBadBlocks };
    if (capacity(shape, limits) < logicalPages) refuse(shape, logicalPages, limits);
    const sectorBytes = sectorBytesOf(pageBytes, limits);
    const host = new HostData(logicalPages, sectorBytes, testPort !== undefined);
    return { chip: new Chip(nand, logicalPages, host), shape, sectorBytes };
  };

  const powerOn = (context: FtlContext, limits: Limits): Ftl => {
    const { nand, explain, testPort } = context;
    let drive = drives.get(nand);
    if (!drive) {
      drive = driveOn(context, limits);
      drives.set(nand, drive);
      if (testPort) connect(drive, testPort);
    }
    const { chip, shape, sectorBytes, testing } = drive;
    chip.evidence.begin('power on', 0);
    drive.instance = Instance.start(program, { shape, limits, sectorBytes, chip, explain, testing }, drive.instance);
    // The contract puts this call before ftl_open, so an FTL may keep what it works out in it.
    drive.instance.capacity();
    return new FirmwareFtl(drive.instance, chip, context);
  };

  return {
    name: program.name.replace(/^.*[\\/]/, '').replace(/\.wasm$/i, ''),
    summary: 'an FTL compiled to WebAssembly',
    options: limitsSchema,
    faults: [...FAULTS, ...CHIP_FAULTS],
    hasTestPort: true,
    unitBytes: (pageBytes, limits) => unitBytesOf(pageBytes, limitsSchema.parse(limits ?? {})),
    guarded: true,
    readsSerials: false,
    bytesPerPage: () => BYTES_PER_PAGE,
    capacity: (shape, options) => capacity(shape, limitsSchema.parse(options ?? {})),
    blocksNeeded(drive, limits) {
      const { logicalPages, dies, pagesPerBlock, pageBytes } = drive;
      const logicalBytes = logicalPages * unitBytesOf(pageBytes, limits);
      const blocks = blocksFor(searching(limits), chipOf(drive, 0), logicalBytes);
      if (blocks !== undefined) return blocks;
      // If it traps even on an ordinary drive, that is the thing to report.
      capacity(chipOf(drive, 2 * Math.ceil(logicalBytes / pageBytes / dies / pagesPerBlock)), limits);
      return refuse(chipOf(drive, 0), logicalPages, limits);
    },
    evidence: (nand) => drives.get(nand)?.chip.evidence.lines(nand.geometry) ?? [],
    create: powerOn,
    recover: powerOn,
  };
}

/**
 * Makes a scheme of an FTL that was compiled to WebAssembly against flashlab.h. A module that is damaged, or does not
 * keep to the header, is refused with an `FtlConfigError`.
 * @param fileName names the module in messages; without its folder and `.wasm` it is the scheme's name
 */
export async function loadFirmware(bytes: Uint8Array | ArrayBuffer, fileName: string = 'firmware'): Promise<Scheme> {
  return schemeFor(await prepareProgram(new Uint8Array(bytes), fileName)) as Scheme;
}
