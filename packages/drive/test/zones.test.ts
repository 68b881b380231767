import { Workload } from '@flashlab/workload';
import { describe, expect, it } from 'vitest';
import { createDrive, createZonedDrive, simulate } from '../src/index.js';

const [KIB, MIB] = [2 ** 10, 2 ** 20];
const ftl = { scheme: 'zoned', zoneSize: '1MiB', zoneCapacity: '768KiB' };
const SMALL = { device: { preset: 'small', logicalSize: '6MiB' }, ftl, precondition: 'none' };
/** Programs of 48 KiB, gathered from 4 KiB units. */
const WORD_LINES = {
  device: { channels: 2, pageSize: '16KiB', pagesPerWordLine: 3, pagesPerBlock: 12, logicalSize: '6MiB' },
  ftl: { ...ftl, mappingUnit: '4KiB' },
  precondition: 'none',
};
const ZN540 = { device: { preset: 'zn540', scale: 0.016 } };
const refusals = ({ host }) => Object.fromEntries(Object.entries(host.errors).filter(([, count]) => count > 0));

async function play(scenario, steps) {
  const log = [];
  const drive = await createDrive(
    { host: { queueDepth: 1 }, workload: 'zones', ...scenario },
    { onRequest: (record) => log.push(record) },
  );
  const requests = steps.map(([op, offsetBytes = 0, lengthBytes = 0]) => ({ op, offsetBytes, lengthBytes }));
  return { ...drive.run(Workload.from(requests)), log };
}

