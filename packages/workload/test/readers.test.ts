import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { readTrace } from '../src/index.js';
import { EXPECTED, SAMPLES } from './samples.js';

function read(content, options) {
  const trace = readTrace(Buffer.from(content), options);
  const warnings = [];
  for (const _ of trace.batches((sentence) => warnings.push(sentence)));
  return { format: trace.format, requests: [...trace], warnings: warnings.join('\n'), trace };
}
const brief = ({ requests }) =>
  requests.map(({ op, offsetBytes, lengthBytes }) => `${op} ${offsetBytes} ${lengthBytes}`);
const textOf = (lines) => `${lines.join('\n')}\n`;

/** One raw block in one frame, which needs no compressor. */
function zstdOf(text) {
  const header = Buffer.from('28b52ffd0058000000', 'hex');
  header.writeUIntLE((text.length << 3) | 1, 6, 3);
  return Buffer.concat([header, Buffer.from(text)]);
}

describe.each(Object.entries(SAMPLES))('%s', (format, { header, rows }) => {
  const lines = header ? [header, ...rows] : rows;
  const separator = rows[0].includes(' ') ? ' ' : ',';
  const eachField = (change, by = separator) => textOf(lines.map((line) => line.split(separator).map(change).join(by)));
  const variants = {
    clean: textOf(lines),
    'no header': textOf(rows),
    'no final newline': lines.join('\n'),
    BOM: `\ufeff${textOf(lines)}`,
    CRLF: lines.join('\r\n'),
    CR: lines.join('\r'),
    'UTF-16': Buffer.from(`\ufeff${lines.join('\r\n')}`, 'utf16le'),
    'UTF-16 big-endian, unmarked': Buffer.from(textOf(lines), 'utf16le').swap16(),
    'a title': textOf(['Trace of host 7, taken 2024-03-01', '', ...lines]),
    'blank and comment lines': textOf(lines.flatMap((line) => [line, '', '# 1,2,3', '  '])),
    'blanks around fields': eachField((field) => ` ${field}  `),
    'upper case': textOf(lines).toUpperCase(),
    'lower case': textOf(lines).toLowerCase(),
    quotes: eachField((field) => `"${field}"`),
    semicolons: eachField((field) => field, ';'),
    tabs: eachField((field) => field, '\t'),
    gzip: gzipSync(textOf(lines)),
    'gzip in two members': Buffer.concat([gzipSync(textOf(lines.slice(0, -1))), gzipSync(lines.at(-1))]),
    zstd: zstdOf(textOf(lines)),
  };
  it.each(Object.keys(variants))('is recognised and read with %s', (name) => {
    expect(read(variants[name])).toMatchObject({ format, requests: EXPECTED });
  });
});

