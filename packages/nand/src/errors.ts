/** A drive that cannot be built. */
export class GeometryError extends Error {
  override readonly name = 'GeometryError';
  readonly code = 'FLASHLAB_BAD_INPUT';
}

/** An operation that a chip would refuse: a bug in the FTL that asked for it. */
export class NandError extends Error {
  override readonly name = 'NandError';
}

/** Thrown by the operation that a power cut interrupts, and by every later one until power is back. */
export class PowerLoss extends Error {
  override readonly name = 'PowerLoss';
}
