import type * as Kit from '@flashlab/ftl/testing';
import { Geometry, Nand } from '@flashlab/nand';
import { bytesOf } from '@flashlab/workload';
import { datasheetOf } from '../plan/faults.js';
import type { Plan } from '../plan/plan.js';
import { Backend, type BackendSettings } from './backend.js';
import { badBlocksFor } from './fault-schedule.js';
import { withinMemory } from './memory.js';

/** @param kit the fuzz kit, for a verified run */
export function buildBackend(plan: Plan, settings: BackendSettings, kit: typeof Kit | undefined): Backend {
  const { device, verify, faults } = plan.scenario;
  const { keepsData = false, freeBytes = Number.POSITIVE_INFINITY } = settings;
  const options = {
    ...device,
    pageBytes: bytesOf(device.pageSize),
    datasheet: datasheetOf(plan.scenario),
    payloads: verify || keepsData,
    serials: Boolean(faults?.powerCutEvery ?? faults?.restartEvery) || (keepsData && plan.scheme.recover !== undefined),
  };
  return withinMemory(plan, options, freeBytes, () => {
    const nand = new Nand({ ...options, badBlocks: badBlocksFor(plan, new Geometry(options)) });
    return new Backend(plan, nand, settings, kit);
  });
}
