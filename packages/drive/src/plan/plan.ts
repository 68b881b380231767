import type { Scheme } from '@flashlab/ftl';
import { formatBytes, type Workload } from '@flashlab/workload';
import type { Data } from '../data.js';
import { KeyError } from '../errors.js';
import { checkScenario, withFlows } from '../scenario/check.js';
import { filesOf } from '../scenario/files.js';
import { loaderFor, loadParts, namingParts, type Parts, usesGenerator } from '../scenario/parts.js';
import type { DeviceOptions, ParsedScenario } from '../scenario/schema.js';
import { type ChosenScheme, chooseScheme, withOptions } from '../scenario/scheme.js';
import { tooLittleSpare } from './advice.js';
import { planBuffer } from './buffer.js';
import { presetOf } from './chip.js';
import { DevicePlan, spareOf } from './device.js';
import { checkFaults } from './faults.js';
import { needsOf, type Tenant } from './needs.js';
import { planRequests, type RequestSettings, type Requests } from './requests.js';
import type { ResolvedDevice, ResolvedScenario } from './resolved.js';
import { scaled } from './scale.js';
import { warningsAbout } from './warnings.js';
import { draftZoned, type ZonePlan } from './zones.js';

export interface PlanSettings extends RequestSettings {
  /** The `ftl` keys of other runs that should get the same drive, where its spare has to be raised. */
  comparedWith?: readonly Data[];
}

export interface Plan extends ChosenScheme {
  scenario: ResolvedScenario;
  parts: Parts;
  /** On a zoned drive, all addresses: those past each zone's capacity too. */
  logicalPages: number;
  zones: ZonePlan | undefined;
  /** `device.scale`, which the resolved device no longer has. */
  scale: number;
  /** Of a logical page. */
  pageBytes: number;
  /** The most pages that the FTL may keep in RAM, to fill its programs. */
  heldBackPages: number;
  /** One for each flow. */
  workloads: Workload[];
  impliesResets: boolean;
  warnings: string[];
}

interface Draft extends Requests {
  parsed: ParsedScenario;
  tenant: Tenant;
  parts: Parts;
  device: DevicePlan;
  zones?: ZonePlan;
  planFor(device: DeviceOptions): DevicePlan;
}

async function tenantOf(
  { ftl, prefetch, device, writeBuffer, faults }: ParsedScenario,
  settings: PlanSettings,
): Promise<[tenant: Tenant, parts: Parts]> {
  const chosen = settings.scheme ? withOptions(settings.scheme, ftl) : await chooseScheme(ftl, loaderFor(settings));
  const parts = await loadParts({ ftl, prefetch }, chosen.scheme, settings);
  const programOrder =
    device.programOrder ?? presetOf(device)?.device.programOrder ?? chosen.scheme.programOrder ?? 'sequential';
  const powerProtected = writeBuffer !== false && writeBuffer?.powerProtected === true;
  const maxBadBlocks = (faults?.badBlocks ?? 0) + (faults?.grownBadBlocks ?? 0);
  return [{ ...chosen, placement: parts.placement, programOrder, powerProtected, maxBadBlocks }, parts];
}

/** Where the user has fixed the spare, no rival can raise it. Another run's fault is its own to report. */
async function rivalsOf(parsed: ParsedScenario, { comparedWith = [], ...settings }: PlanSettings): Promise<Tenant[]> {
  const { locate, loadModule } = settings;
  const rivals = await Promise.allSettled(
    comparedWith.map((ftl) => tenantOf({ ...parsed, ftl, prefetch: undefined }, { locate, loadModule })),
  );
  return rivals.flatMap((rival) => (rival.status === 'fulfilled' ? [rival.value[0]] : []));
}

