import { freemem } from 'node:os';
import { isAbsolute } from 'node:path';
import * as drive from '@flashlab/drive';
import { loadModule } from '../modules/load.js';

export interface DriveOptions extends drive.DriveOptions {
  /** Where relative paths start. Default: the working directory. */
  baseDir?: string;
}

/** Gives a drive what only Node has: modules by path, and the size of the free memory. */
export function underNode({ baseDir, ...options }: DriveOptions = {}): drive.DriveOptions {
  return {
    loadModule,
    locate: (path) => (baseDir === undefined || path === '-' || isAbsolute(path) ? path : `${baseDir}/${path}`),
    freeBytes: Math.min(freemem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY),
    ...options,
  };
}

/** Checks the scenario, builds its drive and preconditions it. */
export function createDrive(scenario: drive.ScenarioInput = {}, options: DriveOptions = {}): Promise<drive.Drive> {
  return drive.createDrive(scenario, underNode(options));
}

/** Every key of the scenario as it would run, with its source. Nothing is simulated. */
export function settingsOf(scenario: drive.ScenarioInput = {}, options: DriveOptions = {}): Promise<drive.Settings> {
  return drive.settingsOf(scenario, underNode(options));
}

/** One whole run. The same scenario always gives the same result. */
export function simulate(scenario: drive.ScenarioInput = {}, options: DriveOptions = {}): Promise<drive.RunResult> {
  return drive.simulate(scenario, underNode(options));
}
