import * as z from 'zod';
import { parseOptions, WorkloadError } from '../errors.js';
import { type ApplicationOptions, applicationFields, onFileSystem } from '../files/application.js';
import { type Walk, walkAlone } from '../files/mount.js';
import type { FileOperation } from '../files/operation.js';
import { type Space, spaceOf, type Target } from '../generators/generator.js';
import { bytesOf, formatBytes, type Size } from '../units.js';
import type { Workload } from '../workload.js';

export type Operations = Generator<FileOperation, void, undefined>;

/** An entry of the table of application models. */
export interface Model<Schema extends z.ZodObject = z.ZodObject> {
  name: string;
  summary: string;
  options: Schema;
  /** Its key that gives the length in the application's own terms. */
  lengthKey: string;
  /** Whether the real one passes the page cache by, so that `files.cache` is false by default. */
  isDirect?: boolean;
  /** Called once for each walk. It must refuse impossible options at once. */
  start(options: z.output<Schema>, walk: Walk): Operations;
}

/** A size that must lie within bounds. */
export function sizeWithin(key: string, size: Size, least: number, most: number, why: string = ''): number {
  const bytes = bytesOf(size);
  if (bytes >= least && bytes <= most) return bytes;
  throw new WorkloadError(`${key}: ${size} must lie from ${formatBytes(least)} to ${formatBytes(most)}${why}`);
}

/** Tells the values that were chosen to suit the drive, by their keys. Those that the user gave are left out. */
export function tellScaled(
  name: string,
  given: Record<string, unknown>,
  chosen: Record<string, string>,
  walk: Walk,
): void {
  const scaled = Object.entries(chosen).filter(([key]) => given[key] === undefined);
  if (scaled.length > 0)
    walk.warn(`${name} was scaled to the drive: ${scaled.map((pair) => pair.join(' ')).join(', ')}.`);
}

export function runModel(model: Model, given: ApplicationOptions, whole: Space, endless: boolean): Workload {
  const { name, lengthKey, isDirect } = model;
  const own = given as ApplicationOptions & Record<string, unknown>;
  const endsItself = own[lengthKey] !== undefined;
  if (endsItself && (given.requests ?? given.volume) !== undefined)
    throw new WorkloadError(`give one of \`${lengthKey}\`, \`requests\` and \`volume\``);
  const source = { name, hasTimes: false, isRecorded: false, operations: (walk: Walk) => model.start(own, walk) };
  const files = { ...given.files, cache: given.files.cache ?? (isDirect ? false : undefined) };
  return onFileSystem(source, { ...given, files }, whole, { endless, endsItself });
}

/** A model as a typed function. Its `operations` are the model alone, with no file system under it. */
export interface ModelFunction<Options> {
  (options?: Options, target?: Target): Workload;
  /** They are endless unless the model's own length is given. */
  operations(options?: Omit<Options, keyof typeof applicationFields>, target?: Target): Iterable<FileOperation>;
}

export function functionForModel<Schema extends z.ZodObject>(model: Model<Schema>): ModelFunction<z.input<Schema>> {
  const workload = (options?: z.input<Schema>, target: Target = {}): Workload =>
    runModel(
      model,
      parseOptions(model.name, model.options, options ?? {}) as ApplicationOptions,
      spaceOf(target),
      false,
    );
  const operations = (options: object = {}, target: Target = {}): Iterable<FileOperation> => {
    const own = Object.entries(model.options.shape).filter(([key]) => !Object.hasOwn(applicationFields, key));
    const settings = parseOptions(model.name, z.strictObject(Object.fromEntries(own)), options) as z.output<Schema>;
    const { seed, capacityBytes } = spaceOf(target);
    const start = (): Operations =>
      model.start(
        settings,
        walkAlone(() => {}, seed, capacityBytes),
      );
    start();
    return { [Symbol.iterator]: start };
  };
  return Object.assign(workload, { operations });
}
