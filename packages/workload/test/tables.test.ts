// Traces that say little about themselves: tables with no header, JSON, and captures with a part missing.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatTrace, readTrace, uniform, Workload } from '../src/index.js';
import { EXPECTED } from './samples.js';

function read(content, options = {}, path = 't') {
  const files = { [path]: Array.isArray(content) ? content.join('\n') : content, ...options.files };
  const trace = readTrace(path, { ...options, files });
  const warnings = [];
  for (const _ of trace.batches((sentence) => warnings.push(sentence)));
  return { format: trace.format, requests: [...trace], warnings: warnings.join('\n') };
}
const UNTIMED = EXPECTED.map(({ timeNs: _, ...request }) => request);

describe('a table with no header', () => {
  it.each([
    [['131000000000000000 Write 1048576 4096', '131000000020000000 Read 5368709120 1024'], /times in 100ns/],
    [['131000000000000000,write,1048576,4096', '131000000020000000,read,5368709120,1024'], /times in 100ns/],
    [['0.5 Write 1048576 4096 310', '2.5 Read 5368709120 1024 97'], /length, not read.*times in s/],
    [['0.5,W,1048576,4096,31', '2.5,R,5368709120,1024,97'], /length, not read/],
    [['W 0.5 2048 8', 'R 2.5 10485760 2'], /op, time, offset, length.*offsets in sectors/],
    [['WS 2048 8 0.5', 'RA 10485760 2 2.5'], /op, offset, length, time/],
  ])('states its guesses about %j', (rows, guess) =>
    expect(read(rows)).toEqual({ format: 'headerless', requests: EXPECTED, warnings: expect.stringMatching(guess) }),
  );

  it('may have no times', () => expect(read(['W 2048 8', 'R 10485760 2']).requests).toEqual(UNTIMED));

  it.each([
    ['op length offset', 'op, length, offset'],
    ['time op length offset', 'time, op, length, offset'],
    ['time op disk offset length', 'time, op, volume, offset, length'],
    ['op disk offset length', 'op, volume, offset, length'],
    ['disk op offset length', 'volume, op, offset, length'],
    ['op time offset length', 'op, time, offset, length'],
    ['op length offset time', 'op, length, offset, time'],
  ])('shows by its numbers that it holds %s', (columns, guess) => {
    const rows = Array.from({ length: 40 }, (_, row) => ({
      op: 'W',
      time: 100 * row,
      disk: row % 2,
      offset: 4096 * ((row * 919) % 1000),
      length: 4096,
    }));
    const { requests, warnings } = read(rows.map((row) => columns.replace(/\w+/g, (name) => row[name])));
    expect(requests).toMatchObject(rows.map(({ offset }) => ({ offsetBytes: offset, lengthBytes: 4096 })));
    expect(warnings).toContain(`taken for: ${guess} (columns)`);
    const grouped = (row, name) => `"${row[name].toLocaleString('en', { useGrouping: name !== 'time' })}"`;
    const sheet = rows.map((row) =>
      columns
        .split(' ')
        .map((name) => grouped(row, name))
        .join(),
    );
    expect(read(sheet).requests).toEqual(requests);
  });

  it('takes the options over its guesses', () => {
    const { requests, warnings } = read(['1 W 1 1 7', '3 R 2 2 9', '4 R 2 2 1'], {
      timeUnit: 's',
      offsetUnit: '4KiB',
      columns: { stream: 5 },
    });
    expect(requests[1]).toEqual({ op: 'read', offsetBytes: 8192, lengthBytes: 1024, timeNs: 2e9, stream: 9 });
    expect(warnings).not.toMatch(/timeUnit|offsetUnit/);
  });

  it('has no stream ids in a column of latencies', () => {
    const { requests } = read(
      Array.from({ length: 40 }, (_, row) => `${row * 1e5},write,0,4096,${100 + ((row * 7) % 37)}`),
    );
    expect(requests.filter(({ stream }) => stream)).toEqual([]);
  });

  it('is native if it is spelt as we write it', () =>
    expect(read(['0,write,0,4096,1,', '10,read,0,8,2,'])).toMatchObject({
      format: 'native',
      requests: [{ stream: 1 }, { stream: 2, timeNs: 10, lengthBytes: 8 }],
      warnings: expect.stringMatching(/times in ns.*stream ids/),
    }));
});

it("DiskSim's validation trace spaces requests by their service and pause", () =>
  expect(read(['W Doub 2048 8 1500000.0 500000.0', 'R Hit 10485760 2 120.5 3.0'])).toMatchObject({
    format: 'disksim-validation',
    requests: EXPECTED,
  }));

it('five columns whose offsets pass any drive are bytes', () => {
  const { requests, warnings } = read(['0.000 0 611207151616 1024 1', '210.500 0 702811865088 512 0']);
  expect(requests[0]).toMatchObject({ offsetBytes: 611207151616, lengthBytes: 1024 });
  expect(warnings).toMatch(/would reach 327.3 TiB/);
});

