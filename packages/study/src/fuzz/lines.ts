import type { Finding } from '@flashlab/ftl/testing';

/** Each step of a repeat counts once. */
export const linesOf = ({ case: { operations } }: Finding): number =>
  operations.reduce((sum, each) => sum + (each.op === 'repeat' ? each.operations.length : 1), 0);