describe('columns', () => {
  it('go by name, in any order, and the optional ones may be absent', () => {
    const { requests, trace } = read('length,run,op,offset\n512,7,trim,1024\n0,,flush,0\n');
    expect(requests).toEqual([
      { op: 'trim', offsetBytes: 1024, lengthBytes: 512, run: 7 },
      { op: 'flush', offsetBytes: 0, lengthBytes: 0 },
    ]);
    expect(trace.hasTimes).toBe(false);
  });

  it('keep an empty first field between tabs', () =>
    expect(brief(read('time_ns\top\toffset\tlength\n\tread\t0\t512\n'))).toEqual(['read 0 512']));
  it('that are not read are named', () =>
    expect(read('pid,op,offset,length\n5,read,0,512\n').warnings).toMatch(/no column "pid"/));
  it('have the units that their header states', () => {
    const { requests } = read(
      'Timestamp (ms),Offset (bytes),Size (sectors),IOType,VolumeID\n1,1048576,8,1,0\n2001,5368709120,2,0,0\n',
    );
    expect(requests).toEqual(EXPECTED);
  });

  it("of one-sector requests are not taken for Tencent's", () => {
    expect(brief(read('0,0,100,1,1\n1000,0,200,1,0\n'))).toEqual(['read 51200 512', 'write 102400 512']);
  });

  it('may have their header repeated', () =>
    expect(read('op,offset,length\nread,0,1\nop,offset,length\nread,1,1\n').requests).toHaveLength(2));

  it("may be the user's own, by number, with flag bits", () => {
    const options = { columns: { offset: 1, length: 3, op: 4, time: 5 }, offsetUnit: 'sectors', writeBit: 0 };
    const { requests, warnings } = read(
      '2048\t\t8\t\t4096\t\t5\t\t1398403999.5\n10485760\t\t2\t\t1024\t\t4\t\t1398404001.5\n',
      options,
    );
    expect(requests).toEqual(EXPECTED);
    expect(warnings).toMatch(/guesses: times in s .*lengths in bytes/);
  });

  it("may be the user's own, by name, with op codes", () => {
    const options = {
      columns: { offset: 'Page', length: 'n', op: 'what' },
      offsetUnit: '4KiB',
      lengthUnit: '4KiB',
      opCodes: { write: ['put', 'set'], skip: 'nop' },
    };
    const result = read('what|page|n\nput|3|2\nnop|0|0\nSET|1|1\n', options);
    expect(brief(result)).toEqual(['write 12288 8192', 'write 4096 4096']);
    expect(result.warnings).toMatch(/left out 1 row/);
  });

  it('state the guess for five numbers, and let each part be set', () => {
    expect(read('0 0 8 8 1\n').warnings).toMatch(/times in ns.*offsets in sectors.*1 for a read/);
    const set = read('0 0 8 8 1\n3 0 8 8 0\n', {
      timeUnit: 'ms',
      offsetUnit: 'bytes',
      lengthUnit: 'bytes',
      opCodes: { read: 0, write: 1 },
    });
    expect([brief(set), set.requests[1].timeNs, set.warnings]).toEqual([['write 8 8', 'read 8 8'], 3e6, '']);
  });

  it("follow WPA's locale", () => {
    const german =
      'IO Type;Init Time (s);Size (B);Min Offset;Disk\nWrite;1,0799;4.096;0x100000;0\nFlush;2,5;0;0xFFFFFFFFFFFFFFFF;0\nRead;3,0799;1.024;0x140000000;0\n';
    const english =
      'Max Offset,Min Offset,IO Type,Init Time (ms)\n0x100FFF,0x100000,Write,"1,079.9"\n0x1400003FF,0x140000000,Read,"3,079.9"\n';
    expect(read(german).requests.filter(({ op }) => op !== 'flush')).toEqual(EXPECTED);
    expect(read(english)).toMatchObject({ format: 'wpa', requests: EXPECTED });
  });

  it("take SPC's blanks, further fields and odd sizes", () => {
    expect(brief(read('0, 2, 700, w, 0.1, extra, 9\n0,4,0,R,0.2\n'))).toEqual(['write 1024 700', 'read 2048 0']);
  });

  it("count SYSTOR's rows with no type", () => {
    expect(read(textOf([...SAMPLES.systor.rows, '1455591603.0,,,0,512,512'])).warnings).toMatch(/left out 1 row/);
  });

  it('take a process name with blanks in FIU', () =>
    expect(brief(read('5 1 Web Content 8 8 W 6 0 ab\n'))).toEqual(['write 4096 4096']));

  it("take fio's waits as fio does, in ms from the start, and see its syncs", () => {
    const { requests } = read(
      'fio version 2 iolog\na add\na open\na trim 0 512\na wait 1000 0\na wait 1500 0\na wait 20 0\na datasync 0 0\na close\n',
    );
    expect(requests.map(({ op, timeNs }) => [op, timeNs])).toEqual([
      ['trim', 0],
      ['flush', 1.5e9],
    ]);
  });
});

describe('clocks', () => {
  const times = (stamps) => {
    const result = read(textOf(stamps.map((stamp) => `0,8,512,w,${stamp}`)));
    return [result.requests.map(({ timeNs }) => timeNs / 1e9), result.warnings];
  };

  it('lose no digit past 2^53', () => {
    const { requests } = read('128166372003061629,h,0,Read,0,512,0\n128166372003061630,h,0,Read,0,512,0\n');
    expect(requests[1].timeNs).toBe(100);
  });

  it('keep a request that steps backwards', () =>
    expect(times([5, 7, 6, 8])).toEqual([[0, 2, 2, 3], expect.stringMatching(/1 time stamp\(s\) step backwards/)]));
  it('ignore one absurd stamp', () =>
    expect(times([5, 1266874889, 6])).toEqual([[0, 0, 1], expect.stringMatching(/jump by over/)]));
  it('go on after the clock is set', () =>
    expect(times([0, 1, 1.6e9, 1.6e9 + 1, 1.6e9 + 3])[0]).toEqual([0, 1, 1, 1, 3]));
  it('take a decimal comma', () => expect(read('0;8;512;w;1,5\n0;8;512;w;2,75\n').requests[1].timeNs).toBe(1.25e9));
});

