import { describe, expect, it } from 'vitest';
import { formatTrace, measure, readTrace } from '../src/index.js';
import { EXPECTED } from './samples.js';

function read(content, options) {
  const trace = readTrace('t', { files: { t: Array.isArray(content) ? content.join('\n') : content }, ...options });
  const warnings = [];
  for (const _ of trace.batches((sentence) => warnings.push(sentence)));
  const requests = [...trace];
  const brief = requests.map(({ op, offsetBytes, lengthBytes }) => `${op} ${offsetBytes} ${lengthBytes}`);
  return { format: trace.format, requests, brief, warnings: warnings.join('\n'), trace };
}

// Each holds the two requests of EXPECTED.
describe('as its tool prints it', () => {
  const filler = (line) => Array.from({ length: 300 }, () => line);
  const xperfHead = 'TimeStamp, Process Name ( PID), ThreadID, CPU, IrpPtr, ByteOffset, IOSize, ElapsedTime, DiskNum';
  it.each([
    [
      'ftrace',
      [
        '# tracer: nop',
        ...filler(' <idle>-0 [000] d..2 6.9: sched_switch: prev_comm=a'),
        ' Web Content-10 (  10) [000] d..2 7.000100: block_rq_insert: 8,0 WS 4096 () 2048 + 8 [Web Content]',
        ' Web Content-10 (  10) [000] d..2 7.000100: block_rq_issue: 8,0 WS 4096 () 2048 + 8 be,0,4 [Web Content]',
        ' => blk_mq_start_request',
        ' a-1 [001] .... 8.0: block_rq_issue: 8,0 R 36 (12 00 00 00 24 00) 0 + 0 [a]',
        ' a-1 [001] .... 8.5: block_rq_complete: 8,0 WS () 2048 + 8 [0]',
        ' a-1 [001] .... 9.000100: block_rq_issue: 8,0 RA 0 () 10485760 + 2 [a]',
      ],
    ],
    [
      'ftrace',
      [
        'cpus=2',
        'a-1 [000] 7000000000: block_rq_issue:    dev=0x800000 sector=0x800 nr_sector=8 bytes=4096 rwbs=W comm=a',
        'a-1 0d..2 9000000us+: block_rq_issue: 8,0 R 0 () 10485760 + 2 [a]',
      ],
    ],
    [
      'ftrace',
      [
        'a 1 [000] 7.5:  1 block:block_rq_issue: 8,0 W 4096 () 2048 + 8 0x2,0,4 [a]',
        '\tffff810 submit_bio ([kernel])',
        'a 1 [000] 9.5: block:block_rq_issue: 8,0 R 1024 () 10485760 + 2 [a]',
      ],
    ],
    [
      'ftrace',
      [
        'a-1 [000] .... 7.5:   8,0    D  WS 2048 + 8 [a]',
        'a-1 [000] .... 7.6:   8,0    P   N [a]',
        'a-1 [000] .... 9.5:   8,0    D   R 10485760 + 2 [a]',
      ],
    ],
    [
      'biosnoop',
      [
        'TIME(s) COMM PID DISK T SECTOR BYTES QUE(ms) LAT(ms)',
        '1.5 Web Content 10 sda W 2048 4096 0.1 0.5',
        '2.0 ? 0   R 18446744073709551615 0 0.0 0.6',
        'Possibly lost 3 samples',
        '3.5 a 1 sda R 10485760 1024 0.1 0.2',
        '^C',
      ],
    ],
    [
      'biosnoop',
      [
        'TIMESTAMP COMM PID DISK T SECTOR BYTES LAT(ms)',
        '09:59:59.250 a 1 sda WS 2048 4096 0.500',
        '10:00:01.250 a 1 sda RA 10485760 1024 0.200',
      ],
    ],
    [
      'iosnoop',
      [
        'Tracing block I/O. Ctrl-C to end.',
        'STARTs ENDs COMM PID TYPE DEV BLOCK BYTES LATms',
        '1.5 1.6 a b 1 WS 8,0 2048 4096 100.00',
        '3.5 3.9 a 1 RM 8,0 10485760 1024 400.00',
        '',
        'Ending tracing...',
      ],
    ],
    ['fio-log', ['7, 81000, 1, 4096, 1048576, 0x0000', '2007, 62000, 0, 1024, 5368709120, 0x0000']],
    ['fio-log', ['7, 81000, 1, 4096, 1048576', '2007, 62000, 0, 1024, 5368709120']],
    [
      'xperf',
      [
        'BeginHeader',
        ...filler(' CSwitch, TimeStamp, New Process Name ( PID), New TID'),
        `DiskRead, ${xperfHead}`,
        `DiskWrite, ${xperfHead}`,
        'EndHeader',
        'OS Version: 6.0, Trace Size: 1KB',
        'DiskWriteInit, 5, a.exe ( 1), 2, 0, 0xfffffa01',
        'DiskWrite, 10, a,b.exe ( 1), 2, 0, 0xfffffa01, 0x0000100000, 0x00001000, 5, 0',
        'DiskRead, 2000010, a.exe ( 1), 2, 1, 0xfffffa02, 0x0140000000, 0x00000400, 5, 0',
      ],
    ],
    [
      'nexus5',
      ['2048\t\t9\t\t4096\t\t5\t\t1.5\t\t1.6\t\t1.7\t\t1.8', '10485760\t\t2\t\t1024\t\t0\t\t3.5\t\t3.6\t\t3.7\t\t3.8'],
    ],
    ['msr', ['0 128166372003061629,hm,0,Write,1048576,4096,310', '1 128166372023061629,hm,0,Read,5368709120,1024,97']],
    ['spc', ['     9\t0,2048,4096,W,0.5', '    10\t0,10485760,1024,r,2.5']],
    ['spc', ['"1",0,2048,4096,W,0.5', '"7",0,10485760,1024,r,2.5']],
    ['headed', ['ts_ms,device,offset,size,is_write', '0,0,2048,8,1', '2000,0,10485760,2,0']],
    ['headed', [',Time [s],RWBS,LBA,Size (KiB)', '0,1.5,WS,2048,4', '1,3.5,RA,10485760,1']],
    ['headed', ['arrivalTimeUs;offset_bytes;nr_sectors;isRead', '5;1048576;8;False', '2000005;5368709120;2;True']],
    [
      'headed',
      ['timestamp,op,offset,length', '1600000000000,write,1048576,4096', '1600000002000,read,5368709120,1024'],
    ],
    [
      'headed',
      ['datetime,rw,sector,bytes', '2024-02-29T23:59:59.5Z,1,2048,4096', '2024-03-01 00:00:01.5,0,10485760,1024'],
    ],
    [
      'headed',
      [
        'time,major,minor,action,rwds,sector,size',
        '1.4,8,0,Q,W,2048,8',
        '1.5,8,0,D,W,2048,8',
        '3.5,8,0,D,R,10485760,2',
        '3.6,8,0,C,R,10485760,2',
      ],
    ],
    ['headed', ['ts_us,device_name,io_type,start_lba,num_lbas', '0,a,W,2048,8', '2000000,a,R,10485760,2']],
    ['headed', ['time_s,first_sector,Transfer Length (KiB),rw_type', '1,2048,4,write', '3,10485760,1,read']],
    [
      'headed',
      ['time_ms,cache_size,disk_byte_offset,io_bytes,read_or_write', '0,7,1048576,4096,W', '2000,7,5368709120,1024,R'],
    ],
    ['headed', ['time,offset,size,type,volume', '1538323200,2048,8,1,0', '1538323202,10485760,2,0,0']],
    ['headed', ['time,dev,blk_no,count,flags', '0.5,0,2048,8,c0', '2000.5,0,10485760,2,41']],
    ['msr', [',0,1,2,3,4,5,6', '0,0.5,hm,0,Write,1048576,4096,310', '1,2.5,hm,0,Read,5368709120,1024,97']],
    ['disksim', ['0.5 0 1048576 4096 0', '2000.5 0 5368709120 1024 1']],
    ['tencent', ['1538323200,1048576,4096,1,0', '1538323202,5368709120,1024,0,0']],
  ])('%s is recognised and read (%#)', (format, lines) => {
    const result = read(lines);
    expect([result.format, result.requests]).toEqual([format, EXPECTED]);
  });

  it('names the tracepoint that a capture lacks', () => {
    expect(() => read(['dd-2 [001] 1.5: block_rq_insert: 8,0 W 4096 () 64 + 8 [dd]'])).toThrow(/record block_rq_issue/);
  });

  function vscsi(version, records) {
    const [size, command, length] = version === 1 ? [32, 12, 4] : [40, 0, 8];
    const bytes = Buffer.alloc(size * records.length);
    for (const [index, [code, lengthBytes, block, microseconds]] of records.entries()) {
      const at = index * size;
      bytes.writeUInt16LE(code, at + command);
      bytes.writeUInt16LE(version << 8, at + command + 2);
      bytes.writeUInt32LE(lengthBytes, at + length);
      bytes.writeBigUInt64LE(BigInt(block), at + 16);
      bytes.writeBigUInt64LE(BigInt(microseconds), at + 24);
    }
    return bytes;
  }

  it.each([1, 2])('vscsi of version %i is read', (version) => {
    const bytes = vscsi(version, [
      [0x2a, 4096, 2048, 5e12],
      [0x12, 36, 0, 5e12],
      [0x88, 1024, 10485760, 5e12 + 2e6],
    ]);
    expect(read(bytes)).toMatchObject({
      format: 'vscsi',
      requests: EXPECTED,
      warnings: expect.stringMatching(/left out 1 row/),
    });
    expect(() => read(bytes.subarray(0, -1))).toThrow('t: record 3: the file is cut off');
  });

  it.each([
    [['0, 81000, 1, 4096, 0', '1, 62000, 0, 8192, 0'], 'log_offset=1'],
    [['500, 776, 1, 0, 0, 0', '1000, 801, 1, 0, 0, 0'], 'log_avg_msec=0'],
    [['time,dev,offset,size,colour', '0,0,8,8,1'], 'no column for op'],
    [
      ['a-1 [000] 1.0: block_rq_issue: 8,0 W 0 () 8 + 8 [a]', 'a-1 [000] 1.1: block_rq_issue: 8,0 W 0 () 8'],
      't:2: the event',
    ],
    [['time,op,lba,size', '0,W,8,8', '1,DONE,8,8'], 't:3: op "DONE"'],
  ])('what cannot be read is refused (%#)', (lines, message) => expect(() => read(lines)).toThrow(message));

  it('lost events are counted', () =>
    expect(read(['a-1 [000] 1.0: block_rq_issue: 8,0 W 0 () 8 + 8 [a]', 'CPU:1 [LOST 70 EVENTS]']).warnings).toMatch(
      /lost 70 event/,
    ));
});

