/**
 * Says which request's work the drive is doing, so that a result counts all the work of its own requests, however
 * late, and none of the warm-up's. A *period* is a warm-up or a measuring window. Commands and dirty pages remember
 * the one that they came in.
 */
export class Attribution {
  /** The present one. */
  period = 0;
  /** Whether the work that is being done now counts. */
  isMeasured = false;
  private charged = 0;
  private onChange: ((isMeasured: boolean) => void) | undefined = undefined;

  /** @param onChange makes it a measuring window, and is told each time that the work starts or stops counting */
  beginPeriod(onChange?: (isMeasured: boolean) => void): void {
    this.chargeTo(NO_PERIOD);
    this.onChange = onChange;
    this.chargeTo(++this.period);
  }

  /** Returns the period that was charged until now, which the caller restores. */
  chargeTo(period: number): number {
    const { charged } = this;
    if (period !== charged) this.change(period);
    return charged;
  }

  /** Runs work that is on that period's account. */
  during(period: number, work: () => void): void {
    const charged = this.chargeTo(period);
    work();
    this.chargeTo(charged);
  }

  private change(period: number): void {
    const isMeasured = period === this.period && this.onChange !== undefined;
    this.charged = period;
    if (isMeasured === this.isMeasured) return;
    this.isMeasured = isMeasured;
    this.onChange?.(isMeasured);
  }
}

/** For work that no result counts. */
export const NO_PERIOD = -1;
