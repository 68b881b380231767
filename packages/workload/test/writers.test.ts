import { describe, expect, it } from 'vitest';
import { formatTrace, readTrace, uniform, Workload, writableFormats } from '../src/index.js';

function write(workload, format, options) {
  const warnings = [];
  const text = [...formatTrace(workload, format, { ...options, warn: (sentence) => warnings.push(sentence) })].join('');
  return { text, warnings: warnings.join('\n') };
}

const read = { op: 'read', offsetBytes: 5 * 2 ** 30, lengthBytes: 1024, timeNs: 1_500_000 };
const timed = (...requests) => Workload.from(requests, { hasTimes: true });

describe('writers', () => {
  it.each([
    ['native', 'time_ns,op,offset,length,stream,run\n1500000,read,5368709120,1024,0,\n'],
    ['mqsim', '1500000 0 10485760 2 1\n'],
    ['disksim', '1.500000 0 10485760 2 1\n'],
    ['msr', '128000000000015000,flashlab,0,Read,5368709120,1024,0\n'],
    ['spc', '0,10485760,1024,r,0.001500000\n'],
    [
      'fio',
      'fio version 3 iolog\n1 flashlab.img add\n1 flashlab.img open\n1501 flashlab.img read 5368709120 1024\n1501 flashlab.img close\n',
    ],
  ])('%s writes its columns and units', (format, text) =>
    expect(write(timed(read), format)).toEqual({ text, warnings: '' }),
  );

  it.each(writableFormats.map(({ name }) => name))('%s reads back as it was written', (format) => {
    const workload = uniform(
      { requests: 3000, readRatio: 0.5, requestSize: { min: 512, max: '1MiB' }, arrivals: { iops: 500 } },
      { capacity: '1TiB' },
    );
    const trace = readTrace(Buffer.from(write(workload, format).text));
    expect([trace.format, [...trace]]).toEqual([format, [...workload]]);
  });

  it('says what a format cannot carry', () => {
    const { text, warnings } = write(
      timed(
        { ...read, op: 'trim' },
        { ...read, op: 'flush' },
        { ...read, offsetBytes: 100, lengthBytes: 500, stream: 2, run: 0 },
      ),
      'mqsim',
    );
    expect(text).toBe('1500000 0 0 2 1\n');
    for (const loss of ['trims: 1', 'flushes: 1', 'stream ids: 1', 'run labels: 1', 'parts of sectors: 1'])
      expect(warnings).toContain(loss);
    expect(write(uniform({ requests: 1 }), 'spc').warnings).toMatch(/needs times/);
    expect(write(timed({ ...read, lengthBytes: 0 }), 'fio').warnings).toMatch(/length 0: 1/);
  });

  it('keeps volumes apart', () => {
    const trace = readTrace(Buffer.from('0 3 0 8 1\n0 7 0 8 1\n'), { format: 'mqsim' });
    expect(write(trace, 'spc').text).toMatch(/^3,0,.*\n7,0,/);
    expect(write(trace, 'native').text).toMatch(/run,volume\n.*,3\n.*,7\n/);
    expect(write(trace, 'fio').text).toMatch(/read 0 4096\n.*read 1048576 4096/);
  });

  it('refuses an unknown format, and a target that fio would misread', () => {
    expect(() => formatTrace(timed(read), 'xml')).toThrow(/the formats are: native/);
    expect(() => formatTrace(timed(read), 'fio', { target: 'a\nb' })).toThrow(/no blanks/);
  });
});
