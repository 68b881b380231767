import { TimeQueue } from './time-queue.js';

/** Decides who gets each channel's bus next: a waiting command before any waiting transfer, else the longest wait. */
export class Buses {
  private readonly commands: TimeQueue[];
  private readonly transfers: TimeQueue[];
  private readonly freeNs: Float64Array;
  /** A tournament over the channels: node n holds the channel that grants first among nodes 2n and 2n + 1. */
  private readonly winners: Int32Array;
  private readonly grantNs: Float64Array;

  constructor(private readonly channels: number) {
    this.commands = Array.from({ length: channels }, () => new TimeQueue());
    this.transfers = Array.from({ length: channels }, () => new TimeQueue());
    this.freeNs = new Float64Array(channels);
    this.grantNs = new Float64Array(channels).fill(Number.POSITIVE_INFINITY);
    this.winners = new Int32Array(2 * channels);
    for (let channel = 0; channel < channels; channel++) this.winners[channels + channel] = channel;
    for (let channel = 0; channel < channels; channel++) this.update(channel);
  }

  /** Infinity when no die waits. */
  get nextGrantNs(): number {
    return this.grantNs[this.winners[1]];
  }

  /** Call `update` after asking. */
  ask(channel: number, die: number, readyNs: number, commandOnly: boolean): void {
    (commandOnly ? this.commands : this.transfers)[channel].push(readyNs, die);
  }

  /** Returns the die that gets a bus at `nextGrantNs`. Call `hold`, then `update`. */
  grant(): number {
    const channel = this.winners[1];
    const commands = this.commands[channel];
    return (commands.firstNs <= this.grantNs[channel] ? commands : this.transfers[channel]).pop();
  }

  hold(channel: number, untilNs: number): void {
    this.freeNs[channel] = untilNs;
  }

  update(channel: number): void {
    const { winners, grantNs } = this;
    const readyNs = Math.min(this.commands[channel].firstNs, this.transfers[channel].firstNs);
    grantNs[channel] = Math.max(this.freeNs[channel], readyNs);
    for (let node = (this.channels + channel) >> 1; node > 0; node >>= 1) {
      const left = winners[2 * node];
      const right = winners[2 * node + 1];
      winners[node] = grantNs[right] < grantNs[left] ? right : left;
    }
  }
}
