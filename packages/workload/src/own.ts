// Users' own generators: a function that makes request objects, or an entry like ours that fills batches.
import * as z from 'zod';
import { parseOptions, type Warn, WorkloadError } from './errors.js';
import { applicationFields, onFileSystem } from './files/application.js';
import type { Walk } from './files/mount.js';
import { checkedOperations, type FileOperation, isFileOperation } from './files/operation.js';
import type { FileSystemOptions } from './files/options.js';
import {
  commonFields,
  cutShort,
  DEFAULT_CAPACITIES,
  finish,
  type Generator,
  type Space,
  spaceOf,
  type Target,
} from './generators/generator.js';
import { ENDLESS, type Length, lengthOf, limit } from './limit.js';
import { blame, isIterable, type Modules } from './modules.js';
import { pack, shown } from './pack.js';
import { Random } from './random.js';
import { subRange } from './range.js';
import { MAX_REQUEST_BYTES, OP_NAMES, Op, type Request, RequestBatch } from './request.js';
import { formatBytes } from './units.js';
import { mapBatches, requestAt, Workload } from './workload.js';

type Options = Record<string, unknown>;

export interface GeneratorContext<Own = Options> {
  /** Requests lie from 0 up to here. They are then moved to the workload's `range`. */
  sizeBytes: number;
  pageBytes: number;
  pagesPerBlock: number;
  /** Seeded, and started again for each walk. */
  random: Random;
  /** The workload's keys, other than those that every kind takes. */
  options: Own;
}

/**
 * Yields or returns all its requests; or returns one, and is called again for the next. If it gives file operations
 * instead, they go through the file system that the option `files` describes.
 */
export type RequestGenerator<Own = Options> = (
  context: GeneratorContext<Own>,
) => Iterable<Request> | Request | Iterable<FileOperation> | FileOperation;

export type GeneratorEntry = Pick<Generator, 'start'> & Partial<Generator>;
export type OwnGenerator<Own = Options> = RequestGenerator<Own> | GeneratorEntry;

const commonSchema = z.object(commonFields);
const applicationSchema = z.object(applicationFields);
/** More flushes and zone commands than this in a row are taken for a generator that would never reach a `volume`. */
const MAX_COMMANDS = 2 ** 20;

const isEntry = (own: unknown): own is GeneratorEntry =>
  typeof (own as GeneratorEntry | undefined)?.start === 'function';

export const ownCapacityBytes = (own: unknown): number | undefined => (isEntry(own) ? own.capacityBytes : undefined);

/** Your own generator as a workload. `options` holds its own options, and those that every generator takes. */
export function fromGenerator<Own extends object = Options>(
  generator: OwnGenerator<Own>,
  options?: Own & z.input<typeof commonSchema> & ('files' extends keyof Own ? unknown : { files?: FileSystemOptions }),
  target: Target = {},
): Workload {
  const space = spaceOf({ capacity: ownCapacityBytes(generator), ...target });
  return generateOwn(generator, generator.name || 'the generator', { ...options }, space, false);
}

/** @param onFiles told if it turns out to give file operations */
export function generateOwn(
  own: unknown,
  name: string,
  settings: Options,
  whole: Space,
  endless: boolean,
  modules?: Modules,
  onFiles?: () => void,
): Workload {
  const common = parseOptions(name, commonSchema, settings);
  const options = Object.fromEntries(Object.entries(settings).filter(([key]) => !Object.hasOwn(commonFields, key)));
  const space = { ...whole, ...subRange(whole, common.range, whole.pageBytes) };
  const given = lengthOf(common, space.capacityBytes) ?? (endless ? ENDLESS : undefined);
  const length = given ?? { ...ENDLESS, bytes: DEFAULT_CAPACITIES * space.capacityBytes };
  let source: Workload;
  if (isEntry(own)) source = fromEntry(own, name, options, space, length);
  else if (typeof own === 'function') {
    const [first] = itemsOf(own as RequestGenerator, name, options, space, () => {});
    const hasTimes = first?.timeNs !== undefined;
    if (isFileOperation(first)) {
      onFiles?.();
      const { files, ...rest } = options;
      const operations = ({ warn }: Walk): Iterable<FileOperation> =>
        checkedOperations(name, itemsOf(own as RequestGenerator, name, rest, space, warn));
      const settings = { ...parseOptions(name, applicationSchema, { ...common, files }), modules };
      const ending = { endless, endsItself: false, warnsOfCut: true };
      return onFileSystem({ name, hasTimes, isRecorded: false, operations }, settings, whole, ending);
    }
    const requests = (warn: Warn): Iterable<Request> => itemsOf(own as RequestGenerator, name, options, space, warn);
    source = new Workload((warn) => pack(requests(warn), { name, hasTimes, warn }), hasTimes);
  } else {
    throw new WorkloadError(
      `${name}: a generator's default export is a function that yields requests, or an object with start(), and this is ${shown(own)}`,
    );
  }
  const checked = mapBatches(limit(source, length), (warn) => {
    const check = checker(name, space, isEntry(own) ? 0 : space.startBytes);
    return (batch) => {
      check(batch);
      if (given || batch.progress < 1 || isEntry(own)) return;
      warn(cutShort(name));
    };
  });
  return finish(checked, { ...common, modules }, space.seed);
}

