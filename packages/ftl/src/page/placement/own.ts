import { FtlConfigError } from '../../errors.js';
import type { PlacementFactory, PlacementView } from '../../policies.js';
import { PAGE_BY_PAGE, type Placement, type Streams } from './placement.js';

/** A block's stream is kept in a byte. */
const MAX_STREAMS = 256;

/** Fills in the defaults of a user's placement, and checks every answer. */
export function ownPlacement(create: PlacementFactory, view: PlacementView): Placement {
  const own = create(view);
  // Messages and results use the word that the placement does.
  const [word, copyKey] = own?.lanes === undefined ? ['stream', 'copyStreams'] : ['lane', 'copyLanes'];
  if (typeof own?.forWrite !== 'function') {
    throw new FtlConfigError(`a placement needs \`${word}s\` and \`forWrite(page)\``);
  }
  const counted = (name: string, count: number | undefined, most: number): number => {
    if (count !== undefined && Number.isInteger(count) && count >= 1 && count <= most) return count;
    throw new FtlConfigError(`the placement's ${name} is ${count}; it must be a whole number from 1 to ${most}`);
  };
  const streams = counted(`${word}s`, own.lanes ?? own.streams, MAX_STREAMS);
  const copyStreams = counted(copyKey, own.copyLanes ?? own.copyStreams ?? 1, streams);
  const checked = (method: string, stream: number | undefined): number => {
    if (stream !== undefined && (stream | 0) === stream && stream >= 0 && stream < streams) return stream;
    throw new FtlConfigError(
      `the placement's ${method} chose ${word} ${stream}, but its ${word}s are 0 to ${streams - 1}`,
    );
  };
  return {
    streams,
    copyStreams,
    forWrite: (page, hint) => checked('forWrite', own.forWrite(page, hint)),
    forCopies(stream, victim) {
      const chosen = own.forCopies ? own.forCopies(stream, victim) : stream;
      return own.forCopy ? PAGE_BY_PAGE : checked('forCopies', chosen);
    },
    forCopy: (page) => checked('forCopy', own.forCopy?.(page)),
    opened: (block) => own.opened?.(block),
    nameOf: (stream) => own.nameOf?.(stream) ?? `${word} ${stream}`,
  };
}

export function shapeOfOwn(create: PlacementFactory, logicalPages: number): Streams {
  const nowhere = (): number => -1;
  const view = { logicalPages, blocks: 0, now: () => 0, streamOf: nowhere, laneOf: nowhere, warn: () => {} };
  return ownPlacement(create, view);
}