describe('volumes', () => {
  const text = '1,a,0,Read,0,512,0\n2,b,0,Read,0,512,0\n3,a,4,Read,0,512,0\n';
  it('are told apart by host and disk', () =>
    expect(read(text).trace.volumeNames).toEqual(
      new Map([
        [0, 'a:0'],
        [1, 'b:0'],
        [4, 'a:4'],
      ]),
    ));
  it('can be chosen', () => expect(read(text, { volumes: ['a:4', 'b:0'] }).requests).toHaveLength(2));
  it('are listed when the choice is wrong', () =>
    expect(() => read(text, { volumes: ['c'] })).toThrow('has no volume "c"; it has: a:0, b:0, a:4'));
});

describe('blkparse', () => {
  const events = ['Q W 8 + 8 [a]', 'Q FWS [a]', 'm N cfq', 'C W 8 + 8 [0]', 'C WS 2048 [0]'];
  const issued = ['D FN [a]', 'D WFS 8 + 8 [a]', 'D DS 16 + 8 [a]', 'D R 36 (12 00 ..) [a]', 'F R 0 + 8 [a]'];
  const text = (rows) =>
    textOf([
      ...rows.map((row) => `  8,0  1  1  0.5  99  ${row}`),
      'CPU0 (sda):',
      ' Reads Queued: 0, 0KiB',
      'Total (sda):',
    ]);

  it('counts D, even when it comes late', () =>
    expect(brief(read(text([...events, ...issued])))).toEqual(['flush 0 0', 'write 4096 4096', 'trim 8192 4096']));
  it('counts Q without D, and says so', () => {
    expect(read(text(events))).toMatchObject({
      requests: [{ op: 'write' }, { op: 'flush' }],
      warnings: expect.stringMatching(/its Q events/),
    });
  });
  it('counts the action that the user names', () =>
    expect(brief(read(text([...events, ...issued]), { action: 'C' }))).toEqual(['write 4096 4096']));
  it('refuses a cut-off event', () =>
    expect(() => read(text([...issued, 'D W 81']))).toThrow('trace:6: has no `sector + count`'));
});

