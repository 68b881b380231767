import type { ZoneStatus } from '@flashlab/ftl';
import type { Payload } from '@flashlab/nand';
import { Op, SECTOR_BYTES } from '@flashlab/workload';
import type { Command } from '../command/command.js';
import type { BufferShape, CommandContext, CommandSet, WriteBufferCounts } from '../command/command-set.js';
import { firstSector, sectorCount } from '../command/sectors.js';
import { WriteQueue } from '../command/write-queue.js';
import { InputError } from '../errors.js';
import { ZoneBuffer } from './buffer.js';
import { Management } from './management.js';
import { Namespace } from './namespace.js';
import { COUNTED_AS, noZoneCounts } from './totals.js';
import { Agenda, Work } from './work.js';

/** A command, from its issue until it has had its turn. */
interface Turn {
  command: Command;
  zone: number;
  isDecoded: boolean;
  /** Undefined until its turn has come. */
  work: Work | undefined;
  /** The sectors of a write: all, and those that have yet to enter. */
  start: number;
  next: number;
  end: number;
  hasStalled: boolean;
}

/**
 * The zoned command set. Commands take their turns in the order that they were fetched, however long each took to
 * decode, so a host may have many writes to a zone in flight.
 */
export class ZonedCommands implements CommandSet {
  readonly counts = noZoneCounts();
  readonly bufferCounts: WriteBufferCounts;
  /** A write goes to its zone's FTL as it enters the buffer. */
  readonly isClean = true;
  private readonly namespace: Namespace;
  private readonly buffer: ZoneBuffer;
  private readonly agenda: Agenda;
  private readonly management: Management;
  private readonly queue = new WriteQueue((command) => this.serve(this.turns[command.id]));
  /** By the command's id. */
  private readonly turns: Turn[] = [];

  constructor(
    private readonly context: CommandContext,
    private readonly shape: BufferShape | undefined,
  ) {
    const { backend, jobs } = context;
    const { zones, scenario } = backend.plan;
    const { reset } = (scenario.timed && scenario.device.firmware) || {};
    const namespace = new Namespace(context);
    const agenda = new Agenda(jobs);
    const buffer = new ZoneBuffer(namespace, context, agenda, shape, () => {
      context.onProgrammed?.();
      this.queue.resume();
    });
    this.namespace = namespace;
    this.agenda = agenda;
    this.buffer = buffer;
    this.bufferCounts = buffer.counts;
    this.management = new Management({ namespace, buffer, agenda, clock: jobs.clock }, reset, (sector, count) =>
      context.leaving(sector, count),
    );
    if (!zones) return;
    zones.source = {
      writtenBytes: (zone) => namespace.device.store.written(zone) * SECTOR_BYTES,
      isFull: (zone) => namespace.device.report(zone).state === 'full',
      isUsed: (zone) =>
        namespace.device.report(zone).state !== 'empty' ||
        this.queue.list().some(({ id }) => this.turns[id].zone === zone),
    };
  }

  get bufferedBytes(): number {
    return this.shape ? this.buffer.heldSectors * SECTOR_BYTES : 0;
  }

  get isBusy(): boolean {
    return !this.agenda.isEmpty;
  }

  fetched(command: Command): void {
    const { op, offsetBytes } = command;
    const { sectors, zoneSectors } = this.namespace.device;
    command.status = 'success';
    command.landedBytes = offsetBytes;
    if (op === Op.read) return;
    const start = firstSector(offsetBytes);
    const zone = op === Op.flush ? -1 : Math.floor(start / zoneSectors);
    if (zone >= 0 && start >= sectors) {
      throw new InputError(`a command at offset ${offsetBytes} lies past the drive's last zone`);
    }
    this.turns[command.id] = {
      command,
      zone,
      isDecoded: false,
      work: undefined,
      start,
      next: start,
      end: start,
      hasStalled: false,
    };
    this.queue.add(command);
  }

  execute(command: Command): void {
    this.turns[command.id].isDecoded = true;
    this.queue.resume();
  }

  read(sector: number, count: number): Payload | undefined {
    return this.buffer.read(sector, count);
  }

  /** The others end when they have been decoded. */
  abort(): void {
    for (const command of this.queue.clear()) if (this.turns[command.id].isDecoded) this.context.finish(command);
  }

  private serve(turn: Turn): boolean {
    if (!turn.isDecoded) return false;
    const { attribution } = this.context.backend;
    const charged = attribution.chargeTo(turn.command.period);
    const work = turn.work ?? this.begin(turn);
    const isServed = this.enter(turn, work);
    if (isServed) this.end(turn, work);
    attribution.chargeTo(charged);
    return isServed;
  }

  private begin(turn: Turn): Work {
    const { command } = turn;
    const work = new Work();
    turn.work = work;
    if (command.op === Op.flush) this.flush(command, work);
    else if (command.op === Op.write || command.op === Op.append) command.status = this.admit(turn);
    else
      command.status = this.manage(command.op === Op.trim ? this.resetFor(command) : command.op, turn.start, command);
    if (command.status === 'success') work.waitFor(this.management.busy.get(turn.zone));
    return work;
  }