describe('block events', () => {
  const blkparse = (rows) =>
    rows.map((row) => row.replace(/^(\d+,\d+ )?/, (device) => `${device || '8,0 '}0 1 0.5 9 `));

  it.each([
    [
      'issued twice',
      ['D W 8 + 8 [a]', 'R W 8 + 8 [0]', 'D W 8 + 8 [a]', 'R W 8 + 8 [0]', 'D W 8 + 8 [a]', 'C W 8 + 8 [0]'],
      1,
    ],
    ['partly served', ['D W 8 + 16 [a]', 'C W 8 + 8 [0]', 'R W 16 + 8 [0]', 'D W 16 + 8 [a]'], 1],
    ['before its first issue', ['D W 8 + 8 [a]', 'C W 8 + 8 [0]', 'R W 8 + 8 [0]', 'D W 8 + 8 [a]'], 2],
    [
      'and then written again',
      ['D W 8 + 8 [a]', 'R W 8 + 8 [0]', 'D W 8 + 8 [a]', 'C W 8 + 8 [0]', 'D W 8 + 8 [a]'],
      2,
    ],
    ['beside its like on another device', ['D W 8 + 8 [a]', 'R W 8 + 8 [0]', '8,16 D W 8 + 8 [a]'], 2],
  ])('count a request once that is requeued: %s', (_, rows, count) =>
    expect(read(blkparse(rows)).requests).toHaveLength(count),
  );

  it('choose the action for each device', () => {
    const { brief, warnings } = read(
      blkparse(['253,0 Q W 8 + 8 [a]', 'Q W 16 + 8 [a]', 'D W 16 + 16 [a]', '253,0 D FN [a]', '9,0 C R 8 + 8 [0]']),
    );
    expect(brief).toEqual(['write 4096 4096', 'write 8192 8192', 'read 4096 4096']);
    expect(warnings).toMatch(/\(253:0\) had their Q.*\n.*\(9:0\) had their C/);
  });

  it('leave out a mapper in ftrace, which shows the disk under it too', () => {
    const lines = [
      'a-1 [0] 1.0: block_bio_queue: 253,0 W 8 + 8 [a]',
      'a-1 [0] 1.1: block_rq_issue: 8,0 W 4096 () 2056 + 8 [a]',
    ];
    expect(read(lines)).toMatchObject({
      brief: ['write 1052672 4096'],
      warnings: expect.stringMatching(/253:0\) were left out/),
    });
    expect(read(lines, { action: 'Q', volumes: ['253:0'] }).brief).toEqual(['write 4096 4096']);
  });

  it("pass over all of blkparse's summaries", () => {
    const tail = [
      'Web Content (10)',
      'kworker/0:1 (5, ...)',
      ' Allocation wait: 0',
      ' Dispatch wait: 0',
      'Trace started at Tue Nov 14 22:13:20 2023',
    ];
    expect(read([...blkparse(['D W 8 + 8 [a]']), ...tail]).requests).toHaveLength(1);
  });

  it('are read from your own columns, with the flush before a write', () =>
    expect(
      read(['WS 8 8', 'FWFS 16 8', 'FF 0 0', 'N 0 0', 'DS 8 8', 'FWS 0 0'], {
        columns: { op: 1, offset: 2, length: 3 },
      }).brief,
    ).toEqual(['write 8 8', 'flush 0 0', 'write 16 8', 'flush 0 0', 'trim 8 8', 'flush 0 0']));

  const zoned = ['append 1048576 4096', 'open 1048576 0', 'close 1048576 0', 'finish 1048576 0', 'reset 1048576 0'];

  it('give zone operations in text', () => {
    const events = [
      'ZAS 4096 () 2048 + 8',
      ...['ZO', 'ZC', 'ZFS', 'ZRS', 'ZRAS'].map((rwbs) => `${rwbs} 0 () 2048 + 0`),
    ];
    expect(read(events.map((event) => `a-1 [0] 1.0: block_rq_issue: 8,0 ${event} [a]`))).toMatchObject({
      brief: zoned,
      warnings: expect.stringMatching(/1 row\(s\) that reset all zones/),
    });
    expect(read(blkparse(['D ZAS 2048 + 8 [a]', 'D ZRS 2048 + 0 [a]', 'D ZRS [a]']))).toMatchObject({
      brief: [zoned[0], zoned[4]],
      warnings: expect.stringMatching(/zone is not shown/),
    });
  });

  it('give zone operations and requeues in records of version 8', () => {
    const record = ([action, bit, bytes]) => {
      const view = Buffer.alloc(64);
      view.writeUInt32LE(0x65617408, 0);
      view.writeBigUInt64LE(2048n, 16);
      view.writeUInt32LE(bytes, 24);
      view.writeBigUInt64LE((BigInt(2 ** bit + 2) << 16n) + BigInt(action), 32);
      return view;
    };
    const records = [[7, 16, 4096], [6, 16, 4096], [7, 16, 4096], ...[20, 21, 19, 17].map((bit) => [7, bit, 0])];
    expect(read(Buffer.concat(records.map(record))).brief).toEqual(zoned);
  });
});

