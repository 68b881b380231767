import type { Payload } from '@flashlab/nand';
import type { Counters, Ftl, FtlContext } from '../ftl.js';
import { type Chip, ProgramCounts } from './chip.js';
import { CELL_BYTES, matchingBytes, pageIn } from './host-pages.js';
import type { Instance } from './instance.js';

const [OK, UNMAPPED, DID_WORK] = [0, 1, 1];
/** Fills the page before a read, so that what an earlier call left there cannot pass for the answer. */
const UNTOUCHED = 0x6b;
/** Only flash work takes simulated time, so idle steps without any could go on for ever. */
const MAX_EMPTY_IDLE_STEPS = 2 ** 20;
const NO_PAYLOAD: Payload = new Uint32Array(0);

/** A running module as an `Ftl`. */
export class FirmwareFtl implements Ftl {
  readonly flush?: () => void;
  readonly collectIdle?: () => boolean;
  readonly unitBytes: number;
  private readonly counts = new ProgramCounts();
  /** Where the page that is passed lies in the module's memory, in cells. */
  private readonly first: number;
  /** For a module without `ftl_trim`: the pages whose data the host must no longer see. */
  private readonly trimmed: Uint8Array | undefined;
  private emptyIdleSteps = 0;

  constructor(
    private readonly instance: Instance,
    private readonly chip: Chip,
    private readonly context: FtlContext,
  ) {
    this.first = instance.page / CELL_BYTES;
    this.unitBytes = chip.host.unitBytes;
    this.trimmed = instance.has('ftl_trim') ? undefined : new Uint8Array(context.logicalPages);
    if (instance.has('ftl_flush')) this.flush = () => this.expectOk(instance.call('ftl_flush'));
    if (instance.has('ftl_idle')) this.collectIdle = () => this.idle();
    chip.counts = this.counts;
    this.expectOk(instance.open(context.logicalPages, !chip.opened));
    chip.opened = true;
  }

  read(page: number): Payload | undefined {
    const { instance, first, unitBytes } = this;
    const { host, nand } = this.chip;
    instance.memory.bytes.fill(UNTOUCHED, instance.page, instance.page + unitBytes);
    const status = instance.call('ftl_read', page, page, instance.page);
    // A page that only we know to be trimmed may have been lost without harm.
    if (status === UNMAPPED || (status < 0 && this.trimmed?.[page])) return undefined;
    this.expectOk(status);
    if (this.trimmed?.[page]) return undefined;
    if (host.identify(instance.memory.cells, first) === page)
      return nand.keepsPayloads ? host.stamps.slice() : NO_PAYLOAD;
    const found = instance.memory.bytes.subarray(instance.page, instance.page + unitBytes);
    const fill = host.fillIn(found, page);
    if (fill === undefined) return instance.fail('read-back', this.wrongData(found, page));
    return fill === 0 ? undefined : host.stamps.slice().fill(fill);
  }

  write(page: number, data: Payload | undefined, stream: number): void {
    const { instance, chip } = this;
    chip.host.make(instance.memory, instance.page, page, chip.nand.keepsPayloads ? data : undefined);
    if (this.trimmed) this.trimmed[page] = 0;
    this.expectOk(instance.call('ftl_write', page, page, instance.page, stream));
  }

  trim(page: number): void {
    if (!this.trimmed) {
      this.expectOk(this.instance.call('ftl_trim', page, page));
      return;
    }
    this.trimmed[page] = 1;
    this.context.warn?.('The module has no ftl_trim, so trims free none of its flash.');
  }

  counters(): Counters {
    return { ...this.counts };
  }

  summarise(counters: Counters): Record<string, unknown> {
    if (counters.hostPrograms === 0 && counters.copies === 0 && Number(counters.metadataPrograms) > 0) {
      this.context.warn?.(
        'The module programmed no host page whole and unchanged, so all its programs count as metadata.',
      );
    }
    return { ...counters, memoryBytes: this.instance.memoryBytes };
  }

  private idle(): boolean {
    const status = this.instance.call('ftl_idle');
    if (status !== DID_WORK) this.expectOk(status);
    this.emptyIdleSteps = status === DID_WORK && !this.instance.usedFlash ? this.emptyIdleSteps + 1 : 0;
    if (this.emptyIdleSteps === MAX_EMPTY_IDLE_STEPS) {
      this.instance.fail(
        'termination',
        `returned 1, for work done, ${MAX_EMPTY_IDLE_STEPS} times in a row without using the flash`,
      );
    }
    return status === DID_WORK;
  }

  private expectOk(status: number): void {
    if (status !== OK) this.instance.failWithStatus(status);
  }

  private wrongData(bytes: Uint8Array, page: number): string {
    if (bytes.every((byte) => byte === UNTOUCHED)) return 'returned FLASHLAB_OK, and left `data` as it was';
    const { host } = this.chip;
    const { cells } = this.instance.memory;
    const matching = matchingBytes(cells, this.first, host.stamps);
    const found = pageIn(cells, this.first);
    if (matching === this.unitBytes) return `returned the data of logical page ${found}`;
    const difference = host.difference(bytes, page);
    if (matching === 0) return `returned bytes that the host never wrote${difference}`;
    const whose = found === page ? 'one write to it' : `logical page ${found}`;
    return `returned a mixture: the first ${matching} bytes are from ${whose}, and not all of the rest${difference}`;
  }
}