describe('JSON', () => {
  it.each(['"file": {"size": 1048576}', '"stack": [{"fn": "f"}]', '"parts": [{"op": "R", "offset": 0, "size": 512}]'])(
    "keeps a request's own values beside %s",
    (inner) => {
      const own = '"op": "W", "offset": 8192, "size": 4096';
      for (const line of [`{${own}, ${inner}}`, `{${inner}, ${own}}`])
        expect(read([line]).requests).toEqual([{ op: 'write', offsetBytes: 8192, lengthBytes: 4096 }]);
    },
  );

  const objects = [
    '{"ts": 1700000000000000001, "op": "W", "io": {"sector": 2048, "sectors": 8}, "comm": "#a {b\\"} ["}',
    '{"op": "R", "ts": 1700000002000000001, "io": {"sector": 10485760, "sectors": 2}, "tags": [1], "comm": null}',
  ];
  it.each([
    objects.join('\n'),
    `[${objects.join()}]`,
    ['# saved by "x"', '```json', ...objects, '```'].join('\n'),
    `\ufeff[\r\n  ${objects.join(',\r\n  ')}\r\n]\r\n`,
    `{"tool": {"name": "x"}, "requests": [${objects.join()}], "count": 2}`,
  ])('is read from %j', (text) => expect(read(text)).toMatchObject({ format: 'json', requests: EXPECTED }));

  it('gives back requests that were saved as objects, across chunks and with a late key', () => {
    const requests = [...uniform({ requests: 6000, readRatio: 0.5, arrivals: { iops: 1000 } })];
    requests[0].timeNs = 0;
    requests[5999].stream = 3;
    expect(read(JSON.stringify(requests, undefined, 1)).requests).toEqual(requests);
  });

  it.each([
    [`[${objects.join()}`, 't: object 3: the file is cut off'],
    [`${objects[0]}\n"op": 4}`, 't: object 2: '],
    [`${objects[0]}\noops\n${objects[1]}`, 't: object 2: "oops" stands where an object was expected'],
    [`${objects[0]}\n{"op": R}`, 't: object 2: "{\\"op\\": R}" is not valid JSON'],
    [`${objects[0]}\n${objects[1].replace('2}', '-2}')}`, 't: object 2: length "-2" is negative'],
    ['{"jobs": 1}', 'shows no column for op or offset or length'],
  ])('is refused as %j', (text, message) => expect(() => read(text)).toThrow(message));

  it('takes columns by key', () =>
    expect(
      read('{"a": 1024, "b": 512, "c": "w"}', { columns: { offset: 'a', length: 'b', op: 'c' } }).requests,
    ).toEqual([{ op: 'write', offsetBytes: 1024, lengthBytes: 512 }]));
});

describe('biosnoop', () => {
  const head = 'TIME(s) COMM PID DISK T SECTOR BYTES';
  const lengths = (rows) => read(rows).requests.map(({ lengthBytes }) => lengthBytes);

  it('leaves out the rows with no disk, unless no row has one', () => {
    const rows = ['0.1 ? 0 R 0 8 1.10', '0.2 ? 0 <unknown> R 0 512 1.10', '0.5 my log 410 vda W 4096 8192 0.90'];
    expect(read([`${head} LAT(ms)`, ...rows]).warnings).toMatch(/left out 2 row\(s\) with no disk/);
    expect(lengths([`${head} LAT(ms)`, ...rows])).toEqual([8192]);
    expect(lengths([`${head} LAT(ms)`, ...rows.slice(0, 2)])).toEqual([512]);
  });

  it.each([
    [`${head} P LAT(ms)`, ''],
    [`${head} P QUE(ms) LAT(ms)`, '0.01'],
    ['', ''],
    ['', '0.01'],
  ])('reads -P under the header %j, with the wait %j', (header, wait) => {
    const rows = ['1048576S', '4096 R', '2097152?'].map((tail) => `0.1 dd 123 nvme0n1 W 2048 ${tail} ${wait} 0.50`);
    expect(lengths([header, ...rows])).toEqual([2 ** 20, 4096, 2 ** 21]);
  });
});

describe('a blktrace capture', () => {
  const [ISSUE, COMPLETE] = [7, 8];
  const records = (action, count) =>
    Buffer.concat(
      Array.from({ length: count }, () => {
        const record = Buffer.alloc(48);
        record.writeUInt32LE(0x65617407, 0);
        record.writeUInt32LE(4096, 24);
        record.writeUInt32LE(0x20000 | action, 28);
        return record;
      }),
    );
  const warningsOf = (files) => read(records(COMPLETE, 10), { files }, 'd.blktrace.0').warnings;

  it('is whole if its actions agree', () => expect(warningsOf({ 'd.blktrace.1': records(ISSUE, 10) })).toBe(''));
  it('lacks a CPU if completions were never issued', () =>
    expect(warningsOf({ 'd.blktrace.1': records(ISSUE, 6) })).toMatch(/40% of the bytes .* never issued/));
  it('lacks a CPU if its files skip a number', () =>
    expect(warningsOf({ 'd.blktrace.2': records(ISSUE, 10) })).toMatch(/for CPU 1\./));
});

describe('five columns in other units', () => {
  const text = (format, units) => [...formatTrace(Workload.from(EXPECTED), format, { units })].join('');

  it('are written so', () =>
    expect(text('mqsim', { time: 'us', offset: '4KiB', length: 'bytes', read: 0 })).toBe(
      '0.000 0 256 4096 1\n2000000.000 0 1310720 1024 0\n',
    ));

  it('read back under the same units', () => {
    const unit = fc.constantFrom('bytes', 'sectors', '1KiB');
    const units = fc.record({
      time: fc.constantFrom('s', 'ms', 'us', '100ns', 'ns'),
      offset: unit,
      length: unit,
      read: fc.constantFrom(0, 1),
    });
    const roundTrip = (chosen) => {
      const { time, offset, length } = chosen;
      const opCodes = { read: chosen.read, write: 1 - chosen.read };
      const options = { format: 'disksim', timeUnit: time, offsetUnit: offset, lengthUnit: length, opCodes };
      expect(read(text('disksim', chosen), options).requests).toEqual(EXPECTED);
    };
    fc.assert(fc.property(units, roundTrip), { seed: 1, numRuns: 30 });
  });

  it('are refused elsewhere', () => expect(() => text('msr', { time: 's' })).toThrow('only the five columns'));
});
