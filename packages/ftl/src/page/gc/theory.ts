/** The principal branch of Lambert's W on (-1/e, 0). Bisection, because Newton's method stalls near -1/e. */
function lambertW(x: number): number {
  let low = -1;
  let high = 0;
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (middle * Math.exp(middle) < x) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

function physicalPerLogical(spareFactor: number): number {
  if (!(spareFactor > 0 && spareFactor < 1))
    throw new RangeError(`spareFactor is ${spareFactor}; it must lie between 0 and 1`);
  return 1 / (1 - spareFactor);
}

const amplification = (a: number): number => a / (a + lambertW(-a * Math.exp(-a)));

/** Steady-state WAF of FIFO collection under uniform one-page writes, on a large drive. */
export function fifoWaf(spareFactor: number): number {
  return amplification(physicalPerLogical(spareFactor));
}

/** The same for greedy collection: a close approximation, and never below 1. */
export function greedyWaf(spareFactor: number, pagesPerBlock: number): number {
  const k = 1 + 1 / (2 * pagesPerBlock);
  return Math.max(1, amplification(k * physicalPerLogical(spareFactor)) / k);
}