describe('binary blktrace', () => {
  const folder = mkdtempSync(join(tmpdir(), 'flashlab-blktrace-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function record(little, timeNs, action, flags, sector, bytes, payload = 0) {
    const view = new DataView(new ArrayBuffer(48 + payload));
    view.setUint32(0, 0x65617407, little);
    view.setBigUint64(8, BigInt(timeNs), little);
    view.setBigUint64(16, BigInt(sector), little);
    view.setUint32(24, bytes, little);
    view.setUint32(28, flags * 2 ** 16 + action, little);
    view.setUint16(46, payload, little);
    return Buffer.from(view.buffer);
  }

  it.each([true, false])('merges the files of all CPUs by time (little-endian: %s)', (little) => {
    const files = [
      [
        record(little, 9e9, 7, 0x400, 0, 0, 16),
        record(little, 10, 7, 2, 8, 512),
        record(little, 30, 7, 0x2002, 24, 512),
      ],
      [],
      [
        record(little, 5, 1, 1, 16, 512),
        record(little, 20, 7, 1, 16, 512),
        record(little, 25, 7, 0x201, 0, 36),
        record(little, 40, 7, 4, 0, 0),
      ],
    ];
    for (const [cpu, records] of files.entries())
      writeFileSync(join(folder, `sda.blktrace.${cpu}`), Buffer.concat(records));
    expect(brief({ requests: [...readTrace(join(folder, 'sda.blktrace.1'))] })).toEqual([
      'write 4096 512',
      'read 8192 512',
      'trim 12288 512',
      'flush 0 0',
    ]);
  });

  it('names the record at which a file is cut off', () => {
    const whole = record(true, 1, 7, 1, 0, 512);
    expect(() => read(Buffer.concat([whole, whole.subarray(0, 20)]))).toThrow('trace: record 2: the file is cut off');
  });
});

describe('damage', () => {
  const native = (row) => `op,offset,length\nread,0,512\n${row}\n`;
  const many = gzipSync(textOf(Array.from({ length: 50_000 }, (_, index) => `${index} 0 ${index * 77} 8 0`)));

  it.each([
    [native('read,1.26704E+11,512'), 'trace:3: offset "1.26704E+11" has been rounded'],
    [native('read,0,-512'), 'trace:3: length "-512" is negative'],
    [native('read,0,4k0'), 'trace:3: length "4k0" is not a number'],
    [native('read,0,4.096'), 'trace:3: length "4.096" could be a fraction or grouped thousands'],
    [native('read,0,1.5'), 'trace:3: length "1.5" is not a whole number'],
    [native('read,0'), 'trace:3: length is missing'],
    [native('read,0,4,096'), 'trace:3: has 4 fields'],
    [native('erase,0,512'), 'trace:3: op "erase" is none of'],
    [native('read,0,99999999999'), 'trace:3: a request of 99999999999 bytes is over the limit, 4 GiB'],
    [native('read,99999999999999999999,512'), 'is too large'],
    [native(`read,0,${'1'.repeat(2 ** 20)}`), 'trace:3: the line is longer than the limit'],
    ['time_ns,op,offset,length\n#DIV/0!,read,0,512\n', 'trace:2: time "#DIV/0!" is not a number'],
    ['5 0 8\n6 0 8 8 1\n', 'trace:1: '],
    ['5 0 8 8 1\n6 0 8 8 2\n', 'trace:2: op "2" is none of'],
    ['op,offset,length,offset\nread,0,1,2\n', 'the header has "offset" twice'],
    ['op,offset,length\n', 'trace: has no requests'],
    ['', 'trace: has no requests'],
    ['a,b\nc,d\n', 'in no known format'],
    [many.subarray(0, -9), /^trace:\d+: the gzip data is cut off/],
    [zstdOf(native('read,0,512')).subarray(0, -3), 'the zstd data is cut off'],
    ['BZh91AY&SY', 'the bzip2 data is cut off'],
  ])('is named by place and cause (%#)', (content, message) => expect(() => read(content)).toThrow(message));

  it('is not seen in numbers that are exact', () => {
    expect(brief(read(native('read,4096.0,4.096E+03\nread,"1,048,576",0x200')))).toEqual([
      'read 0 512',
      'read 4096 4096',
      'read 1048576 512',
    ]);
  });

  it('can be skipped, and is then counted', () => {
    const { requests, warnings, trace } = read(native('read,x,512\nwrite,0,512\nnonsense'), { skipBadLines: true });
    expect([requests.length, trace.skippedLines]).toEqual([2, 2]);
    expect(warnings).toMatch(/skipped 2 bad line\(s\). The first: trace:3: offset "x"/);
  });

  it('keeps count of lines across chunks', () => {
    expect(() => read(gzipSync(`op,offset,length\r\n${'read,4096,512\r\n'.repeat(200_000)}read,x,1\r\n`))).toThrow(
      'trace:200002:',
    );
  });

  it('gives requests or a clean error, for any bytes', () => {
    const samples = Object.values(SAMPLES).map(({ header = '', rows }) =>
      Buffer.from(textOf([header, ...rows, ...rows])),
    );
    const edits = fc.array(
      fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\r -.e#09')))),
      { maxLength: 6 },
    );
    const mutated = fc
      .tuple(fc.constantFrom(...samples, gzipSync(samples[0]), zstdOf(String(samples[1]))), edits, fc.nat(40))
      .map(([sample, changes, cut]) => {
        const bytes = Buffer.from(sample);
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        return bytes.subarray(0, bytes.length - cut);
      });
    const opened = fc
      .tuple(fc.constantFrom('', '1f8b08', '28b52ffd', '07746165', 'fffe'), fc.uint8Array({ maxLength: 150 }))
      .map(([magic, rest]) => Buffer.concat([Buffer.from(magic, 'hex'), rest]));
    let readable = 0;
    const isSound = ({ offsetBytes, lengthBytes, timeNs = 0 }) =>
      [offsetBytes, lengthBytes, timeNs].every((value) => Number.isSafeInteger(value) && value >= 0);
    fc.assert(
      fc.property(fc.oneof(mutated, mutated, opened), fc.boolean(), (bytes, skipBadLines) => {
        try {
          const { requests } = read(bytes, { skipBadLines });
          if (requests.length > 0) readable++;
          return requests.every(isSound);
        } catch (error) {
          return error.code === 'FLASHLAB_BAD_INPUT' && error.message.startsWith('trace:');
        }
      }),
      { seed: 4, numRuns: 1200 },
    );
    // A reader that refused everything would keep the property too.
    expect(readable).toBeGreaterThan(200);
  });
});
