import { execFileSync, execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { bin, file, flashlab, flashlabJson, hasProgram, root, scratch } from './cli.js';

const hasChromium = hasProgram('chromium');
if (!hasChromium) console.warn('chromium is not installed, so the playground is not opened in a browser');

const NAME = '<img src=x onerror="window.hacked=1">';

beforeAll(() => expect(flashlab(['playground', '-o', 'page.html']).status).toBe(0));

it('carries the licences of the libraries in it', () => {
  expect(readFileSync(file('page.html'), 'utf8')).toMatch(/\npreact [\d.]+ \(MIT\)\n[^<]*Permission is hereby granted/);
});

describe.skipIf(!hasChromium)('in Chromium', () => {
  let browser;
  let page;
  /** Errors, and anything that the page tries to load. */
  const events = [];

  beforeAll(async () => {
    const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath });
    page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
    page.setDefaultTimeout(120_000);
    page.on('request', (request) => /^(file|blob|data):/.test(request.url()) || events.push(request.url()));
    page.on('pageerror', (error) => events.push(error));
    page.on('console', (message) => events.push(message.text()));
    await page.goto(pathToFileURL(file('page.html')).href);
    await settled();
  });
  afterEach(async () => {
    expect(events.splice(0)).toEqual([]);
    expect(await page.evaluate(() => [document.images.length, window.hacked])).toEqual([0, undefined]);
  });
  afterAll(() => browser?.close());

  const part = (selector) => page.locator(`.part:not([hidden]) ${selector}`);
  const settled = async () => {
    await part('.stage').waitFor();
    await part('[data-status=running]').waitFor({ state: 'detached' });
  };
  const press = (name) => page.getByRole('button', { name, exact: true }).click().then(settled);
  const choose = (name, label) => page.getByRole('combobox', { name, exact: true }).selectOption(label).then(settled);
  const open = (button, path) => page.getByLabel(button).setInputFiles(path).then(settled);
  /** Copies and erases so far, of each scheme. */
  const totals = () =>
    part('.totals').evaluateAll((lists) =>
      lists.map((list) => [...list.querySelectorAll('dd')].slice(0, 2).map((dd) => Number(dd.textContent))),
    );
  const fitsNarrowScreen = async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.setViewportSize({ width: 1280, height: 800 });
  };

  describe('Learn', () => {
    it('steps forwards and back by keyboard, with the rule and its cost', async () => {
      const board = part('.board').first();
      await page.keyboard.press('End');
      // One program and one erase.
      expect(await board.textContent()).toMatch(/This step: 2.2 ms.*Switch merge/);
      await page.keyboard.press('ArrowLeft');
      expect(await part('[data-name=step]').textContent()).toBe('Step 11 of 12: write page 22');
      expect(await board.locator('.page.written').allTextContents()).toEqual(['22']);
      expect(await board.locator('.page.invalid').count()).toBe(11);
    });

    // The counts are those of the slides' figures, worked by hand.
    it.each([
      [
        'A switch merge',
        [
          [0, 1],
          [12 * 11, 12],
        ],
      ],
      ['A partial merge', [[5, 1]]],
      ['A full merge', [[12, 2]]],
      [
        'BAST thrashes over many blocks',
        [
          [28, 10],
          [11 * 3, 11],
        ],
      ],
      ['BAST on one hot block', [[8, 5]]],
      [
        'Three streams: FAST and SBFAST',
        [
          [21, 2],
          [0, 0],
        ],
      ],
      ['SBFAST: reclaiming the random log', [[121, 11]]],
    ])('"%s" ends with copies and erases %j', async (title, expected) => {
      await choose('Example', title);
      await page.getByRole('button', { name: 'End' }).click();
      expect(await totals()).toEqual(expected);
    });

    it('fits a narrow screen', fitsNarrowScreen);

    it('takes typed and clicked requests, and its command gives the same counts', async () => {
      await choose('Example', 'Garbage collection: greedy and FIFO');
      await page.getByRole('textbox', { name: 'Requests' }).fill('0-2, t9 r1 5 13 8');
      await page.getByRole('button', { name: 'write page 0' }).focus();
      for (const key of ['ArrowDown', 'ArrowRight', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
      await settled();
      expect(await part('[data-name=step]').textContent()).toBe('Step 7 of 7: write page 6');
      const [, shown] = await totals();
      const command = await part('pre').last().textContent();
      execSync(`${command.replace('flashlab', `"${process.execPath}" "${bin}"`)} -o lesson.json`, { cwd: scratch });
      const { ftl, flash } = JSON.parse(readFileSync(file('lesson.json'), 'utf8'));
      expect(shown).toEqual([ftl.copies, flash.erases]);
      expect(ftl.copies).toBeGreaterThan(0);
    });

    it('names a bad request, as text', async () => {
      await page.getByRole('textbox', { name: 'Requests' }).fill('1 <img/src=x>');
      expect(await part('[role=alert]').textContent()).toContain('"<img/src=x>" is none of');
    });

    it("replays a saved fuzz case of the user's own FTL, up to its failure", async () => {
      const source = readFileSync(join(root, 'examples/my-ftl.js'), 'utf8');
      const forgetful = file('forgetful.mjs', source.replace(/^ {2}trim\(page\) \{/m, '$& return;'));
      expect(flashlab(['fuzz', '--ftl', forgetful, '--jobs', '1', '-o', `${NAME}.json`]).status).toBe(1);
      const { found, operations } = JSON.parse(readFileSync(file(`${NAME}.json`), 'utf8'));
      await open('Open a fuzz case', file(`${NAME}.json`));
      expect(await part('[role=alert]').textContent()).toContain(`${NAME}.json: is a case of the FTL in`);
      await open('Open your FTL', forgetful);
      expect(await part('[data-name=verdict]').textContent()).toContain(found.invariant);
      expect(await part('.request').count()).toBe(operations.length);
    });

    it('shows the end of a long case', async () => {
      const stored = JSON.parse(readFileSync(join(root, 'test/stored/v1/case.json'), 'utf8'));
      const operations = [{ op: 'repeat', times: 700, operations: stored.operations }];
      await open('Open a fuzz case', file('long.json', JSON.stringify({ ...stored, operations })));
      expect(await part('[data-name=step]').textContent()).toMatch(/^After 900 steps/);
      await press('End');
      expect(await part('[data-name=step]').textContent()).toBe('Step 1,400 of 1,400: trim page 0');
    });

    it.each([
      ['a zoned drive', { ftl: { scheme: 'zoned' } }],
      ['too many pages', { drive: { blocksPerDie: 5000 } }],
    ])('names the command for a case with %s', async (title, change) => {
      const stored = JSON.parse(readFileSync(join(root, 'test/stored/v1/case.json'), 'utf8'));
      const drive = { ...stored.drive, ...change.drive };
      await open('Open a fuzz case', file(`${title}.json`, JSON.stringify({ ...stored, ...change, drive })));
      expect(await part('[role=alert]').textContent()).toContain(`flashlab fuzz --replay './${title}.json'`);
    });

    it('opens a case of the first release', async () => {
      await open('Open a fuzz case', join(root, 'test/stored/v1/case.json'));
      expect(await part('[data-name=verdict]').textContent()).toContain('The case passes');
    });
  });

  describe('Explore', () => {
    const headline = async (name) => Number((await part(`[data-name^="${name}"]`).textContent()).replace(/,/g, ''));
    const saved = async (button, name) => {
      const [download] = await Promise.all([page.waitForEvent('download'), press(button)]);
      await download.saveAs(file(name));
      return name;
    };
    const isAsByCommand = async () => {
      const result = JSON.parse(readFileSync(file(await saved('Save the result', 'result.json')), 'utf8'));
      expect(result).toEqual(flashlabJson(['run', await saved('Save the scenario', 'scenario.yaml')]));
      return result;
    };

    it('follows a slider, by keyboard, to the result that the command gives', async () => {
      await page.getByRole('link', { name: 'Explore' }).click();
      await part('.headlines').waitFor();
      await choose('Requests', '20,000');
      await page.getByRole('slider', { name: 'Spare' }).press('End');
      await settled();
      // Greedy's WAF under uniform writes, with half the flash spare, is 1.24 in theory.
      expect(await headline('Write amplification')).toBeCloseTo(1.24, 1);
      await page.getByRole('slider', { name: 'Skew' }).press('PageUp');
      await settled();
      expect((await isAsByCommand()).scenario.workload.kind).toBe('zipf');
    });

    it('fits a narrow screen', fitsNarrowScreen);

    it('stops a long run, and goes on with the next', async () => {
      await page.getByRole('combobox', { name: 'Requests' }).selectOption('20,000,000');
      await part('progress[value]').waitFor();
      await press('Stop');
      expect(await part('[role=status]').textContent()).toMatch(/^Stopped/);
      await choose('Requests', '20,000');
      expect(await part('[role=status]').textContent()).toMatch(/^20,000 requests/);
    });

    it('offers every scheme on a drive with planes', async () => {
      await choose('FTL', 'DFTL');
      await page.getByRole('combobox', { name: 'Drive', exact: true }).selectOption('micron-7450');
      expect(await page.getByRole('combobox', { name: 'FTL', exact: true }).locator('option').count()).toBe(7);
      expect(await part('pre').textContent()).toContain('scheme: dftl');
      await choose('Drive', 'small');
      await choose('FTL', 'Page mapping');
    });

    it('replays a dropped trace as the command does', async () => {
      const bytes = gzipSync(flashlab(['gen', 'zipf', '--requests', '3000', '--capacity', '16MiB']).stdout);
      const name = `${NAME}.csv.gz`;
      file(name, bytes);
      await page.evaluate(
        ([name, bytes]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
          document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
        },
        [name, [...bytes]],
      );
      await settled();
      expect((await isAsByCommand()).host.writes).toBe(3000);
    });
  });
});
