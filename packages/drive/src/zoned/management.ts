import type { ZoneStatus } from '@flashlab/ftl';
import { type Clock, Resource } from '@flashlab/nand';
import { nanosecondsOf, Op } from '@flashlab/workload';
import type { Command } from '../command/command.js';
import type { DeviceFields } from '../scenario/device-schema.js';
import type { ZoneBuffer } from './buffer.js';
import type { Namespace } from './namespace.js';
import { type Agenda, Work } from './work.js';

type ResetTime = Exclude<DeviceFields['firmware'], false | undefined>['reset'];

/** A finish keeps each die's next program ready, and no more, so that other zones' writes get their turns. */
const PROGRAMS_PER_DIE = 2;

/** Straight lines between the stated points, and level beyond them. */
function resetNs(stated: NonNullable<ResetTime>, fill: number): number {
  if (!Array.isArray(stated)) return nanosecondsOf(stated);
  const points = stated.map((point) => [point.fill, nanosecondsOf(point.time)]).sort(([a], [b]) => a - b);
  const [lowFill, lowNs] = points.findLast(([at]) => at <= fill) ?? points[0];
  const [highFill, highNs] = points.find(([at]) => at > fill) ?? [lowFill, lowNs];
  return Math.round(
    highFill === lowFill ? lowNs : lowNs + ((highNs - lowNs) * (fill - lowFill)) / (highFill - lowFill),
  );
}

/** Opens, closes, finishes and resets. A zone's state changes at once, and its later commands end only after the work. */
export class Management {
  /** By zone, its latest finish or reset. */
  readonly busy = new Map<number, Work>();
  private readonly resetter = new Resource();

  /** @param onReset told of the sectors that are about to go */
  constructor(
    private readonly parts: { namespace: Namespace; buffer: ZoneBuffer; agenda: Agenda; clock: Clock },
    private readonly resetTime: ResetTime,
    private readonly onReset: (sector: number, count: number) => void,
  ) {}

  /** @param command is charged the time */
  perform(op: number, start: number, command: Command): ZoneStatus {
    const { device } = this.parts.namespace;
    const zone = start / device.zoneSectors;
    if (!Number.isInteger(zone)) return 'invalidField';
    if (op === Op.open) return device.open(start);
    if (op === Op.close) return device.close(start);
    const work = new Work();
    work.waitFor(this.busy.get(zone));
    work.waitFor(op === Op.reset ? this.reset(zone, start, command) : this.finish(zone, start, command));
    this.busy.set(zone, work);
    work.release();
    return 'success';
  }

  /** With a stated time, resets take turns, and the erases go on behind them. */
  private reset(zone: number, start: number, command: Command): Work {
    const { namespace, buffer, agenda, clock } = this.parts;
    const { store, capacitySectors } = namespace.device;
    const written = store.written(zone);
    const fill = written > 0 && store.isFull(zone) ? 1 : written / capacitySectors;
    this.onReset(start, written);
    buffer.forget(zone);
    const erases = agenda.job('host', () => namespace.insist((device) => device.reset(start)));
    if (this.resetTime === undefined) return this.charged(erases, command);
    const endNs = this.resetter.book(clock.nowNs, resetNs(this.resetTime, fill));
    if (command.op === Op.reset) command.firmwareNs += endNs - clock.nowNs;
    return agenda.timer(endNs);
  }

  private finish(zone: number, start: number, command: Command): Work {
    const { namespace, buffer, agenda } = this.parts;
    const work = this.charged(new Work(), command);
    const pad = (): void => {
      let padded = false;
      const program = agenda.job('host', () => {
        padded = namespace.insist(({ store }) => store.pad(zone));
      });
      if (padded) work.waitFor(program.onEnd(pad));
    };
    work.waitFor(buffer.program([zone], () => namespace.insist((device) => device.beginFinish(start))));
    for (let left = PROGRAMS_PER_DIE * namespace.device.store.layer.layout.stripeDies; left > 0; left--) pad();
    work.release();
    return work;
  }

  /** A write that implies a reset or a finish waits for it as for any other work. */
  private charged(work: Work, command: Command): Work {
    const { clock } = this.parts;
    const startNs = clock.nowNs;
    if (command.op < Op.finish) return work;
    return work.onEnd(() => {
      command.flashNs = clock.nowNs - startNs;
    });
  }
}
