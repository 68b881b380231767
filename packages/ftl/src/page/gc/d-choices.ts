import type { GcPolicy, GcView } from '../../policies.js';

/** The emptiest of d blocks drawn at random, with replacement (Van Houdt, SIGMETRICS 2013). */
export class DChoices implements GcPolicy {
  private readonly candidates: Int32Array;
  private readonly positions: Int32Array;
  private count = 0;

  constructor(
    private readonly view: GcView,
    private readonly choices: number,
  ) {
    this.candidates = new Int32Array(view.blocks);
    this.positions = new Int32Array(view.blocks);
  }

  add(block: number): void {
    this.put(block, this.count++);
  }

  remove(block: number): void {
    this.put(this.candidates[--this.count], this.positions[block - this.view.firstBlock]);
  }

  choose(): number {
    const { validPages } = this.view;
    let best = this.draw();
    for (let drawn = 1; drawn < this.choices; drawn++) {
      const block = this.draw();
      if (validPages[block] < validPages[best]) best = block;
    }
    return best;
  }

  private draw(): number {
    return this.candidates[Math.floor(this.view.random() * this.count)];
  }

  private put(block: number, position: number): void {
    this.candidates[position] = block;
    this.positions[block - this.view.firstBlock] = position;
  }
}
