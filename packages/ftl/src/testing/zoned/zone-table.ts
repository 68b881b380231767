// The plain model of a zoned drive: the table of transitions, and a list of stamps for each zone. It shares no code
// with the device.
import { Violation } from '../../violation.js';
import type { ZoneState, ZoneStatus } from '../../zoned/states.js';

export type Command = 'write' | 'append' | 'open' | 'close' | 'finish' | 'reset';

const INVALID = 'invalidZoneStateTransition';
type Row = Record<Exclude<Command, 'append'>, ZoneState | typeof INVALID | 'zoneIsFull'>;
const ALWAYS = { finish: 'full', reset: 'empty' } as const;
const NEXT: Record<ZoneState, Row> = {
  empty: { write: 'implicitlyOpen', open: 'explicitlyOpen', close: INVALID, ...ALWAYS },
  implicitlyOpen: { write: 'implicitlyOpen', open: 'explicitlyOpen', close: 'closed', ...ALWAYS },
  explicitlyOpen: { write: 'explicitlyOpen', open: 'explicitlyOpen', close: 'closed', ...ALWAYS },
  closed: { write: 'implicitlyOpen', open: 'explicitlyOpen', close: 'closed', ...ALWAYS },
  full: { write: 'zoneIsFull', open: INVALID, close: INVALID, ...ALWAYS },
};
const OPEN: readonly string[] = ['implicitlyOpen', 'explicitlyOpen'];

export interface ModelZone {
  state: ZoneState;
  stamps: number[];
  /** The sectors that must outlast a power cut. */
  owed: number;
  openedAt: number;
}

export interface Limits {
  capacity: number;
  maxOpen: number;
  maxActive: number;
  /** In sectors. */
  maxAppend?: number | undefined;
  powerProtected: boolean;
}

export class ZoneTable {
  readonly zones: ModelZone[];
  /** Zones that were closed to make way for another. */
  displaced = 0;
  private clock = 0;

  constructor(
    zones: number,
    private readonly limits: Limits,
  ) {
    this.zones = Array.from({ length: zones }, () => ({ state: 'empty', stamps: [], owed: 0, openedAt: 0 }));
  }

  /** Data that differs from all before it. */
  stamps(count: number): number[] {
    return Array.from({ length: count }, () => ++this.clock);
  }

  /** @param offset the sector that the command names, from the zone's start */
  apply(command: Command, number: number, offset: number, stamps: readonly number[]): ZoneStatus {
    const zone = this.zones[number];
    const { capacity, powerProtected } = this.limits;
    if (command !== 'write' && offset !== 0) return 'invalidField';
    if (command === 'append' && stamps.length > (this.limits.maxAppend ?? stamps.length)) return 'invalidField';
    const next = NEXT[zone.state][command === 'append' ? 'write' : command];
    if (next === INVALID || next === 'zoneIsFull') return next;
    if (command === 'write' && offset !== zone.stamps.length) return 'zoneInvalidWrite';
    if (zone.stamps.length + stamps.length > capacity) return 'zoneBoundaryError';
    const refusal = OPEN.includes(next) && !OPEN.includes(zone.state) ? this.takePlaces(zone) : undefined;
    if (refusal) return refusal;
    if (command === 'reset') zone.stamps = [];
    for (const stamp of stamps) zone.stamps.push(stamp);
    zone.state = zone.stamps.length === capacity ? 'full' : next;
    if (powerProtected || zone.state === 'full' || zone.state === 'empty') zone.owed = zone.stamps.length;
    return 'success';
  }

  flush(): void {
    for (const zone of this.zones) zone.owed = zone.stamps.length;
  }

  /**
   * Takes what a recovery found in a zone, if a power cut was free to leave it. The data is checked apart.
   * @param before the zone before the command that the cut interrupted, if it did
   */
  recovered(number: number, state: ZoneState, written: number, before: ModelZone | undefined): void {
    const now = this.zones[number];
    const stateAt = written === this.limits.capacity ? 'full' : written > 0 ? 'closed' : 'empty';
    const fits = ({ state: was, stamps, owed }: ModelZone): boolean =>
      written >= owed && written <= stamps.length && state === (was === 'full' ? was : stateAt);
    // An interrupted write may have come any part of its way.
    const grown = before && now.stamps.length > before.stamps.length ? { ...before, stamps: now.stamps } : before;
    const zone = [now, grown].find((each) => each && fits(each));
    if (!zone) {
      const { owed, stamps, state: was } = grown ?? now;
      throw new Violation(
        'zone state',
        `zone ${number} after the power cut: expected ${owed} to ${stamps.length} sector(s), ${was === 'full' ? was : stateAt}; found ${written}, ${state}`,
      );
    }
    this.zones[number] = { state, stamps: zone.stamps.slice(0, written), owed: written, openedAt: 0 };
  }

  private takePlaces(zone: ModelZone): ZoneStatus | undefined {
    const { maxOpen, maxActive } = this.limits;
    const having = (...states: string[]): ModelZone[] => this.zones.filter(({ state }) => states.includes(state));
    if (zone.state === 'empty' && having(...OPEN, 'closed').length >= maxActive) return 'tooManyActiveZones';
    if (having(...OPEN).length >= maxOpen) {
      const [oldest] = having('implicitlyOpen').sort((a, b) => a.openedAt - b.openedAt);
      if (!oldest) return 'tooManyOpenZones';
      oldest.state = 'closed';
      this.displaced++;
    }
    zone.openedAt = ++this.clock;
    return undefined;
  }
}
