// Random job files, under the real fio and under flashlab. FLASHLAB_FIO_JOBS=300 makes a long run of it.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FOLLOWED } from '../src/fio/vocabulary.js';
import { fioVersion, statistics, underFio, underFlashlab } from './real-fio.js';

const JOBS = Number(process.env.FLASHLAB_FIO_JOBS ?? 4);
const SEED = Number(process.env.FLASHLAB_FIO_SEED ?? 1);
const AT_ONCE = 8;
const OUR_SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

const one = (...values) => fc.constantFrom(...values);
/** So many steps of some KiB. */
const kib = (least, most, step) => fc.integer({ min: least, max: most }).map((steps) => `${steps * step}k`);

/** Each family of jobs has options that it always sets, and others that it may. */
const FILES = {
  filename: one('f', 'f:g', 'a\\:b', 'f:g:h'),
  directory: one('sub'),
  filename_format: one('x.$filenum', '$jobname-$filenum'),
  nrfiles: one(1, 2, 3),
  openfiles: one(1, 2),
};
const LENGTH = { loops: one(1, 2, 3), randrepeat: one(0, 1), randseed: one(7) };
const FLUSHES = { fsync: one(1, 3, 4), fdatasync: one(2, 6), end_fsync: one(1), fsync_on_close: one(1) };
const ENGINE = { ioengine: one('psync', 'libaio'), iodepth: one(1, 4) };
const FAMILIES = {
  sequential: [
    { rw: one('read', 'write', 'write', 'write:8k', 'read:4k', 'read:-8k', 'write:-4k'), size: kib(16, 64, 4) },
    {
      ...FILES,
      ...LENGTH,
      ...FLUSHES,
      ...ENGINE,
      bs: one('2k', '8k', '12k', '4k,8k', '8k:4k'),
      filesize: kib(16, 80, 4),
      offset: kib(1, 6, 4),
      io_size: fc.oneof(kib(4, 200, 4), one('50%', '25%')),
      number_ios: fc.integer({ min: 1, max: 90 }),
      file_service_type: one('sequential', 'roundrobin:3'),
      verify: one('crc32c'),
      do_verify: one(0, 1),
    },
  ],
  shares: [
    { rw: one('read', 'write'), filesize: kib(16, 80, 4), size: one('50%', '100%', '33%') },
    { ...LENGTH, ...ENGINE, bs: one('2k', '8k'), offset: kib(1, 6, 4), io_size: one('50%', '40k'), nrfiles: one(2) },
  ],
  units: [
    { kb_base: one(1000), bs: one('4KiB', '8192'), size: one('100k', '64KiB', '(32*1024)') },
    { offset: one('8KiB') },
  ],
  trims: [
    { ioengine: one('null'), rw: one('trim', 'trimwrite'), size: kib(2, 8, 64) },
    { bs: one('8k', '4k,16k,64k', '4k,8k,16k'), io_size: kib(1, 12, 64), loops: one(2) },
  ],
  strided: [
    { rw: one('read', 'write', 'randread'), size: kib(4, 16, 256), zonemode: one('strided'), zonesize: kib(1, 4, 32) },
    {
      zonerange: kib(1, 4, 32),
      zoneskip: kib(1, 4, 16),
      io_size: kib(1, 8, 256),
      ...LENGTH,
      ...ENGINE,
    },
  ],
  backlog: [
    {
      rw: one('write', 'randwrite'),
      size: kib(16, 256, 4),
      verify: one('crc32c'),
      verify_backlog: one(1, 5, 16, 16),
    },
    { loops: one(2), io_size: kib(8, 16, 4), verify_backlog_batch: one(16) },
  ],
  mixed: [
    { rw: one('rw', 'readwrite'), size: kib(8, 16, 512) },
    {
      ...LENGTH,
      ...ENGINE,
      rwmixread: one(20, 70),
      rwmixwrite: one(10, 100),
      bs: one('8k', '4k,8k'),
      bsrange: one('4k-16k'),
      nrfiles: one(2),
    },
  ],
  random: [
    { rw: one('randread', 'randwrite', 'randrw', 'randread:4'), size: kib(8, 16, 512) },
    {
      ...LENGTH,
      ...ENGINE,
      nrfiles: one(2, 4),
      file_service_type: one('random', 'sequential', 'random:4', 'zipf:1.2'),
      rwmixread: one(20, 70),
      bs: one('8k', '12k'),
      bsrange: one('4k-16k'),
      bssplit: one('4k/50:8k/:32k/20'),
      blockalign: one('512', '8k'),
      offset: kib(1, 6, 8),
      io_size: kib(4, 40, 512),
      number_ios: one(700),
      norandommap: one(1),
      random_generator: one('lfsr', 'tausworthe64'),
      percentage_random: one(30, 80),
      rw_sequencer: one('identical', 'sequential'),
      verify: one('crc32c'),
    },
  ],
  skewed: [
    {
      rw: one('randread', 'randwrite', 'randrw'),
      size: kib(10, 25, 400),
      random_distribution: one(
        'zipf:0.8',
        'zipf:1.2',
        'pareto:0.2',
        'pareto:0.9',
        'normal:20',
        'normal',
        'zoned:80/10:20/90',
        'zoned_abs:60/1m:40/2m',
      ),
    },
    { ...LENGTH, ...ENGINE, bs: one('8k', '2k'), io_size: kib(4, 40, 512), nrfiles: one(2) },
  ],
  zbd: [
    {
      zonemode: one('zbd'),
      zonesize: one('128k', '256k'),
      rw: one('write', 'write', 'randwrite', 'randrw'),
      size: kib(8, 16, 256),
    },
    {
      ...LENGTH,
      ...ENGINE,
      zonecapacity: one('96k', '128k'),
      bs: one('8k', '16k'),
      offset: kib(1, 4, 256),
      io_size: kib(4, 40, 256),
      number_ios: one(300),
      max_open_zones: one(1, 3),
      job_max_open_zones: one(1),
      zone_reset_threshold: one(0.3),
      zone_reset_frequency: one(0.05),
      read_beyond_wp: one(1),
      end_fsync: one(1),
      verify: one('crc32c'),
    },
  ],
};

