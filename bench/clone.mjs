// node bench/clone.mjs TRACE... clones each trace with three seeds, and prints how like it the clones are.
import { checkClone } from '../packages/study/dist/index.js';
import { learnProfile, readTrace } from '../packages/workload/dist/index.js';

const NAMES = [
  'WAF, page-mapped at 5% spare',
  'WAF, FAST',
  'Footprint',
  'p99 of reads, under replay',
  'p99 of writes, under replay',
];
const signed = new Intl.NumberFormat('en', { style: 'percent', signDisplay: 'exceptZero' });
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

row('Worst error of three seeds', ...NAMES);
row(...new Array(NAMES.length + 1).fill('---'));
for (const path of process.argv.slice(2)) {
  const trace = readTrace(path);
  const profile = learnProfile(trace);
  const checks = [];
  for (const seed of [1, 2, 3]) checks.push(await checkClone(trace, { profile, seed }));
  const errorsOf = (name) =>
    checks.map(({ figures }) => figures.find((each) => each.name === name)?.error ?? Number.NaN);
  const worstOf = (name) => errorsOf(name).sort((one, other) => Math.abs(other) - Math.abs(one))[0];
  row(path, ...NAMES.map(worstOf).map((error) => (Number.isNaN(error) ? '-' : signed.format(error))));
}
