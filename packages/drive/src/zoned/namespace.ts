import type { ZonedDevice } from '@flashlab/ftl';
import type { CommandContext } from '../command/command-set.js';

/** The zoned device, through all its power cuts. */
export class Namespace {
  constructor(private readonly context: CommandContext) {}

  get device(): ZonedDevice {
    return this.context.backend.zones as ZonedDevice;
  }

  /** Sends the command again after a power cut. */
  insist<Result>(command: (device: ZonedDevice) => Result): Result {
    let result: Result | undefined;
    const survived = this.context.attempt(() => {
      result = command(this.device);
    });
    return survived ? (result as Result) : command(this.device);
  }
}
