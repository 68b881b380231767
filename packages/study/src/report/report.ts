import { calibrationPage } from './calibration-page.js';
import { type Chart, svgOf } from './charts.js';
import { clonePage } from './clone-page.js';
import { type Drawing, pageHtml } from './html.js';
import type { Page } from './page.js';
import { checkResult, type Reportable } from './result.js';
import { runPage } from './run-page.js';
import { comparisonPage, reproductionPage, sweepPage } from './study-pages.js';

export interface Report {
  /** One page that needs no other file and no network. */
  html: string;
  /** Its charts, each with a name for its file. */
  charts: Drawing[];
}

const PAGES = {
  run: runPage,
  compare: comparisonPage,
  sweep: sweepPage,
  reproduce: reproductionPage,
  clone: clonePage,
  calibration: calibrationPage,
};

async function draw({ sections }: Page): Promise<Map<Chart, Drawing>> {
  const drawings = new Map<Chart, Drawing>();
  const names = new Set<string>();
  for (const chart of sections.flatMap(({ charts = [] }) => charts)) {
    const stem =
      chart.title
        .toLowerCase()
        .match(/[a-z\d]+/g)
        ?.join('-')
        .slice(0, 100) ?? 'chart';
    let name = `${stem}.svg`;
    for (let copy = 2; names.has(name); copy++) name = `${stem}-${copy}.svg`;
    names.add(name);
    drawings.set(chart, { name, svg: await svgOf(chart) });
  }
  return drawings;
}

export async function report(result: Reportable): Promise<Report> {
  checkResult(result, 'the result');
  const page = PAGES[result.kind](result as never);
  const drawings = await draw(page);
  return { html: pageHtml(page, drawings), charts: [...drawings.values()] };
}