/** What fio's log cannot show, or fio 3.33 lacks. The tests of job files cover these by hand. */
const NOT_DRAWN = `
  name percentage_sequential numjobs offset_increment offset_align fill_device direct buffered sync writefua
  runtime time_based ramp_time startdelay stonewall rate rate_iops rate_process exitall
  read_iolog replay_no_stall replay_time_scale replay_skip replay_redirect
  num_range random_sequence_stride sprandom spr_op spr_num_regions spr_cs end_syncfs zone_append write_mode sg_write_mode
  deac fdp dataplacement plids plid_select dp_scheme write_hint stream_id
  wait_for exit_what new_group iodepth_low thinktime thinktime_blocks thinktime_blocks_type thinktime_iotime flow flow_id
  steadystate ss_dur ss_ramp ss_interval latency_target latency_window latency_percentile latency_run`;

/** Each option goes into the global section or the job's own. */
function allJobsOf([always, sometimes]) {
  const maybe = (value) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, { arbitrary: value, weight: 1 });
  const options = fc.record({
    ...Object.fromEntries(Object.entries(sometimes).map(([name, value]) => [name, maybe(value)])),
    ...always,
  });
  return fc.tuple(options, fc.infiniteStream(fc.boolean())).map(([chosen, coins]) => {
    const [globals, own] = [['[global]'], ['[job]']];
    for (const [name, value] of Object.entries(chosen)) {
      if (value !== undefined) (coins.next().value || name === 'kb_base' ? globals : own).push(`${name}=${value}`);
    }
    return [...globals, ...own].join('\n');
  });
}