/** A scenario's workloads, on the capacity that its drive will have. */
export async function draftRun(given: unknown, settings: PlanSettings = {}): Promise<Draft> {
  const named = namingParts(given, settings) as Data;
  const parsed = checkScenario(named, settings.scheme !== undefined);
  const [tenant, parts] = await tenantOf(parsed, settings);
  if (tenant.scheme.commandSet === 'zoned') {
    const zoned =
      (named.workload ?? named.flows)
        ? parsed
        : checkScenario({ ...named, workload: 'zones' }, settings.scheme !== undefined);
    return { ...(await draftZoned(zoned, tenant, settings)), parts };
  }
  const { blocksPerDie, logicalSize } = parsed.device;
  const fixed = spareOf(parsed.device) !== undefined || (blocksPerDie !== undefined && logicalSize !== undefined);
  const sized = (blocksPerDie ?? logicalSize ?? parsed.device.preset) !== undefined;
  const hasFiles = filesOf(parsed).some(({ role }) => role !== 'module');
  const needs = needsOf(tenant, fixed && (sized || !hasFiles) ? [] : await rivalsOf(parsed, settings));
  const warnings: string[] = [];
  const planFor = (device: DeviceOptions, warn: (sentence: string) => void = () => {}): DevicePlan =>
    new DevicePlan(scaled(device, needs, Boolean(tenant.options.superblocks), warn), needs, warn);
  const device = planFor(parsed.device, (sentence) => warnings.push(sentence));
  const requests = await planRequests(parsed, device, settings);
  const folder = settings.locate?.('') ?? '';
  warnings.push(...requests.warnings.map((sentence) => sentence.replaceAll(folder, '')));
  return { ...requests, parsed, tenant, parts, device, planFor, warnings };
}

/** Checks a scenario, walks its traces, and fixes the drive. No simulation runs yet. */
export async function planRun(given: unknown, settings: PlanSettings = {}): Promise<Plan> {
  const draft = await draftRun(given, settings);
  const { parsed, tenant, parts, device, capacityBytes, specs, workloads, impliesResets, warnings } = draft;
  const { scheme, options, programOrder } = tenant;
  if (settings.generator && !usesGenerator(specs)) {
    throw new KeyError(['workload', 'kind'], 'names another generator than the one given to simulate(); leave it out');
  }
  if (!draft.sizedToWorkload && device.isShort(capacityBytes)) {
    throw tooLittleSpare(parsed.device, device, capacityBytes, draft.planFor);
  }
  const { sweep: _sweep, $schema: _schema, writeBuffer: _buffer, flows, ...rest } = parsed;
  const resolved = { ...device.resolve(capacityBytes), programOrder };
  if (draft.sizedToWorkload) {
    warnings.push(`No capacity was given, so the drive was sized to the workload: ${formatBytes(capacityBytes)}.`);
  }
  const { pageBytes } = device;
  const { zones } = draft;
  const logicalPages = (zones ? zones.count * zones.sizeBytes : capacityBytes) / pageBytes;
  const { writeBuffer, heldBackPages } = planBuffer(parsed, tenant, device, logicalPages, (text) =>
    warnings.push(text),
  );
  checkFaults(parsed.faults, scheme, resolved.blocksPerDie * device.shape.dies);
  const whole: ResolvedScenario = {
    ...rest,
    device: parsed.timed ? resolved : withoutTime(resolved),
    ftl: { ...nameOf(parsed, scheme), ...options, ...tenant.ownParts },
    ...(writeBuffer && { writeBuffer }),
    workload: specs[0],
  };
  const { queueDepth, arrivals } = parsed.host;
  const named = flows?.map((flow, index) => ({
    ...{ name: `flow ${index + 1}`, queueDepth, arrivals },
    ...flow,
    workload: specs[index],
  }));
  const scenario = named ? withFlows(whole, named) : whole;
  warnings.push(...warningsAbout(parsed, scenario, tenant, pageBytes));
  return {
    ...tenant,
    scenario,
    parts,
    logicalPages,
    zones,
    scale: parsed.device.scale ?? 1,
    pageBytes,
    heldBackPages,
    workloads,
    impliesResets,
    warnings,
  };
}

/** So that a preset's mechanisms do not pass for the user's own when the resolved scenario is run again. */
function withoutTime({
  busOrder,
  readPriority,
  suspend,
  firmware,
  commandSlots,
  link,
  ...rest
}: ResolvedDevice): ResolvedDevice {
  return rest;
}

const nameOf = ({ ftl }: ParsedScenario, scheme: Scheme): Data =>
  ftl.module ? { module: ftl.module } : { scheme: scheme.name };
