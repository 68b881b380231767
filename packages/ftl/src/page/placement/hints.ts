import type { Placement, PlacementView } from './placement.js';

/**
 * The host's stream ids. Copies stay in their stream (NVMe FDP's "persistently isolated") or all go to one further
 * lane ("initially isolated").
 */
export class Hints implements Placement {
  readonly lanes: number;
  private readonly slots = new Map<number, number>();

  constructor(
    private readonly view: PlacementView,
    private readonly streams: number,
    private readonly separateCopies: boolean,
  ) {
    this.lanes = streams + (separateCopies ? 1 : 0);
  }

  forWrite(_page: number, stream: number): number {
    return this.slots.get(stream) ?? this.admit(stream);
  }

  forCopies(lane: number): number {
    return this.separateCopies ? this.streams : lane;
  }

  nameOf(lane: number): string {
    if (lane === this.streams) return 'copies';
    const ids = [...this.slots].filter(([, slot]) => slot === lane).map(([id]) => id);
    if (ids.length === 0) return 'unused';
    return `stream ${ids.slice(0, 4).join(', ')}${ids.length > 4 ? ` and ${ids.length - 4} more` : ''}`;
  }

  private admit(stream: number): number {
    const { slots, streams } = this;
    if (slots.size === streams) {
      this.view.warn(
        `There are more stream ids than the FTL's ${streams} stream(s), so id ${stream} and later ones share with earlier ones. The fill uses id 0.`,
      );
    }
    const slot = slots.size % streams;
    slots.set(stream, slot);
    return slot;
  }
}