/** Where flashlab differs on purpose. */
const LEFT_OUT = [
  // fio flushes again while an earlier flush is in flight.
  /^(?=.*sync=)(?=.*libaio)(?=.*iodepth=4)/s,
  // With do_verify=0, fio does not open its files again for the rest of an io_size.
  /^(?=.*do_verify=0)(?=.*io_size)/s,
  // With blockalign, fio's shuffle covers only a part of the region, and a run that meets the region's end ends the job.
  /^(?=.*blockalign)(?=.*(lfsr|percentage_random|randread:4))/s,
  // Zones that are larger than a file are refused. fio complains of each request.
  /^(?=.*zoned_abs)(?=.*nrfiles)/s,
  // A batch that is not the whole backlog is refused.
  /^(?=.*backlog_batch)(?!.*backlog=16)/s,
];
const jobsOf = (family) => allJobsOf(family).filter((text) => !LEFT_OUT.some((pattern) => pattern.test(text)));

const shown = (request) => (request ? Object.values(request).join(' ') : 'nothing');

/** Where all our seeds agree, fio must give the same requests. Else its statistics must lie among ours. */
function differenceFrom(real, text) {
  const runs = OUR_SEEDS.map((seed) => underFlashlab(text, seed));
  const [ours, theirs] = [runs[0].map(shown), real.map(shown)];
  if (runs.every((run) => run.map(shown).join() === ours.join()) && !/rw=rand/.test(text)) {
    const at = [...ours, 'nothing'].findIndex((request, index) => request !== (theirs[index] ?? 'nothing'));
    return at < 0
      ? undefined
      : `request ${at} is ${ours[at]}, and fio's ${theirs[at]} (of ${ours.length} and ${theirs.length})`;
  }
  const all = runs.map(statistics);
  const misses = Object.entries(statistics(real)).flatMap(([key, value]) => {
    const mean = all.reduce((sum, each) => sum + each[key], 0) / all.length;
    const deviation = Math.sqrt(all.reduce((sum, each) => sum + (each[key] - mean) ** 2, 0) / (all.length - 1));
    return Math.abs(value - mean) <= 0.02 + 6 * deviation
      ? []
      : `${key} is ${mean.toFixed(3)}, and fio's ${value.toFixed(3)}`;
  });
  return misses.join('; ') || undefined;
}

it('every option that is followed is drawn, or is known not to be', () => {
  const drawn = Object.values(FAMILIES).flatMap((family) => family.flatMap(Object.keys));
  expect(new Set([...drawn, ...NOT_DRAWN.trim().split(/\s+/)])).toEqual(new Set(FOLLOWED));
});

describe.skipIf(!fioVersion)('a random job issues what it does under fio', () => {
  // The rules are those of 3.33, and other versions differ in corners that most families reach.
  it.each(fioVersion === 'fio-3.33' ? Object.keys(FAMILIES) : ['units'])(
    '%s',
    async (family) => {
      const jobs = [...new Set(fc.sample(jobsOf(FAMILIES[family]), { seed: SEED, numRuns: JOBS }))];
      const differences = [];
      let compared = 0;
      for (let first = 0; first < jobs.length; first += AT_ONCE) {
        const some = jobs.slice(first, first + AT_ONCE);
        for (const [index, real] of (await Promise.all(some.map(underFio))).entries()) {
          if (!real?.length) continue;
          compared++;
          let difference: string | undefined;
          try {
            difference = differenceFrom(real, some[index]);
          } catch (error) {
            difference = error.message;
          }
          if (difference) differences.push(`${some[index].replaceAll('\n', ' ')}: ${difference}`);
        }
      }
      if (process.env.FLASHLAB_FIO_JOBS) console.log(`${family}: ${differences.length} of ${compared} differ`);
      expect(
        differences
          .sort((a, b) => a.length - b.length)
          .slice(0, 12)
          .join('\n'),
      ).toBe('');
      expect(compared).toBeGreaterThan(jobs.length / 3);
    },
    60_000 + 1000 * JOBS,
  );
});
