// Records all that passes between firmware and flashlab in a case, for include/replay.c to play back in a native build.
import { FtlConfigError } from '../errors.js';
import type { Scheme } from '../ftl.js';
import type { Exchange } from '../test-port.js';
import type { FuzzCase } from './engine/case.js';
import { explainFailure } from './engine/explain.js';
import { PATIENCE_MS, runCase } from './engine/run-case.js';
import { targetFor } from './fuzz.js';

/** A record's first word is its place in this list. replay.c has the same list. */
const KINDS = [
  'power on',
  'operation',
  'return',
  'stop',
  'verdict',
  'ftl_capacity',
  'ftl_open',
  'ftl_read',
  'ftl_write',
  'ftl_trim',
  'ftl_flush',
  'ftl_idle',
  'read',
  'program',
  'erase',
  'is_erased',
  'is_bad',
  'mark_bad',
];
const MOST_BYTES = 2 ** 30;
const NOTHING = new Uint8Array(0);

/**
 * The trace of a case on firmware, in pieces. Each record is five little-endian words: its kind, two numbers, and the
 * lengths of the two runs of bytes that follow.
 */
export function traceNatively(scheme: Scheme, fuzzCase: FuzzCase): Uint8Array[] {
  if (!scheme.hasTestPort) throw new FtlConfigError(`${scheme.name} is not firmware in C, so it has no native build`);
  const pieces: Uint8Array[] = [];
  let size = 0;
  const record = (kind: string, a = 0, b = 0, first: Uint8Array = NOTHING, second: Uint8Array = NOTHING): void => {
    size += 20 + first.length + second.length;
    if (size > MOST_BYTES) return;
    pieces.push(new Uint8Array(Int32Array.of(KINDS.indexOf(kind), a, b, first.length, second.length).buffer));
    for (const bytes of [first, second]) if (bytes.length > 0) pieces.push(bytes);
  };
  let isRecorded = false;
  let place = (): [operation: number, round: number] => [0, 0];
  const onExchange = (exchange: Exchange): void => {
    if (exchange.kind === 'power on') record(exchange.kind);
    else if (exchange.kind === 'call') {
      const { name, args, bytes } = exchange;
      isRecorded = KINDS.includes(name);
      if (!isRecorded) return;
      record('operation', ...place());
      record(name, name === 'ftl_open' ? args[1] : args[0], args[2], bytes);
    } else if (exchange.kind === 'flash') {
      const { name, address, result, data, spare } = exchange;
      if (result === undefined) record('stop', address, KINDS.indexOf(name));
      else record(name, address, result, data, spare);
    } else if (isRecorded) record('return', exchange.result);
  };
  const { failure, case: played } = runCase(targetFor(scheme, fuzzCase), fuzzCase, {
    patienceMs: PATIENCE_MS,
    onExchange,
    prepare(player) {
      place = () => [player.place.operation, player.place.round ?? 0];
    },
  });
  const brief = failure && explainFailure(played, { ...failure, evidence: [], stack: [] });
  record('verdict', Number(failure !== undefined), 0, new TextEncoder().encode(brief ?? 'The case passes.'));
  if (size <= MOST_BYTES) return pieces;
  throw new FtlConfigError('the trace of this case would take over 1 GiB; shrink the case further');
}
