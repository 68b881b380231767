import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { file, flashlab, root } from './cli.js';

const json = (...args) => JSON.parse(flashlab([...args, '--json']).stdout);

describe('parts of your own, by paths that start at the scenario', () => {
  const folder = file('parts');
  mkdirSync(folder);
  const FILES = {
    'gc.mjs': `export default () => {
      const full = new Set();
      return { add: (block) => full.add(block), remove: (block) => full.delete(block), choose: () => [...full][0] };
    };`,
    'lanes.ts': 'export default () => ({ lanes: 1, forWrite: (_page: number): number => 0 });',
    'next.mjs': 'export default (view) => ({ onRead: (_, end) => view.fetchWithRead(end, end + view.unitBytes) });',
    'gen.mjs': `export default function* ({ sizeBytes, random }) {
      for (;;) yield { op: 'write', offsetBytes: 4096 * random.below(sizeBytes / 4096), lengthBytes: 4096 };
    }`,
    'map.mjs': "export default (request, { index }) => (index % 4 ? request : { ...request, op: 'read' });",
    'all.yaml': `device: lab
ftl: { gc: ./gc.mjs, placement: ./lanes.ts }
prefetch: ./next.mjs
flows:
  - workload: { kind: module, path: ./gen.mjs, requests: 4000, transforms: [{ map: ./map.mjs }] }
sweep: { vary: { ftl.gc: [./gc.mjs, fifo, greedy] } }
`,
  };
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  const scenario = join(folder, 'all.yaml');

  it('run, and give the same in a sweep on two workers', () => {
    const { host, prefetch, flash } = json('run', scenario);
    expect([host.reads, host.writes]).toEqual([1000, 3000]);
    expect(prefetch.unitsPrefetched).toBeGreaterThan(400);
    const [own, fifo, greedy] = json('sweep', scenario, '--jobs', '2', '--state', file('parts-state')).results;
    expect([own.flash, fifo.flash]).toEqual([flash, flash]);
    expect(greedy.flash.programs).toBeLessThan(flash.programs);
  });

  it('are inputs, which no output may replace', () => {
    const { status, stderr } = flashlab(['run', scenario, '--log', join(folder, 'gc.mjs')]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('is an input')]);
  });
});

describe('the log of requests', () => {
  const flows = ['--set', 'flows=[{name: "=a,b", queueDepth: 1, workload: {requests: 2, kind: sequential}}]'];

  it("has a row for each, with a flow's name as text", () => {
    const { stdout } = flashlab(['run', '--device', 'lab', ...flows, '--log', '-']);
    expect(stdout.trimEnd().split('\n')).toEqual([
      'flow,op,offset,length,arrival_ns,latency_ns,queue_ns,firmware_ns,link_ns,buffer_ns,gc_ns,other_ns,flash_ns,behind_gc,status,landed',
      `"'=a,b",write,0,4096,0,231000,0,0,0,0,0,0,231000,0,success,0`,
      `"'=a,b",write,4096,4096,231000,231000,0,0,0,0,0,0,231000,0,success,4096`,
    ]);
  });

  it('leaves an old file whole when the run fails', () => {
    const log = file('old-log.csv', 'old');
    const { status, stderr } = flashlab(['run', '--set', 'timed=false', '--log', log]);
    expect([status, stderr, readFileSync(log, 'utf8')]).toEqual([
      2,
      expect.stringContaining('needs simulated time'),
      'old',
    ]);
  });
});

describe('an FTL of your own', () => {
  const around = (name, body) =>
    file(
      `${name}.mjs`,
      `import base from ${JSON.stringify(join(root, 'examples/my-ftl.js'))};
      export default { ...base, create(context) { const ftl = base.create(context); ${body}; return ftl; } };`,
    );
  const brief = ['--device', 'lab', '--requests', '50'];

  it.each([
    ['async', 'async () => {}'],
    ['promising', "() => Promise.reject(new Error('too late'))"],
  ])('is refused if a method is %s, whose work would go uncounted', (name, write) => {
    const { status, stderr } = flashlab(['run', ...brief, '--ftl', around(name, `ftl.write = ${write}`)]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('`write` is async')]);
  });

  it.each([[['run']], [['sweep', '--vary', 'seed=1,2', '--jobs', '2']]])('logs beside the JSON of %j', (command) => {
    const path = around('chatty', "console.log('spare', context.nand.spareBytes)");
    const { stdout, stderr } = flashlab([
      ...command,
      ...brief,
      '--ftl',
      path,
      '--set',
      'device.spareBytes=200',
      '--json',
    ]);
    expect([JSON.parse(stdout).kind, stderr]).toEqual([command[0], expect.stringContaining('spare 200')]);
  });
});
