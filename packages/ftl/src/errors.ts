/** Options or a drive that a scheme cannot work with. */
export class FtlConfigError extends Error {
  override readonly name = 'FtlConfigError';
  readonly code = 'FLASHLAB_BAD_INPUT';
}