describe('a zoned scenario', () => {
  it('counts a refused command as an error, and not as bytes', async () => {
    const steps = [
      ['write', 0, 4096],
      ['write', 0, 8192],
      ['append', 0, 4096],
      ['close', MIB],
      ['reset', 0],
    ];
    const result = await play(SMALL, steps);
    expect(refusals(result)).toEqual({ zoneInvalidWrite: 1, invalidZoneStateTransition: 1 });
    expect(result.host).toMatchObject({ writes: 3, appends: 1, sectorsWritten: 16, zoneResets: 1, zoneCloses: 0 });
    expect(result.waf).toBe(1);
    // Command 1, transfer 30, program 200; and an erase of 2 ms on each die, side by side.
    expect(result.log.map(({ latencyNs }) => latencyNs / 1000)).toEqual([231, 0, 231, 0, 2001]);
    expect(result.log[2]).toMatchObject({ op: 'append', status: 'success', landedBytes: 4096 });
    expect(result.time.throughput.writeBytesPerSecond).toBeCloseTo(8192 / 2463e-6, 0);
    expect(result.warnings.join()).toMatch(/refused 2 command/);
  });

  it('takes commands in the order of their issue, however long each takes to decode', async () => {
    const device = { ...SMALL.device, firmware: { append: { delay: '1ms' } } };
    const steps = [
      ['append', 0, 4096],
      ['write', 4096, 4096],
      ['finish', 0],
    ];
    expect(refusals(await play({ ...SMALL, device, host: { queueDepth: 8 } }, steps))).toEqual({});
  });

  it('reads from the buffer until the program ends, and makes a flush wait and pad', async () => {
    const steps = [['write', 0, 52 * KIB], ['read', 0, 52 * KIB], ['flush'], ['read', 0, 4096]];
    const { log, flash } = await play(WORD_LINES, steps);
    // Each die loads three pages, and programs once.
    expect(log.map(({ latencyNs }) => latencyNs / 1000)).toEqual([0, 0, 1 + 3 * 30 + 200, 1 + 25 + 7.5]);
    expect(flash).toMatchObject({ programs: 6, reads: 1 });
  });

  it.each([1, 2])('writes a zone on %i die(s) at the speed of those dies', async (zoneDies) => {
    const workload = { kind: 'zones', volume: '768KiB' };
    const { time } = await simulate({ ...SMALL, ftl: { ...ftl, zoneDies }, workload });
    expect(time.throughput.iops).toBeCloseTo(zoneDies / 231e-6, 0);
  });

  it('pads programs early when more zones are open than the buffer can gather', async () => {
    const scenario = { ...WORD_LINES, ftl: { ...WORD_LINES.ftl, maxOpenZones: 1 }, writeBuffer: '96KiB', verify: true };
    const result = await simulate({ ...scenario, workload: { kind: 'zones', openZones: 8, volume: '1x' } });
    expect([refusals(result), result.zones.states.full]).toEqual([{}, 8]);
    expect(result.wafParts.flushPadding).toBeGreaterThan(1.1);
    // At worst, each 4 KiB takes a program of 48.
    expect(result.wafParts.flushPadding).toBeLessThan(12);
  });

  it('resets filled zones first, and lets a later flow read only what was written', async () => {
    const filled = await simulate({ ...SMALL, precondition: 'fill', workload: { kind: 'zones', volume: '2x' } });
    expect([filled.host.zoneResets, filled.waf, refusals(filled)]).toEqual([16, 1, {}]);
    const flows = [
      { workload: { kind: 'zones', volume: '1MiB' } },
      { afterPrevious: true, workload: { kind: 'zones', op: 'read', requests: 500 } },
    ];
    expect((await simulate({ ...SMALL, flows })).flash.reads).toBe(500);
  });

  it("makes the resets and finishes that fio's log leaves out", async () => {
    const writes = [0, 512, 1024, 0].map((kib, at) => `z write ${kib * KIB} ${at === 1 ? 128 * KIB : 512 * KIB}`);
    const files = { 'a.iolog': new TextEncoder().encode(`fio version 2 iolog\nz add\nz open\n${writes.join('\n')}\n`) };
    const scenario = { ...SMALL, ftl: { ...ftl, maxActiveZones: 1 }, workload: { kind: 'trace', path: 'a.iolog' } };
    const result = await simulate(scenario, { files });
    expect([result.host.zoneResets, result.host.zoneFinishes, refusals(result)]).toEqual([1, 2, {}]);
  });

  it.each([
    ['unbuffered', { ...SMALL, prefetch: 'adaptive' }],
    [
      'word lines',
      { ...WORD_LINES, faults: { powerCutEvery: 150, badBlocks: 1, grownBadBlocks: 2, failureEvery: 99 } },
    ],
    ['protected', { ...WORD_LINES, writeBuffer: { powerProtected: true }, faults: { powerCutEvery: 150 } }],
  ])('returns what was written, and its latencies add up: %s', async (name, scenario) => {
    const mixed = { readRatio: 0.4, order: 'random', requestSize: { min: 512, max: '64KiB' }, finishAt: 0.9 };
    const workload = { kind: 'zones', op: name === 'word lines' ? 'append' : 'write', openZones: 3, ...mixed };
    let leastNs = 0;
    const result = await simulate(
      { ...scenario, verify: true, workload: { ...workload, requests: 1500 } },
      { onRequest: ({ otherNs }) => (leastNs = Math.min(leastNs, otherNs)) },
    );
    expect([refusals(result), leastNs]).toEqual([{}, 0]);
    expect(result.verified.readsChecked).toBeGreaterThan(500);
    if (scenario.faults) expect(result.faults.powerCuts).toBeGreaterThan(7);
  });

  it('gives the same figures from its resolved scenario, at any scale', async () => {
    const workload = { kind: 'zones', op: 'append', requestSize: '128KiB', requests: 400 };
    const result = await simulate({ device: { preset: 'zn540', scale: 0.001 }, precondition: 'none', workload });
    expect(result.zones).toMatchObject({ count: 14, sizeBytes: 128 * MIB, capacityBytes: (1077 * MIB) / 16 });
    expect((await simulate(result.scenario)).time).toEqual(result.time);
  });

  it.each([
    [{ ...SMALL, workload: 'uniform' }, /uniform writes anywhere/],
    [{ device: 'small', workload: 'zones' }, /needs a zoned drive/],
    [{ device: 'small', workload: { kind: 'zones', op: 'append', zoneSize: '1MiB' } }, /only a zoned drive takes/],
    [{ ...SMALL, workload: { kind: 'zones', zoneSize: '2MiB' } }, /the drive's zones are 1 MiB/],
    [{ ...SMALL, ftl: { scheme: 'zoned', zoneSize: '1GiB' } }, /no room for a zone/],
  ])('explains %j', async (scenario, message) => {
    await expect(simulate(scenario)).rejects.toThrow(message);
  });
});

describe("a host of one's own, on the ZN540", () => {
  const timed = (drive, command) => {
    let completion;
    drive.submit(command, (done) => (completion = done));
    drive.advance();
    return completion;
  };

  it('hears where each of many appends landed', async () => {
    const drive = await createZonedDrive(ZN540);
    const landed = [];
    for (let each = 0; each < 3; each++) {
      drive.submit({ op: 'append', offsetBytes: drive.zoneBytes, lengthBytes: 4096 }, (done) => landed.push(done));
    }
    drive.advance();
    expect(landed.map(({ landedBytes }) => landedBytes - 2048 * MIB)).toEqual([0, 4096, 8192]);
    expect(timed(drive, { op: 'close' }).status).toBe('invalidZoneStateTransition');
    await expect(createZonedDrive({ device: 'small' })).rejects.toThrow(/page has no zones/);
  });

  it('waits as long for resets and finishes as was measured', async () => {
    const drive = await createZonedDrive(ZN540);
    const msOf = (op, mib) => {
      timed(drive, { op: 'reset' });
      timed(drive, { op: 'write', lengthBytes: mib * MIB });
      return timed(drive, { op }).latencyNs / 1e6;
    };
    expect([0, 1077 / 4, 1077].map((mib) => msOf('reset', mib).toFixed(1))).toEqual(['1.6', '7.9', '15.8']);
    expect(msOf('finish', 0)).toBeLessThan(0.02);
    expect(Math.abs(msOf('finish', 1) / 907 - 1)).toBeLessThan(0.07);
  });
});
