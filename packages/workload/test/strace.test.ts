import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { measure, planWorkload, readTrace } from '../src/index.js';

const open = (text, options = {}) => readTrace('log', { files: { log: text }, ...options });

/** Each operation in short, and then the warnings. */
function follow(text, options = {}) {
  const warnings = [];
  const operations = [...open(text, options).operations((sentence) => warnings.push(sentence))];
  const short = ({ op, file, to, offsetBytes, lengthBytes, hint }) =>
    [op, file, to, offsetBytes, lengthBytes, hint].filter((each) => each !== undefined).join(' ');
  return [...operations.map(short), ...warnings];
}

describe('strace logs', () => {
  it('follow positions through dup, seeks, appends and pwrite', () => {
    const log = `openat(AT_FDCWD</d>, "a", O_RDWR|O_CREAT|O_TRUNC, 0644) = 3</d/a>
write(3</d/a>, "x, \\") = 9"..., 100) = 60
dup2(3</d/a>, 1</dev/pts/0>)        = 1</d/a>
writev(1</d/a>, [{iov_base=""..., iov_len=5}, {iov_base=""..., iov_len=5}], 2) = 10
pwrite64(3</d/a>, ""..., 4, 500) = 4
write(3</d/a>, ""..., 1) = -1 ENOSPC (No space left on device)
lseek(1</d/a>, 8, SEEK_SET) = 8
read(3</d/a>, ""..., 2) = 2 <0.000010>
openat(AT_FDCWD</d>, "a", O_WRONLY|O_APPEND|O_DSYNC) = 4</d/a> <0.000010>
write(4</d/a>, ""..., 6) = 6`;
    expect(follow(log)).toEqual([
      'create /d/a',
      'write /d/a 0 60',
      'write /d/a 60 10',
      'write /d/a 500 4',
      'read /d/a 8 2',
      'write /d/a 504 6',
      'sync /d/a',
    ]);
  });

  it('join interleaved calls, and tell threads from forks', () => {
    const log = `10 creat("/a", 0644) = 3
10 clone3({flags=CLONE_VM|CLONE_FILES|CLONE_THREAD} <unfinished ...>
11 write(3, ""..., 5 <unfinished ...>
10 <... clone3 resumed> => {parent_tid=[11]}, 88) = 11
10 clone(child_stack=NULL, flags=SIGCHLD) = 12
12 close(3) = 0
11 <... write resumed>) = 5
12 creat("/b", 0644) = 3
10 write(3, ""..., 7) = 7
10 close(3 <unfinished ...>
11 creat("/c", 0644) = 3
10 <... close resumed>) = 0
10 write(3, ""..., 1) = 1
12 write(3, ""..., 2) = 2`;
    expect(follow(log).filter((each) => each.startsWith('write'))).toEqual([
      'write /a 0 5',
      'write /a 5 7',
      'write /c 0 1',
      'write /b 0 2',
    ]);
  });

  it('follow threads in a log that has no clone calls', () => {
    const log = `10 creat("/a", 0644) = 3</a>
11 write(3</a>, ""..., 5) = 5
10 write(3</a>, ""..., 5) = 5
11 close(3</a>) = 0
12 openat(AT_FDCWD</>, "/a", O_RDONLY) = 3</a>
12 +++ exited with 0 +++
10 read(3</a>, ""..., 4) = 4`;
    expect(follow(log).slice(1)).toEqual(['write /a 0 5', 'write /a 5 5', 'read /a 0 4']);
  });

  it.each(['3</a>(deleted)', '3</a (deleted)>', '3'])('keep a deleted file until its last close, shown as %s', (fd) => {
    const log = `creat("/a", 0644) = 3
unlink("/a") = 0
creat("/a", 0644) = 4
write(${fd}, ""..., 5) = 5
close(${fd}) = 0
write(4, ""..., 6) = 6`;
    expect(follow(log)).toEqual([
      'create /a',
      'rename /a /a (deleted 1)',
      'create /a',
      'write /a (deleted 1) 0 5',
      'delete /a (deleted 1)',
      'write /a 0 6',
    ]);
  });

  it('follow renames of files and directories, links, and paths through a symbolic link', () => {
    const log = `openat(AT_FDCWD</>, "/link/caf\\303\\251", O_WRONLY|O_CREAT, 0644) = 3</d/caf\\303\\251>
rename("/link/caf\\303\\251", "/link/b>") = 0
write(3</d/b\\76>, ""..., 5) = 5
renameat(AT_FDCWD</>, "d", AT_FDCWD</>, "e") = 0
link("/e/b>", "/e/c") = 0
unlink("/e/b>") = 0
close(3</e/b\\76>(deleted)) = 0
chdir("/e") = 0
unlink("./c") = 0`;
    expect(follow(log).filter((each) => each !== 'rename /d /e')).toEqual([
      'create /d/café',
      'rename /d/café /d/b>',
      'write /d/b> 0 5',
      'rename /d/b> /e/b>',
      'rename /e/b> /e/c',
      'delete /e/c',
    ]);
  });

  it('take a file that was there before for one on the drive', () => {
    const log = `openat(AT_FDCWD</>, "/a", O_RDWR|O_CREAT|O_APPEND, 0644) = 3</a>
newfstatat(3</a>, "", {st_mode=S_IFREG|0644, st_size=9000, ...}, AT_EMPTY_PATH) = 0
write(3</a>, ""..., 5) = 5
pread64(7</old>, ""..., 4096, 1048576) = 4096`;
    expect(follow(log).slice(1)).toEqual(['exists /a 9000', 'write /a 9000 5', 'read /old 1048576 4096']);
    expect(measure(open(log))).toMatchObject({ bytesRead: 8192, bytesWritten: 4096 });
  });

  it.each([
    ['a read past its end', 'pread64(3</a>, ""..., 4096, 94208) = 4096', 2],
    ['a stat', 'fstat(3</a>, {st_mode=S_IFREG|0644, st_size=98304, ...}) = 0', 1],
  ])('read from the drive what O_CREAT kept, once %s shows it', (_, line, blocks) => {
    const log = `open("/a", O_RDWR|O_CREAT, 0644) = 3</a>
pwrite64(3</a>, ""..., 4096, 49152) = 4096
${line}
pread64(3</a>, ""..., 4096, 8192) = 4096`;
    expect(measure(open(log)).bytesRead).toBe(blocks * 4096);
  });

  it("do not take another thread's unfinished write for old data", () => {
    const log = `1 open("/a", O_WRONLY|O_CREAT|O_APPEND, 0644) = 3</a>
1 write(3</a>, ""..., 5) = 5
1 write(3</a>, ""..., 5 <unfinished ...>
2 fstat(3</a>, {st_mode=S_IFREG|0644, st_size=10, ...}) = 0
1 <... write resumed>) = 5`;
    expect(follow(log)).toEqual(['create /a', 'write /a 0 5', 'write /a 5 5']);
  });

  it('keep what a stat told before the file was opened', () => {
    const log = `stat("/a", {st_mode=S_IFREG|0644, st_size=9000, ...}) = 0
stat("/fifo", {st_mode=S_IFIFO|0644, st_size=0, ...}) = 0
open("/a", O_WRONLY|O_CREAT|O_APPEND, 0644) = 3</a>
write(3</a>, ""..., 5) = 5
write(4</fifo>, ""..., 5) = 5
symlink("a", "/link") = 0
truncate("/link", 7) = 0`;
    expect(follow(log)).toEqual(['exists /a 9000', 'write /a 9000 5', 'truncate /a 7']);
  });

  it.each(['rename', 'link'])('follow a file that a %s brings into the directory', (call) => {
    const log = `creat("/tmp/a", 0644) = 3</tmp/a>
write(3</tmp/a>, ""..., 5000) = 5000
${call}("/tmp/a", "/d/a") = 0
write(3, ""..., 7) = 7`;
    expect(follow(log, { directory: '/d' })).toEqual([
      'exists /d/a 5000',
      'write /d/a 5000 7',
      expect.stringContaining('1 file(s) were written outside'),
    ]);
    expect(() => follow(log, { directory: 'd' })).toThrow(/It writes "\/\w+\/a"/);
  });

  it('tell odd names apart, and from the marks of strace', () => {
    const names = ['/dots...', '/\\376', '/\\377', '/ F_SETLK'];
    const log = names.map(
      (name) => `open("${name}", O_WRONLY|O_CREAT|O_DSYNC, 0644) = 3<${name}>
fcntl(3<${name}>, F_DUPFD, 9) = 9<${name}>
write(9<${name}>, ""..., 5) = 5`,
    );
    expect(follow(log.map((lines) => lines.replaceAll(/^/gm, '7 1700000000.000001 ')).join('\n'))).toEqual(
      names.flatMap((name) => [`create ${name}`, `write ${name} 0 5`, `sync ${name}`]),
    );
  });

  it('are read through colours and no-break spaces, and after a vast first line', () => {
    const start = `execve("/p", ["p"], ["A=${'x'.repeat(70_000)}"]) = 0\n`;
    const write = '\u001b[33mwrite\u001b[0m(3</a>,\u00a0""..., 5)\u00a0=\u00a05\n';
    for (const log of [write, start + write]) expect(follow(log)).toEqual(['write /a 0 5']);
  });

  it('say why nothing reaches the drive', () => {
    const log = 'creat("/a", 0644) = 3\nwrite(3, ""..., 5) = 5\nunlink("/a") = 0';
    expect(() => measure(open(log))).toThrow(/nothing that it writes outlives the page cache/);
  });

  it('leave out pipes, sockets and devices, and count what they cannot show', () => {
    const log = `write(1<pipe:[77]>, ""..., 5) = 5
write(4<TCP:[1.2.3.4:5->6.7.8.9:10]>, ""..., 5) = 5
write(2</dev/null<char 1:3>>, ""..., 5) = 5
read(5</proc/1/stat>, ""..., 5) = 5
mknodat(AT_FDCWD</>, "/fifo", S_IFIFO|0666) = 0
write(6</fifo>, ""..., 5) = 5
mmap(NULL, 4096, PROT_READ|PROT_WRITE, MAP_SHARED, 3</a>, 0) = 0x7f0000000000
mmap(NULL, 4096, PROT_READ, MAP_PRIVATE|MAP_ANONYMOUS, -1, 0) = 0x7f0000000000
io_uring_enter(9<anon_inode:[io_uring]>, 1, 0, 0, NULL, 8) = 1
copy_file_range(7</b>, [10], 3</a>, NULL, 99, 0) = 20`;
    expect(follow(log)).toEqual([
      'read /b 10 20',
      'write /a 0 20',
      expect.stringMatching(/^log: 1 writable mapping.*mmap/),
      expect.stringMatching(/^log: 1 call.*io_uring/),
    ]);
    expect(follow(log, { directory: '/b' })[0]).toBe('read /b 10 20');
    expect(() => follow(log, { directory: '/c' })).toThrow(/no read or write of a file under \/c/);
  });

  it.each([
    ['-ttt', '7 1700000000.900000 ', '7 1700000002.400000 '],
    ['-tt over midnight', '23:59:59.900000 ', '00:00:01.400000 '],
    ['-r', '7      0.000000 ', '7      1.500000 '],
    ['standard error', '[pid     7] 10:00:00.900 [00007f0a] ', '[pid     7] 10:00:02.400 [00007f0a] '],
  ])('read the times of %s', (_, first, second) => {
    const log = `${first}write(3</a>, ""..., 1) = 1\r\n${second}fsync(3</a>) = 0\r\n`;
    const trace = readTrace(gzipSync(log));
    expect([trace.format, trace.hasTimes]).toEqual(['strace', true]);
    expect([...trace.operations()].map(({ timeNs }) => timeNs)).toEqual([0, 1.5e9]);
  });

  it.each([
    ['write(3</a>, ""..., 5', /^log:2: the call to write is cut off/],
    ['pwrite64(3</a>, ""..., 5, 4k0) = 5', /^log:2: argument 4 of pwrite64, "4k0", is not a count/],
    ['write(3</a>, ""..., 5) = 5x', /^log:2: /],
    ['hello', /^log:2: "hello" is not a line of strace's/],
  ])('name the line of %s, or skip it', (line, message) => {
    const log = `write(3</a>, ""..., 5) = 5\n${line}\nfsync(3</a>) = 0\n`;
    expect(() => measure(open(log))).toThrow(message);
    const trace = open(log, { skipBadLines: true });
    expect([measure(trace).files.bytesWritten, trace.skippedLines]).toEqual([5, 1]);
  });

  it.each(['in-place', 'log'])('on a drive, trim what is free but not where old data is, %s', (layout) => {
    const log =
      'creat("/a", 0644) = 3\nwrite(3, ""..., 9000) = 9000\nfsync(3) = 0\npread64(4</old>, ""..., 8192, 40960) = 8192';
    const drive = { seed: 1, pageBytes: 4096, pagesPerBlock: 4, capacityBytes: 2 ** 22, files: { log } };
    const [trim, ...rest] = planWorkload(
      { kind: 'trace', path: 'log', files: { layout, journal: false } },
      drive,
    ).workload;
    expect([trim.op, trim.offsetBytes + trim.lengthBytes]).toEqual(['trim', 2 ** 22]);
    expect(rest.map(({ op, offsetBytes }) => [op, offsetBytes >= trim.offsetBytes])).toEqual([
      ['write', true],
      ['flush', false],
      ['read', false],
    ]);
  });

  it('alone take a file system', () => {
    const log = 'write(3</a>, ""..., 4096) = 4096\n';
    expect([...open(log, { fileSystem: { hints: { a: 4 } } })][0].stream).toBe(4);
    expect(() => open('op,offset,length\nread,0,512\n', { fileSystem: {} })).toThrow(/no use for a file system/);
  });
});
