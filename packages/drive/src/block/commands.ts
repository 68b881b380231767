import type { Payload } from '@flashlab/nand';
import { Op } from '@flashlab/workload';
import type { Command } from '../command/command.js';
import { type CommandContext, type CommandSet, noBufferCounts } from '../command/command-set.js';
import { firstSector, sectorCount } from '../command/sectors.js';

/** The block command set with no write buffer: a command completes when its flash work has. */
export class BlockCommands implements CommandSet {
  readonly bufferCounts = noBufferCounts();
  readonly bufferedBytes = 0;
  readonly isClean = true;
  readonly isBusy = false;

  constructor(private readonly context: CommandContext) {}

  execute(command: Command): void {
    const { context } = this;
    if (command.op === Op.trim) {
      trim(context, command);
      return;
    }
    context.jobs.begin('host');
    if (command.op === Op.flush) context.sectors.flush();
    else this.write(command);
    context.finishWithJob(command);
  }

  read(sector: number, count: number): Payload | undefined {
    return this.context.sectors.read(sector, count);
  }

  abort(): void {}

  private write(command: Command): void {
    const { context } = this;
    const { ftl } = context.backend;
    const sector = firstSector(command.offsetBytes);
    const count = sectorCount(command.offsetBytes, command.lengthBytes);
    const capturedBefore = ftl.capturedPages ?? 0;
    context.sectors.write(sector, count, context.entering(command, sector, count), command.stream);
    // After a power cut it is a new FTL that took the write, and it counts from 0.
    const { ftl: after } = context.backend;
    command.capturedPages = (after.capturedPages ?? 0) - (after === ftl ? capturedBefore : 0);
  }
}

export function trim(context: CommandContext, command: Command): void {
  const sector = firstSector(command.offsetBytes);
  const count = sectorCount(command.offsetBytes, command.lengthBytes);
  context.leaving(sector, count);
  context.jobs.begin('host');
  context.sectors.trim(sector, count);
  // It rewrites a page that it covers only in part, and no write may ever come to fill that program.
  context.jobs.clock.leaveProgramBuffers();
  context.finishWithJob(command);
}
