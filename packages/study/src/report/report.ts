import type { RunResult } from '@flashlab/drive';
import type { CloneCheck } from '../clone/check.js';
import { clonePage } from '../clone/page.js';
import type { Reproduction } from '../reproduce/study.js';
import type { Comparison } from '../sweep/compare.js';
import type { SweepResult } from '../sweep/sweep.js';
import { type Chart, svgOf } from './charts.js';
import { type Drawing, pageHtml } from './html.js';
import type { Page } from './page.js';
import { runPage } from './run-page.js';
import { comparisonPage, reproductionPage, sweepPage } from './study-pages.js';

export type Reportable = RunResult | SweepResult | Comparison | Reproduction | CloneCheck;

const PAGES = {
  run: runPage,
  compare: comparisonPage,
  sweep: sweepPage,
  reproduce: reproductionPage,
  clone: clonePage,
};
export const REPORTABLE_KINDS = Object.keys(PAGES);

const pageOf = (document: Reportable): Page => PAGES[document.kind](document as never);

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

export async function reportCharts(document: Reportable): Promise<Drawing[]> {
  return [...(await draw(pageOf(document))).values()];
}

export async function reportHtml(document: Reportable): Promise<string> {
  const page = pageOf(document);
  return pageHtml(page, await draw(page));
}
