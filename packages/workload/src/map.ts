import { WorkloadError } from './errors.js';
import { blame, isIterable, type Modules, moduleAt } from './modules.js';
import { Packer, shown } from './pack.js';
import { Random, type Seed } from './random.js';
import { FileColumns, type Request } from './request.js';
import { requestAt, Workload } from './workload.js';

export interface MapContext {
  /** The request's place in the source, from 0. */
  index: number;
  /** Seeded, and started again for each walk. */
  random: Random;
}

/**
 * Returns the request that takes this one's place, several, or null for none. A time, stream, run or volume that it
 * leaves out is the original's. A workload may be walked more than once, so it must keep no state of its own.
 */
export type RequestMap = (request: Request, context: MapContext) => Request | Iterable<Request> | null;

/** Changes each request with your function. */
export function map(source: Workload, change: RequestMap, seed: Seed = 1): Workload {
  return mapped(source, change, seed, 'map');
}

export function mapByModule(source: Workload, path: string, modules: Modules | undefined, seed: Seed): Workload {
  const change = moduleAt(path, modules);
  if (typeof change !== 'function') {
    throw new WorkloadError(`${path}: a map's default export is a function of a request, and this is ${shown(change)}`);
  }
  const blamed: RequestMap = (request, context) => {
    try {
      const result = change(request, context);
      return isIterable(result) ? [...result] : result;
    } catch (error) {
      throw blame(path, error);
    }
  };
  return mapped(source, blamed, seed, path);
}

function mapped(source: Workload, change: RequestMap, seed: Seed, name: string): Workload {
  const { hasTimes } = source;
  return new Workload(function* (warn) {
    const packer = new Packer({ name, hasTimes, warn });
    const context = { index: 0, random: new Random(seed, 'map') };
    const out = packer.batch;
    // The work on files that a request completed goes with the next that takes a place.
    const work = new FileColumns(1);
    for (const batch of source.batches(warn)) {
      for (let index = 0; index < batch.size; index++, context.index++) {
        const request = requestAt(batch, index, hasTimes);
        const result = change(request, context);
        const origin = batch.files?.origin[index];
        if (batch.files) work.take(0, batch.files, index);
        if (result === null) continue;
        if (result === undefined)
          throw new WorkloadError(`${name} returned nothing: return the request, or null to drop it`);
        for (const each of isIterable(result) ? result : [result]) {
          out.files?.copy(out.size, undefined, 0);
          if (origin) {
            out.files ??= new FileColumns(out.capacity);
            out.files.origin[out.size] = origin;
            out.files.take(out.size, work, 0);
          }
          if (!packer.add(each === request ? each : withLabels(each, request))) continue;
          out.progress = batch.progress;
          yield out;
          out.size = 0;
        }
      }
      out.progress = batch.progress;
      if (out.size > 0) yield out;
      out.size = 0;
    }
  }, hasTimes);
}

function withLabels(request: Request, original: Request): Request {
  if (request?.op === undefined) return request;
  const { op, offsetBytes, lengthBytes } = request;
  const { timeNs = original.timeNs, stream = original.stream, run = original.run, volume = original.volume } = request;
  return { op, offsetBytes, lengthBytes, timeNs, stream, run, volume };
}
