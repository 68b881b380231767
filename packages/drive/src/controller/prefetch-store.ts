import type { Payload } from '@flashlab/nand';
import type { Store } from '@flashlab/prefetch';
import type { Backend } from '../backend/backend.js';
import type { CommandSet } from '../command/command-set.js';
import type { Jobs, Topic } from '../command/jobs.js';

type Data = Payload | undefined;

/** Consecutive units that are read as one request. Fetches are recycled. */
class Fetch {
  firstUnit = 0;
  units = 0;
  /** What the die senses for them. */
  sensing: number | undefined = undefined;
  readonly done: ((data: Data) => void)[] = [];
  data: Data = undefined;

  constructor(readonly id: number) {}
}

/** The drive as the prefetcher sees it: units are logical pages, and queues are dies. */
export class PrefetchStore implements Store<Data> {
  readonly unitBytes: number;
  readonly units: number;
  readonly queues: number;
  readonly parallelism: number;
  /** The prefetcher forgives a failed read-ahead. An FTL that throws must end the run all the same. */
  fault: { error: unknown } | undefined;
  private readonly fetches: Fetch[] = [];
  /** It has yet to be sent, as further units may join it. */
  private open: Fetch | undefined = undefined;
  private readonly sectorsPerUnit: number;
  private readonly free: Fetch[] = [];
  private readonly fetched: Topic;

  constructor(
    private readonly backend: Backend,
    private readonly source: Pick<CommandSet, 'read'>,
    private readonly jobs: Jobs,
  ) {
    const { nand, timing, plan } = backend;
    const { channels, dies, pageBytes } = nand.geometry;
    const busNs = timing.commandNs + (timing.transferNs * plan.pageBytes) / pageBytes;
    this.unitBytes = plan.pageBytes;
    this.units = plan.logicalPages;
    this.sectorsPerUnit = backend.sectors.sectors / this.units;
    this.queues = dies;
    // A bus can keep as many dies busy as it has time to serve during one read.
    this.parallelism = busNs === 0 ? dies : Math.min(dies, channels * Math.floor(1 + timing.readNs / busNs));
    this.fetched = jobs.topic((id) => {
      const { done, data, units } = this.fetches[id];
      for (let index = 0; index < units; index++) {
        done[index](data?.subarray(index * this.sectorsPerUnit, (index + 1) * this.sectorsPerUnit));
      }
      this.free.push(this.fetches[id]);
    });
  }

  queueOf(unit: number): number {
    const page = this.backend.pageHolding(unit);
    return page === undefined ? unit % this.queues : this.backend.nand.geometry.dieOfPage(page);
  }

  isBusy(die: number): boolean {
    return this.jobs.clock.isBusy(die);
  }

  together(work: () => void): void {
    work();
    this.send();
  }

  joins(unit: number): boolean {
    const { open } = this;
    return open !== undefined && unit === open.firstUnit + open.units && this.sensingOf(unit) === open.sensing;
  }

  fetch(unit: number, done: (data: Data) => void): void {
    const fetch = this.open !== undefined && this.joins(unit) ? this.open : this.openAt(unit);
    fetch.done[fetch.units++] = done;
    if (fetch.sensing === undefined) this.send();
  }

  private openAt(unit: number): Fetch {
    this.send();
    const fetch = this.free.pop() ?? new Fetch(this.fetches.length);
    this.fetches[fetch.id] = this.open = fetch;
    fetch.firstUnit = unit;
    fetch.units = 0;
    fetch.sensing = this.sensingOf(unit);
    return fetch;
  }

  /** The same number for the units of a page, and of that page on the other planes. Undefined if units are pages. */
  private sensingOf(unit: number): number | undefined {
    const { ftl, nand, zones } = this.backend;
    const { geometry } = nand;
    if (!ftl.layer) return undefined;
    // A zone is written in order, so it needs no map.
    if (zones) return Math.floor(unit / (ftl.layer.layout.unitsPerPage * geometry.planes));
    const page = this.backend.pageHolding(unit);
    if (page === undefined) return undefined;
    return page - (geometry.blockOf(page) % geometry.planes) * geometry.pagesPerBlock;
  }

  private send(): void {
    const { open, sectorsPerUnit } = this;
    if (open === undefined) return;
    this.open = undefined;
    try {
      this.jobs.begin('prefetch');
      open.data = this.source.read(open.firstUnit * sectorsPerUnit, open.units * sectorsPerUnit);
      this.jobs.end(this.fetched, open.id);
    } catch (error) {
      this.fault = { error };
    }
  }
}