describe('units', () => {
  it.each([
    [['0,2048,8,w,0.1', '0,4096,16,r,0.2'], /lengths may be in sectors/],
    [['0 0 2048 8 0', '5 0 4096 8 0'], /200,000,000 requests a second/],
    [['0,8,512,w,0', '0,8,512,w,72000'], /one request in 20 hours/],
    [['0 0 512 512 0', '900 0 1024 512 0'], /may well be bytes, though they were read as sectors/],
    [
      Array.from({ length: 30 }, (_, index) => `${index}000 0 ${index * 4096} 8 0`),
      /offsets are multiples of 512, so they may well be bytes/,
    ],
    [['a b c d e', '0 0 8 8 1'], /line 1 was taken for a title/],
  ])('that look wrong are warned of (%#)', (lines, warning) => expect(read(lines).warnings).toMatch(warning));

  it('stay those of a format that is named', () =>
    expect(read(['0 0 4096 4096 0'], { format: 'mqsim' })).toMatchObject({
      brief: ['write 2097152 2097152'],
      warnings: expect.stringMatching(/may be in bytes/),
    }));

  it('are not decided by the first rows alone', () => {
    const rows = Array.from({ length: 600 }, (_, index) =>
      index < 300 ? `${index}000 0 4096 4096 0` : `${index}000 0 7 8 0`,
    );
    expect(read(rows).brief.at(-1)).toBe('write 3584 4096');
  });

  it('are sectors for offsets that whole sectors could not start at', () =>
    expect(read(['op,addr,size', 'W,63,4096', 'R,71,512']).brief).toEqual(['write 32256 4096', 'read 36352 512']));
});

