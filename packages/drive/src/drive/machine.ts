import { createFtl, type Ftl, type FtlContext, type Inspector, SectorDevice, schemes, UNMAPPED } from '@flashlab/ftl';
import type * as Kit from '@flashlab/ftl/testing';
import { Geometry, Nand, type Timing } from '@flashlab/nand';
import { bytesOf, SECTOR_BYTES } from '@flashlab/workload';
import type { BufferShape } from '../controller/write-buffer.js';
import { badBlocksFor, Faults } from '../faults/faults.js';
import { MortalDevice } from '../faults/mortal-device.js';
import { atOnce, Relay } from '../faults/relay.js';
import type { Plan } from '../scenario/plan.js';
import { timingOf } from '../scenario/times.js';
import { Namespace } from '../zones/namespace.js';
import { withinMemory } from './memory.js';
import { Verifier } from './verifier.js';

/** The flash and its FTL, built from a plan. */
export interface Machine {
  plan: Plan;
  nand: Nand;
  ftl: Ftl;
  inspector: Inspector | undefined;
  sectors: SectorDevice;
  /** Of a zoned drive, which is only read and flushed through `sectors`. */
  namespace: Namespace | undefined;
  verifier: Verifier | undefined;
  faults: Faults | undefined;
  buffer: BufferShape | undefined;
  timing: Timing;
  warnings: Set<string>;
  /** The NAND's page. Undefined for an unmapped page, or an FTL that cannot be inspected. */
  pageHolding(page: number): number | undefined;
}

export interface MachineSettings extends Pick<FtlContext, 'explain'> {
  /** A drive whose tables need more memory than this is refused before it is built. */
  freeBytes?: number;
}

/** Whether all the work for a page is sure to stay on one die, so that no die waits for another. */
function keepsToItsDie({ scheme, options, scenario }: Plan, ftl: Ftl): boolean {
  const inPlace = schemes.includes(scheme) && scheme.name !== 'dftl' && options.allocation !== 'dynamic';
  return inPlace && !ftl.medium && !scenario.faults;
}

function bufferShapeOf({ scenario, pageBytes, gatheredPages }: Plan, nand: Nand, ftl: Ftl): BufferShape | undefined {
  if (!scenario.writeBuffer) return undefined;
  const { size, watermark, powerProtected = false } = scenario.writeBuffer;
  const pages = Math.floor(bytesOf(size) / pageBytes);
  return {
    pages,
    dirtyPages: Math.floor(pages * watermark),
    gatheredPages,
    sectorsPerPage: pageBytes / SECTOR_BYTES,
    // A run would hold all its room until the last of its programs had filled.
    runPages: ftl.medium ? 1 : nand.geometry.pagesPerBlock,
    withPayloads: nand.keepsPayloads,
    powerProtected,
  };
}

function assemble(plan: Plan, nand: Nand, { explain }: MachineSettings, kit: typeof Kit | undefined): Machine {
  const { scenario, logicalPages, parts } = plan;
  const warnings = new Set(plan.warnings);
  const context: FtlContext = {
    nand,
    logicalPages,
    seed: scenario.seed,
    warn: (sentence) => warnings.add(sentence),
    explain,
    gcPolicy: parts.gcPolicy,
    placement: parts.placement,
    powerProtected: scenario.writeBuffer?.powerProtected,
  };
  const { name } = plan.scheme;
  const first = atOnce(createFtl(plan.scheme, context, plan.options), name, 'create');
  const relay = scenario.faults && new Relay(first, name);
  const ftl = relay ?? first;
  const mortal = relay && new MortalDevice(relay, context);
  const sectors = mortal ?? new SectorDevice(schemes.includes(plan.scheme) ? ftl : new Relay(ftl, name), context);
  const verifier = kit && new Verifier(kit, { nand, ftl: first, sectors }, Boolean(scenario.faults?.powerCutEvery));
  const inspector = ftl.inspect?.();
  return {
    ...{ plan, nand, ftl, inspector, sectors, verifier, warnings },
    namespace: plan.zones && new Namespace(() => relay?.current ?? first, sectors),
    faults: relay && mortal && new Faults(plan, context, { relay, sectors: mortal, verifier }),
    buffer: bufferShapeOf(plan, nand, ftl),
    timing: { ...timingOf(scenario), independentDies: keepsToItsDie(plan, ftl) },
    pageHolding(page) {
      const location = inspector?.locate(page) ?? UNMAPPED;
      if (location === UNMAPPED) return undefined;
      return ftl.medium?.pageOf(location) ?? location;
    },
  };
}

/** @param kit the fuzz kit, for a verified run */
export function buildMachine(plan: Plan, settings: MachineSettings, kit: typeof Kit | undefined): Machine {
  const { device, verify, faults } = plan.scenario;
  const shape = { ...device, pageBytes: bytesOf(device.pageSize) };
  return withinMemory(plan, shape, settings.freeBytes ?? Number.POSITIVE_INFINITY, () => {
    const badBlocks = badBlocksFor(plan, new Geometry(shape));
    const nand = new Nand({ ...shape, payloads: verify, serials: Boolean(faults?.powerCutEvery), badBlocks });
    return assemble(plan, nand, settings, kit);
  });
}