/** Whatever the function makes. Nothing has checked yet that they are requests. */
function* itemsOf(make: RequestGenerator, name: string, options: Options, space: Space, warn: Warn): Iterable<Request> {
  const { sizeBytes, pageBytes, pagesPerBlock, seed } = space;
  // It has no schema to catch a misspelt key, so the keys that it reads are watched.
  const unread = new Set<string | symbol>(Object.keys(options));
  const watched = new Proxy(options, {
    get(target, key) {
      unread.delete(key);
      return Reflect.get(target, key);
    },
  });
  const context = { sizeBytes, pageBytes, pagesPerBlock, random: new Random(seed, 'own'), options: watched };
  try {
    const made = make(context) as Iterable<Request> | Request;
    if (isIterable(made)) yield* made;
    else for (let request = made; ; request = make(context) as Request) yield request;
  } catch (error) {
    throw blame(name, error);
  } finally {
    for (const key of unread) warn(`${name} never read its option \`${String(key)}\`.`);
  }
}

function fromEntry(entry: GeneratorEntry, name: string, given: Options, space: Space, length: Length): Workload {
  const options = entry.options ? parseOptions(name, entry.options, given) : given;
  const blamed = <Result>(work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw blame(name, error);
    }
  };
  const start = (): ReturnType<GeneratorEntry['start']> => blamed(() => entry.start(options, space, length));
  if (typeof start() !== 'function')
    throw new WorkloadError(`${name}: start() must return a function that fills a batch`);
  return new Workload(function* () {
    const fill = start();
    const batch = new RequestBatch();
    for (;;) {
      batch.reset(batch.capacity);
      blamed(() => fill(batch));
      if (batch.size === 0) return;
      yield batch;
    }
  });
}

/** Moves each request up by `moveBytes`, and refuses one that is not then within the space. */
function checker(name: string, space: Space, moveBytes: number): (batch: RequestBatch) => void {
  const lowest = space.startBytes - moveBytes;
  const end = lowest + space.sizeBytes;
  let [count, commands] = [0, 0];
  const faultOf = (op: number, offset: number, length: number, volume: number): string | undefined => {
    const isCommand = op === Op.flush || op > Op.append;
    commands = isCommand ? commands + 1 : 0;
    if (commands > MAX_COMMANDS) return 'follows a million others that move no data';
    if (op === Op.flush) return undefined;
    if (op >= OP_NAMES.length) return 'has no known op';
    if (!Number.isInteger(offset) || !Number.isInteger(length)) return 'needs whole offsetBytes and lengthBytes';
    if (length < (isCommand ? 0 : 1) || length > MAX_REQUEST_BYTES)
      return `must be from 1 byte to ${formatBytes(MAX_REQUEST_BYTES)} long`;
    if (volume !== 0) return 'names a volume, which only a trace has';
    return offset < lowest || offset + Math.max(1, length) > end
      ? `must lie from byte ${lowest} up to ${end}`
      : undefined;
  };
  return (batch) => {
    const { size, op, offsetBytes, lengthBytes, volume } = batch;
    for (let index = 0; index < size; index++) {
      count++;
      const fault = faultOf(op[index], offsetBytes[index], lengthBytes[index], volume[index]);
      if (fault)
        throw new WorkloadError(`${name}: request ${count}, ${shown(requestAt(batch, index, false))}, ${fault}`);
      if (op[index] === Op.flush) offsetBytes[index] = lengthBytes[index] = 0;
      else offsetBytes[index] += moveBytes;
    }
  };
}