describe('what first appears late', () => {
  const late = ['time_ns,op,offset,length,volume', ...Array(300).fill(',write,0,512,'), '5000,read,0,512,7'];

  it('is kept', () => {
    expect(read(late).requests.at(-1)).toMatchObject({ timeNs: 5000, volume: 7 });
    expect(
      read(['fio version 2 iolog', ...Array(300).fill('f write 0 512'), 'f wait 3 0', 'f read 0 512']).requests.at(-1)
        .timeNs,
    ).toBe(3e6);
  });

  it('is kept in a single walk', () =>
    expect([...readTrace(Buffer.from(late.join('\n')), { once: true })].at(-1)).toMatchObject({
      timeNs: 5000,
      volume: 7,
    }));

  it('is not made up', () =>
    expect(read(late.slice(0, -1)).trace).toMatchObject({ hasTimes: false, hasVolumes: false }));
});

it('a row number is not taken for the thousands of a volume', () =>
  expect(read(['7 419,W,0,512,1577808000000626', '8 419,R,0,512,1577808000001626']).requests).toMatchObject([
    { volume: 419 },
    { volume: 419 },
  ]));

it('volumes can be merged, after they are chosen', () => {
  const { trace } = read(['0 1 8 8 0', '900 2 8 8 0', '1800 3 80 8 0'], { mergeVolumes: true, volumes: [1, 2] });
  expect(measure(trace)).toMatchObject({ requests: 2, volumes: [{ id: 0 }], footprint: { bytes: 4096 } });
});

