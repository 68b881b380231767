import type { GcPolicy, GcView } from '../../policies.js';
import { CostBenefit } from './cost-benefit.js';
import { DChoices } from './d-choices.js';
import { Fifo } from './fifo.js';
import { Greedy, type TieBreak } from './greedy.js';

interface GcEntry {
  summary: string;
  create(view: GcView, options: { tieBreak: TieBreak; choices: number; margin?: number | undefined }): GcPolicy;
}

export const GC_POLICIES = {
  greedy: {
    summary: 'the fewest valid pages',
    create: (view, { tieBreak, margin }) => new Greedy(view, tieBreak, margin),
  },
  fifo: { summary: 'the block that filled longest ago', create: (view) => new Fifo(view) },
  'cost-benefit': { summary: 'the highest age x (1 - u) / 2u', create: (view) => new CostBenefit(view) },
  'd-choices': {
    summary: 'the emptiest of `choices` random blocks',
    create: (view, { choices }) => new DChoices(view, choices),
  },
} satisfies Record<string, GcEntry>;
