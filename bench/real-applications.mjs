// node bench/real-applications.mjs [rocksdb] [sqlite] [postgres] runs the real programs, and prints how far the models are
// from them. It needs Debian's rocksdb-tools, sqlite3, postgresql and strace. TMPDIR=/dev/shm makes it quick.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { database, lsm, measure, Random, readTrace } from '../packages/workload/dist/index.js';

const STRACE = ['-f', '-y', '-ttt', '-s', '0', '-e', 'trace=%file,%desc,%process,sync', '--seccomp-bpf', '-o'];
const TARGET = { capacity: '16GiB' };
const signed = new Intl.NumberFormat('en', { style: 'percent', signDisplay: 'exceptZero', maximumFractionDigits: 1 });
const error = (ours, real) => (Number.isFinite(ours / real) ? signed.format(ours / real - 1) : '-');
const sum = (items, amount) => items.reduce((total, item) => total + amount(item), 0);
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
function head(...names) {
  console.log();
  row(...names);
  row(...names.map(() => '---'));
}

async function inScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), 'flashlab-real-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Each table's level and size, and the puts that had been flushed when it was born and when it died. */
function tablesOfRocksDb(folder, { keys, puts, entrySize, memtable, fileSize, baseLevel, fanout }) {
  const flags = {
    db: folder,
    benchmarks: 'fillrandom,waitforcompaction',
    num: keys,
    writes: puts,
    key_size: 16,
    value_size: entrySize - 16,
    compression_type: 'none',
    write_buffer_size: memtable,
    target_file_size_base: fileSize,
    max_bytes_for_level_base: baseLevel,
    max_bytes_for_level_multiplier: fanout,
    level0_file_num_compaction_trigger: 4,
    // Puts wait while any compaction is due, so that it keeps up however busy the machine is.
    soft_pending_compaction_bytes_limit: 1,
    hard_pending_compaction_bytes_limit: 1,
    seed: 1,
  };
  const args = Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`);
  execFileSync('db_bench', args, { stdio: 'ignore' });
  const lines = readFileSync(join(folder, 'LOG'), 'utf8').matchAll(/EVENT_LOG_v1 (.*\})$/gm);
  const events = Array.from(lines, ([, json]) => JSON.parse(json));
  const levels = new Map(events.filter((each) => 'output_level' in each).map((each) => [each.job, each.output_level]));
  const tables = new Map();
  let now = 0;
  for (const { event, job, num_entries, file_number, file_size } of events) {
    if (event === 'flush_started') now += num_entries;
    if (event === 'table_file_creation')
      tables.set(file_number, { level: levels.get(job) ?? 0, bytes: file_size, born: now });
    if (event === 'table_file_deletion') tables.get(file_number).died = now;
  }
  return [...tables.values()];
}

function tablesOfModel(options) {
  const tables = new Map();
  let now = 0;
  for (const { op, file, lengthBytes, userBytes } of lsm.operations({ ...options, wal: false }, TARGET)) {
    if (!file.endsWith('.sst')) continue;
    if (op === 'write') {
      now += userBytes / options.entrySize;
      tables.set(file, { level: Number(file[1]), bytes: lengthBytes, born: now });
    }
    if (op === 'delete') tables.get(file).died = now;
  }
  return [...tables.values()];
}

/** The mean over the bytes of tables that died. A level in which fewer than 50 did says too little. */
function lifetime(tables, level) {
  const dead = tables.filter((table) => table.level === level && table.died !== undefined);
  if (dead.length < 50) return Number.NaN;
  return sum(dead, ({ bytes, born, died }) => bytes * (died - born)) / sum(dead, ({ bytes }) => bytes);
}

async function rocksdb() {
  const levels = [0, 1, 2, 3, 4];
  const names = ['keys', 'puts', 'entry', 'memtable, file, level 1 (KiB)', 'fanout', 'table bytes a byte put', 'error'];
  head(...names, ...levels.map((level) => `lifetime, L${level}`));
  for (const [keys, puts, entrySize, ...rest] of [
    [100_000, 300_000, 1016, 1024, 1024, 4096, 10],
    [20_000, 300_000, 1016, 1024, 512, 4096, 4],
    [400_000, 1_500_000, 116, 2048, 1024, 8192, 8],
    [30_000, 80_000, 4016, 4096, 2048, 16384, 10],
    [200_000, 400_000, 416, 512, 512, 2048, 5],
    [1_000_000, 200_000, 1016, 1024, 2048, 4096, 10],
    [50_000, 250_000, 1016, 2048, 256, 2048, 3],
    [5000, 150_000, 1016, 1024, 1024, 4096, 10],
    [300_000, 600_000, 1016, 8192, 8192, 32768, 10],
  ]) {
    const [memtable, fileSize, baseLevel] = rest.map((kib) => kib * 1024);
    const options = { keys, puts, entrySize, memtable, fileSize, baseLevel, fanout: rest[3] };
    const [real, ours] = [await inScratch((folder) => tablesOfRocksDb(folder, options)), tablesOfModel(options)];
    const [realBytes, ourBytes] = [real, ours].map((tables) => sum(tables, ({ bytes }) => bytes));
    const settings = [keys, puts, entrySize].map((count) => count.toLocaleString('en'));
    const lifetimes = levels.map((level) => error(lifetime(ours, level), lifetime(real, level)));
    const amplification = (realBytes / puts / entrySize).toFixed(2);
    row(...settings, rest.slice(0, 3).join(', '), rest[3], amplification, error(ourBytes, realBytes), ...lifetimes);
  }
}

/** The real program's log and the model, each through the same file system. */
function compareDatabase(name, log, directory, options) {
  const files = { cache: '1GiB' };
  const trace = readTrace(log, { directory, fileSystem: files });
  const figures = (operations, workload) => {
    const written = { log: 0, data: 0 };
    for (const { op, file, lengthBytes } of operations) {
      if (op === 'write') written[/wal(\/|$)/.test(file) ? 'log' : 'data'] += lengthBytes;
    }
    const { bytesRead, syncs, drive } = measure(workload).files;
    return [written.log, written.data, bytesRead, syncs, drive.bytesWritten];
  };
  const real = figures(trace.operations(), trace);
  const ours = figures(database.operations(options, TARGET), database({ ...options, files }, TARGET));
  const each = (amount) => (amount / options.transactions).toLocaleString('en', { maximumSignificantDigits: 3 });
  row(name, ...real.map((amount, index) => `${each(amount)}, ${error(ours[index], amount)}`));
}

const databaseHead = (name) => head(name, 'log written', 'data written', 'read', 'syncs', 'written to the drive');

async function sqlite() {
  databaseHead('SQLite, for each transaction');
  for (const [tableRows, rowSize, rows, transactions, blockSize] of [
    [200_000, 100, 1, 6000, 4096],
    [20_000, 400, 10, 1500, 8192],
  ]) {
    await inScratch((folder) => {
      const [path, log] = [join(folder, 'app.db'), join(folder, 'log')];
      const load = `pragma page_size=${blockSize}; pragma journal_mode=wal; create table t(id integer primary key, v);
        insert into t select value, randomblob(${rowSize}) from generate_series(1, ${tableRows});`;
      execFileSync('sqlite3', [path, load]);
      const random = new Random(1, 'rows');
      const update = () => `update t set v = randomblob(${rowSize}) where id = ${1 + random.below(tableRows)};`;
      const transaction = () => `begin; ${Array.from({ length: rows }, update).join(' ')} commit;\n`;
      const input = `pragma synchronous=full;\n${Array.from({ length: transactions }, transaction).join('')}`;
      execFileSync('strace', [...STRACE, log, 'sqlite3', path], { input });
      const dataSize = statSync(path).size;
      const checkpoint = 1000 * (blockSize + 24);
      const options = { engine: 'sqlite', dataSize, rowSize, rows, transactions, blockSize, checkpoint };
      compareDatabase(`${rows} row(s) of ${rowSize} B, pages of ${blockSize} B`, log, folder, options);
    });
  }
}

async function postgres() {
  const programs = `/usr/lib/postgresql/${readdirSync('/usr/lib/postgresql').at(-1)}/bin`;
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
  databaseHead('PostgreSQL, for each transaction');
  for (const [scale, rows, transactions, poolMib, logMib, fullPageWrites] of [
    [5, 1, 20_000, 16, 64, true],
    [3, 5, 6000, 128, 32, true],
    [5, 1, 20_000, 16, 64, false],
  ]) {
    await inScratch(async (folder) => {
      const [data, log, script] = ['data', 'log', 'script'].map((name) => join(folder, name));
      if (user.uid) chownSync(folder, user.uid, user.gid);
      const how = { ...user, cwd: folder, env: { PATH: process.env.PATH, PGHOST: folder, PGDATABASE: 'postgres' } };
      const run = (program, ...args) => execFileSync(join(programs, program), args, { ...how, stdio: 'pipe' });
      const settings = {
        listen_addresses: '',
        unix_socket_directories: folder,
        shared_buffers: `${poolMib}MB`,
        max_wal_size: `${logMib}MB`,
        min_wal_size: `${logMib}MB`,
        full_page_writes: fullPageWrites,
        // It starts by the clock, so what it adds would depend on the machine's speed.
        autovacuum: false,
      };
      const server = [join(programs, 'postgres'), '-D', data];
      for (const [key, value] of Object.entries(settings)) server.push('-c', `${key}=${value}`);
      async function serving([program, ...args], work) {
        const ended = once(spawn(program, args, { ...how, stdio: 'ignore' }), 'exit');
        const pid = join(data, 'postmaster.pid');
        while (!existsSync(pid) || !readFileSync(pid, 'utf8').includes('ready')) await sleep(100);
        try {
          return work();
        } finally {
          run('pg_ctl', 'stop', '-D', data, '-t', '600');
          await ended;
        }
      }
      run('initdb', '--wal-segsize=1', '--no-sync', data);
      // With room in each page, an update leaves the index alone, as it does in a table that has been in use.
      const dataSize = await serving(server, () => {
        run('pgbench', '-i', '-s', String(scale), '--fillfactor=90');
        return Number(run('psql', '-Atc', "select pg_relation_size('pgbench_accounts')"));
      });
      const update = `\\set aid random(1, ${100_000 * scale})\nupdate pgbench_accounts set abalance = abalance + 1 where aid = :aid;\n`;
      writeFileSync(script, `begin;\n${update.repeat(rows)}commit;\n`);
      const bench = () => run('pgbench', '-n', '-M', 'prepared', '-f', script, '-t', String(transactions));
      await serving(['strace', ...STRACE, log, ...server], bench);
      const checkpoint = `${Math.floor(logMib / 1.9)}MiB`;
      const options = { dataSize, rows, transactions, bufferPool: `${poolMib}MiB`, checkpoint, fullPageWrites };
      const name = `${rows} row(s), ${Math.round(dataSize / 2 ** 20)} MiB, a pool of ${poolMib} MiB`;
      compareDatabase(fullPageWrites ? name : `${name}, no full pages`, log, data, options);
    });
  }
}

const programs = { rocksdb, sqlite, postgres };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(programs)) await programs[name]();
