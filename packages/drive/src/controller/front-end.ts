import { Resource } from '@flashlab/nand';
import { Op } from '@flashlab/workload';
import type { Command } from '../command/command.js';
import type { FrontEndSettings } from '../plan/times.js';

/** What a request goes through outside the buffers and the flash: the firmware, and the link to the host. */
export class FrontEnd {
  private readonly processor = new Resource();
  private readonly toHost = new Resource();
  private readonly fromHost = new Resource();

  constructor(private readonly settings: FrontEndSettings) {}

  /** Returns when the command has been decoded, and a write's data has come. */
  enter(command: Command, nowNs: number): number {
    const { firmware, link } = this.settings;
    const { op } = command;
    const { serialNs, delayNs } = op === Op.read ? firmware.read : op === Op.append ? firmware.append : firmware.write;
    const decodedNs = (serialNs > 0 ? this.processor.book(nowNs, serialNs) : nowNs) + delayNs;
    command.firmwareNs = decodedNs - nowNs;
    return op === Op.write || op === Op.append ? cross(this.fromHost, link.write, command, decodedNs) : decodedNs;
  }

  /** Returns when a read's data has reached the host. */
  leave(command: Command, nowNs: number): number {
    return command.op === Op.read ? cross(this.toHost, this.settings.link.read, command, nowNs) : nowNs;
  }

  /** How long each has been busy. */
  workAt(nowNs: number): [firmwareNs: number, readLinkNs: number, writeLinkNs: number] {
    return [this.processor.workAt(nowNs), this.toHost.workAt(nowNs), this.fromHost.workAt(nowNs)];
  }
}

function cross(link: Resource, bytesPerSecond: number, command: Command, readyNs: number): number {
  const endNs = link.book(readyNs, Math.ceil((command.lengthBytes * 1e9) / bytesPerSecond));
  command.linkNs = endNs - readyNs;
  return endNs;
}
