// The fuzzer's runs on a zoned drive: a search, a replay, and the shrinking of a finding.
import type { Scheme } from '../../ftl.js';
import { bodyOf, type FuzzCase, inRound, type Step, sectorsOf, timesOf } from '../../testing/case.js';
import { Dice } from '../../testing/dice.js';
import type { Space } from '../../testing/draw-setup.js';
import { isRefusal } from '../../testing/drives.js';
import { causeOf, type Failure } from '../../testing/failure.js';
import type { Finding, Searched } from '../../testing/report.js';
import type { Watcher } from '../../testing/rig.js';
import type { Slot } from '../../testing/schedule.js';
import { zoneOptions } from '../options.js';
import { drawCommands, drawZones } from './draw.js';
import { ZonePlayer } from './player.js';

/** `zoned`, or a scheme that was made from it. */
export const isZoned = (scheme: Scheme): boolean => scheme.options === zoneOptions;

function run(player: ZonePlayer, script: Iterable<Step>, timeMs: number): Searched {
  const endAt = performance.now() + timeMs;
  const operations: Step[] = [];
  let [cutShort, closing] = [false, false];
  let failure: Failure | undefined;
  try {
    for (const step of script) {
      operations.push(step);
      player.play(step);
      cutShort = performance.now() > endAt;
      if (cutShort) break;
    }
    closing = true;
    player.readAll();
  } catch (error) {
    if (isRefusal(error)) throw error;
    failure = { ...causeOf(error, operations.at(-1)?.op ?? 'read'), operation: operations.length + Number(closing) };
  }
  const reached = failure ? {} : player.reached();
  return { case: { ...player.setup, operations }, failure, steps: operations.length, cutShort, reached, rig: player };
}

export function searchZones(space: Space, slot: Slot, seed: number, number: number, timeMs: number): Searched {
  const setup = drawZones(space, slot, new Dice(seed, `${number}/drive`));
  const dice = new Dice(seed, `${number}/operations`);
  const player = new ZonePlayer(space.scheme, setup);
  return run(player, drawCommands(space, slot, player, dice), timeMs);
}

export function replayZones(scheme: Scheme, { operations, ...setup }: FuzzCase, watcher?: Watcher): Searched {
  function* steps(): Generator<Step> {
    for (const each of operations) {
      for (let round = 0; round < timesOf(each); round++) {
        for (const step of bodyOf(each)) yield inRound(step, each, round, sectorsOf(setup.drive));
      }
    }
  }
  return run(new ZonePlayer(scheme, setup, watcher), steps(), Number.POSITIVE_INFINITY);
}

/** Each is tried on the smallest case so far, which `best` gives. A write names no address, so any step can go. */
function* smallerCases(best: () => FuzzCase): Generator<FuzzCase> {
  for (let size = 2 ** Math.floor(Math.log2(best().operations.length)); size >= 1; size /= 2) {
    for (let at = best().operations.length - size; at >= 0; at -= size) {
      if (at < best().operations.length) yield { ...best(), operations: best().operations.toSpliced(at, size) };
    }
  }
  for (let at = 0; at < best().operations.length; at++) {
    const step = best().operations[at];
    if (step.op !== 'zone' || (step.sectors ?? 1) === 1) continue;
    const fewer = { ...step, sectors: Math.ceil((step.sectors ?? 1) / 2) };
    yield { ...best(), operations: best().operations.with(at, fewer) };
  }
  if (best().badBlocks) yield { ...best(), badBlocks: undefined };
}

/** Yields the smallest finding so far after each attempt. The drive and its zones stay as they were drawn. */
export function* shrinkZones(scheme: Scheme, found: Finding, endAt: number): Generator<Finding> {
  const { run: number, kind, originalOperations } = found;
  let best = found;
  for (let before: Finding | undefined; before !== best; ) {
    before = best;
    for (const candidate of smallerCases(() => best.case)) {
      const { failure, case: played } = replayZones(scheme, candidate);
      if (failure?.invariant === found.invariant) {
        best = { ...failure, run: number, kind, originalOperations, case: played };
      }
      yield { ...best, unfinished: true };
      if (performance.now() >= endAt) return;
    }
  }
  const { unfinished: _, ...finished } = best;
  yield finished;
}
