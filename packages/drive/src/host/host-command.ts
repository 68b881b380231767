import type { ZoneStatus } from '@flashlab/ftl';
import { Op, type OpName, SECTOR_BYTES } from '@flashlab/workload';
import type { Backend } from '../backend/backend.js';
import type { ResolvedScenario } from '../plan/resolved.js';

/** A command of a host of your own. A workload's `Request` is one. */
export interface HostCommand {
  op: OpName;
  /** For an append and the zone commands, the zone's start. Default: 0. */
  offsetBytes?: number;
  /** Default: that of `data`, or 0. */
  lengthBytes?: number;
  /** What a write or an append stores, in whole sectors, on a drive with `keepsData`. Default: zeros. */
  data?: Uint8Array;
  /** The placement hint. Default: 0. */
  stream?: number;
  /** The sequential sub-stream, for the capture figures. */
  run?: number;
  /** One of the scenario's `flows`, by name: its priority applies, and its figures have the command. Default: the first. */
  flow?: string;
}

export interface CommandCompletion {
  /** Only a zoned drive has others than `success`. */
  status: ZoneStatus;
  /** The command's offset, or where an append was written. */
  landedBytes: number;
  latencyNs: number;
  /** What a read found, on a drive with `keepsData`. */
  data?: Uint8Array;
}

/** Throws a RangeError for what no drive of this kind and size could take. */
export function checkCommand({ plan, data: kept }: Backend, command: HostCommand): void {
  const { op, data, offsetBytes = 0, lengthBytes = data?.length ?? 0, stream = 0 } = command;
  const misnamed = ['offset', 'length'].find((key) => key in command && !(`${key}Bytes` in command));
  if (misnamed) throw new RangeError(`a command has no \`${misnamed}\`; it is \`${misnamed}Bytes\``);
  const isZoned = plan.zones !== undefined;
  const allBytes = plan.logicalPages * plan.pageBytes;
  if (!Object.hasOwn(Op, op) || (isZoned ? op === 'trim' : Op[op] > Op.flush)) {
    throw new RangeError(`a ${isZoned ? 'zoned' : 'block'} drive has no command "${op}"`);
  }
  // A block drive rounds out to sectors, as it does for a trace.
  const grain = isZoned || kept?.keepsBytes ? SECTOR_BYTES : 1;
  const isWhole = offsetBytes >= 0 && offsetBytes % grain === 0 && lengthBytes >= 0 && lengthBytes % grain === 0;
  // A write that passes the end of its zone gets a status.
  const fits = isZoned
    ? offsetBytes < allBytes && (op !== 'read' || offsetBytes + lengthBytes <= allBytes)
    : offsetBytes + lengthBytes <= allBytes;
  if (!isWhole || !fits) {
    const what = grain > 1 ? 'whole sectors' : 'whole bytes';
    throw new RangeError(`${lengthBytes} bytes from ${offsetBytes} are not ${what} within the drive's ${allBytes}`);
  }
  if ((stream | 0) !== stream || stream < 0) throw new RangeError(`stream ${stream} is not a whole number, 0 or more`);
  if (data === undefined) return;
  if (!(data instanceof Uint8Array)) throw new TypeError('`data` must be a Uint8Array');
  if (op !== 'write' && op !== 'append') throw new RangeError(`a ${op} takes no data`);
  if (!kept?.keepsBytes) throw new RangeError('this drive keeps no data; create it with the option `keepsData: true`');
  if (data.length !== lengthBytes) throw new RangeError(`a ${op} of ${lengthBytes} bytes has data of ${data.length}`);
}

/** The keys of a flow that are not about when its requests are issued. */
const OF_ANY_HOST = ['name', 'priority', 'weight', 'queueDepth', 'arrivals', 'workload'];

/** Warns of the keys that tell the scenario's own host what to do. */
export function idleKeysFor({ warmup, duration, host, flows = [] }: ResolvedScenario, hasWarmedUp: boolean): string[] {
  const keys = [
    warmup !== 0 && !hasWarmedUp && 'warmup',
    duration !== undefined && 'duration',
    host.rate !== undefined && 'host.rate',
    host.arrivals !== 'closed' && 'host.arrivals',
    ...flows.flatMap((flow, index) =>
      Object.keys(flow).map((key) => !OF_ANY_HOST.includes(key) && `flows.${index}.${key}`),
    ),
  ].filter(Boolean);
  return keys.length > 0
    ? [`${keys.join(', ')} had no effect: a host of your own decides when it submits and measures.`]
    : [];
}
