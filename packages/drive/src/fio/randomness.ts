// How a random job chooses its offsets.
import { type Data, sum } from '../data.js';
import type { Amount, Job } from './job.js';
import { type Pattern, pairsOf, percentages } from './pattern.js';

function zonesOf(text: string, isAbsolute: boolean, amount: Amount): Data | undefined {
  const pairs = pairsOf(text);
  const shares = percentages(pairs.map(([share]) => share));
  const sizes = isAbsolute
    ? pairs.map(([, size = '']) => amount(size))
    : percentages(pairs.map(([, size]) => size))?.map((percent) => `${percent}%`);
  if (!shares || !sizes || Math.abs(sum(shares) - 100) > 1e-6 || sizes.some((size) => size === undefined))
    return undefined;
  return { model: 'zoned', zones: shares.map((share, at) => ({ share: share / 100, size: sizes[at] })) };
}

export function skewOf(text: string, amount: Amount): Data | false | undefined {
  const [model, ...rest] = text.split(':');
  if (model === 'random') return false;
  if (model === 'zoned' || model === 'zoned_abs') return zonesOf(rest.join(':'), model === 'zoned_abs', amount);
  const [value, centre] = rest.map((part) => Number(part || Number.NaN));
  if (rest.length > 2 || (centre !== undefined && !(centre >= 0 && centre <= 1))) return undefined;
  if (model === 'zipf' && (value ?? 1.1) >= 0) return { model, exponent: value ?? 1.1, centre };
  if (model === 'pareto' && (value ?? 0.2) > 0 && (value ?? 0.2) < 1) return { model, hotShare: value ?? 0.2, centre };
  if (model === 'normal' && (value ?? 0) >= 0 && (value ?? 0) < 100)
    return { model, width: (value ?? 0) / 100, centre };
  return undefined;
}

/** An option that fio takes for each op, and the generator only for all. */
function forAllOps<Value>(
  job: Job,
  name: string,
  values: readonly (Value | undefined)[],
  { ops }: Pattern,
): Value | undefined {
  if (ops.every((op) => JSON.stringify(values[op]) === JSON.stringify(values[ops[0]]))) return values[ops[0]];
  return job.refuse(name, 'different values for reads and writes are not simulated; give one, or write two jobs');
}

function distributionOf(job: Job, pattern: Pattern): Data | undefined {
  if (job.flag('sprandom')) {
    if (pattern.rw !== 'randwrite') job.refuse('sprandom', 'needs rw=randwrite');
    if (job.count('spr_cs')) job.refuse('spr_cs', 'is not simulated');
    return { model: 'sprandom', overProvisioning: job.fraction('spr_op', 1), regions: job.count('spr_num_regions', 1) };
  }
  if (job.text('random_distribution')?.startsWith('sequence')) {
    const blocks = job.value('random_distribution', 'block numbers, as in sequence:2,0,1', (text) =>
      /^sequence:\d+(,\d+)*$/.test(text) ? text.split(/[:,]/).slice(1).map(Number) : undefined,
    );
    return { model: 'sequence', blocks, advances: job.flag('random_sequence_stride') };
  }
  const expected = 'random, zipf:1.2, pareto:0.2, normal:10, zoned:80/20:20/80 or zoned_abs:80/1g:20/4g';
  return forAllOps(job, 'random_distribution', job.byOp('random_distribution', expected, skewOf), pattern) || undefined;
}

/** The generator's options for a random pattern. */
export function randomnessOf(job: Job, pattern: Pattern): Data {
  const distribution = distributionOf(job, pattern);
  const percent = (text: string): number | undefined => (/^(100|\d?\d)$/.test(text) ? Number(text) : undefined);
  const name = job.last('percentage_random', 'percentage_sequential')?.name;
  const share =
    name === undefined ? undefined : forAllOps(job, name, job.byOp(name, 'a percentage', percent, /[,:]/), pattern);
  const generator = job.choice('random_generator', ['tausworthe', 'tausworthe64', 'lfsr']);
  return {
    distribution,
    hashed: ['zipf', 'pareto', 'normal'].includes(String(distribution?.model)) || undefined,
    randomMap: generator === 'lfsr' ? 'permutation' : job.flag('norandommap') ? 'none' : undefined,
    randomRatio: share === undefined ? undefined : (name === 'percentage_random' ? share : 100 - share) / 100,
    blockAlign: forAllOps(job, 'blockalign', job.amounts('blockalign', 'a size such as 4k'), pattern),
    runLength: pattern.step || undefined,
    sameOffset: job.choice('rw_sequencer', ['sequential', 'identical']) === 'identical' || undefined,
  };
}