describe('zone operations', () => {
  const rows = [
    'open,0,',
    'append,0,4096',
    'append,0,8192',
    'close,0,0',
    'finish,0,0',
    'reset,0,0',
    'append,0,4096',
    'write,8192,0',
  ];
  const { trace } = read(['op,offset,length', ...rows]);
  const written = (format) => {
    const warnings = [];
    return [
      [...formatTrace(trace, format, { warn: (sentence) => warnings.push(sentence) })].join(''),
      warnings.join('\n'),
    ];
  };

  it('are counted, and appends land one after another', () =>
    expect(measure(trace)).toMatchObject({
      requests: 4,
      writes: 4,
      bytesWritten: 16384,
      footprint: { bytes: 12288 },
      zones: { appends: 3, opens: 1, closes: 1, finishes: 1, resets: 1 },
    }));
  it('add no key to the stats of other traces', () =>
    expect(measure(read(['op,offset,length', 'read,0,512']).trace)).not.toHaveProperty('zones'));
  it('survive the native format', () => expect(read(written('native')[0]).requests).toEqual([...trace]));
  it.each(['mqsim', 'fio'])('and empty requests are counted when %s cannot carry them', (format) =>
    expect(written(format)[1]).toMatch(
      /appends: 3 were left out.*\n.*resets: 4 were left out.*\n.*length 0: 1 were left out/,
    ),
  );
  it('are implied only by an iolog', () =>
    expect([trace.impliesResets, read(['fio version 2 iolog', 'f write 0 512']).trace.impliesResets]).toEqual([
      false,
      true,
    ]));
});