  private end({ command }: Turn, work: Work): void {
    const { status, op } = command;
    if (status !== 'success') this.counts[status]++;
    else if (op === Op.append) this.counts.appends++;
    if (this.shape && op !== Op.flush) command.bufferNs = this.context.jobs.clock.nowNs - command.sinceNs;
    work.onEnd(() => this.context.finish(command)).release();
  }

  private manage(op: number, start: number, command: Command): ZoneStatus {
    const status = this.management.perform(op, start, command);
    if (status === 'success') this.counts[COUNTED_AS[op as keyof typeof COUNTED_AS]]++;
    return status;
  }

  /** fio resets a zone when it is told to trim one. */
  private resetFor({ offsetBytes }: Command): number {
    if (this.context.backend.plan.impliesResets) return Op.reset;
    throw new InputError(
      `the workload has a trim at offset ${offsetBytes}, and a zoned drive frees only whole zones, by a reset; a trace's \`ops\` can leave trims out`,
    );
  }

  private admit(turn: Turn): ZoneStatus {
    const { command } = turn;
    const count = sectorCount(command.offsetBytes, command.lengthBytes);
    turn.start = firstSector(command.offsetBytes);
    if (command.op === Op.write && this.context.backend.plan.impliesResets) this.doAsFio(turn, count);
    const { device } = this.namespace;
    const { status, sector = turn.start } =
      command.op === Op.append ? device.mayAppend(turn.start, count) : { status: device.mayWrite(turn.start, count) };
    if (status !== 'success') return status;
    if (command.op === Op.append) command.landedBytes = sector * SECTOR_BYTES;
    turn.start = turn.next = sector;
    turn.end = sector + count;
    const { sectorsPerPage } = device.store.layer.geometry;
    this.buffer.counts.pagesAccepted += Math.ceil(turn.end / sectorsPerPage) - Math.ceil(sector / sectorsPerPage);
    return status;
  }

  /** fio resets a used zone before it writes at its start, and finishes one that has no room for a request. It logs neither. */
  private doAsFio({ zone, start, command }: Turn, count: number): void {
    const { namespace } = this;
    const { zones, zoneSectors, capacitySectors } = namespace.device;
    if (start !== zone * zoneSectors) return;
    if (namespace.device.store.written(zone) > 0) this.manage(Op.reset, start, command);
    for (let other = 0; other < zones && namespace.device.mayWrite(start, count) === 'tooManyActiveZones'; other++) {
      const { store } = namespace.device;
      const isSpent = !store.isFull(other) && store.written(other) + count > capacitySectors;
      if (isSpent) this.manage(Op.finish, other * zoneSectors, command);
    }
  }

  /** Takes a write's sectors while there is room, a program at a time. Returns whether it has taken all. */
  private enter(turn: Turn, work: Work): boolean {
    const { namespace, buffer, context } = this;
    const { command, zone } = turn;
    while (turn.next < turn.end && command.status === 'success') {
      if (buffer.freeSectors <= 0) buffer.makeRoom();
      const { device } = namespace;
      // After a power cut the host sends the rest again, or all of it if the write pointer has gone back past its start.
      turn.next = device.report(zone).writePointer;
      if (turn.next < turn.start) command.status = this.admit(turn);
      if (turn.next >= turn.end || command.status !== 'success') break;
      const untilProgram = device.store.sectorsUntilProgram(zone);
      const count = Math.min(turn.end - turn.next, untilProgram, buffer.freeSectors);
      if (count <= 0) {
        if (!turn.hasStalled) buffer.counts.stalls++;
        turn.hasStalled = true;
        return false;
      }
      command.status = device.mayWrite(turn.next, count);
      if (command.status !== 'success') break;
      const write = (): void => {
        const data = context.entering(command, turn.next, count);
        if (context.attempt(() => context.backend.writeToZone(turn.next, count, data))) turn.next += count;
      };
      // The rest of a unit that a flush has stored is read back first, which belongs to a job too.
      if (count < untilProgram && !device.store.readsBack(zone)) write();
      else this.unlessBuffered(command, work, buffer.program([zone], write));
    }
    return true;
  }

  private unlessBuffered(command: Command, work: Work, program: Work): void {
    const { clock } = this.context.jobs;
    if (!this.shape) work.waitFor(program.onEnd(() => command.leaveFlash(clock.completion, clock.nowNs)));
  }

  private flush(command: Command, work: Work): void {
    const { buffer, shape, context } = this;
    if (shape?.powerProtected) return;
    const program = buffer.program(this.namespace.device.store.waiting(), () => context.sectors.flush());
    this.unlessBuffered(command, work, program);
    for (const each of buffer.programs) work.waitFor(each);
    if (!shape) return;
    work.onEnd(() => {
      command.bufferNs = this.context.jobs.clock.nowNs - command.sinceNs;
    });
  }
}
