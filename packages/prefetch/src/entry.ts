import { Slot } from './read-buffer.js';

/** Gets the units that the read touches, in order, or the error of one that could not be fetched. */
export type ReadCallback<Data> = (units: Data[], failure?: { error: unknown }) => void;

export class Read<Data> {
  /** Fetches to wait for, plus one while it is still being issued. */
  pending = 1;
  failure: { error: unknown } | undefined = undefined;

  constructor(
    readonly firstUnit: number,
    readonly units: Data[],
    readonly callback: ReadCallback<Data>,
  ) {}
}

/** A unit in the buffer or on its way. Entries are recycled with their callbacks, so a fetch allocates nothing. */
export class Entry<Data> extends Slot {
  data: Data | undefined = undefined;
  queue = 0;
  fetching = false;
  buffered = false;
  /** Prefetched, and not yet read. */
  unread = false;
  readonly waiting: Read<Data>[] = [];
  readonly done: (data: Data) => void;
  readonly fail: (error: unknown) => void;

  constructor(settle: (entry: Entry<Data>, data: Data | undefined, failure?: { error: unknown }) => void) {
    super();
    this.done = (data) => settle(this, data);
    this.fail = (error) => settle(this, undefined, { error });
  }
}
