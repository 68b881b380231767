import { isNumeric, type Table } from '../text/table.js';
import type { Chart } from './charts.js';
import type { Page, Section } from './page.js';

export interface Drawing {
  /** A file name. */
  name: string;
  svg: string;
}

const MAX_ROWS = 2000;
const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; margin: 0 auto; padding: 16px; max-width: 1320px; overflow-wrap: anywhere }
h1 { font-size: 1.5em } h2 { font-size: 1.15em; margin-top: 1.8em; border-bottom: 1px solid #d8dde4 }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px } dt { font-weight: 600; white-space: pre } dd { margin: 0 }
.scroll, pre { overflow-x: auto } table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: 4px 10px; border-bottom: 1px solid #e4e8ed; text-align: left; vertical-align: top }
.number { text-align: right; white-space: nowrap } .warning { background: #fff6dd; border-left: 3px solid #d99a00; padding: 4px 10px }
.matches { color: #16713a } .same-trend { color: #8a6100 } .differs, .failed { color: #b3261e }
.matches, .same-trend, .differs { font-weight: 600; white-space: nowrap }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(400px, 100%), 1fr)); gap: 20px; margin: 16px 0 }
figure { margin: 0 } svg { max-width: 100%; height: auto } figcaption { font-size: .8em } summary { cursor: pointer; margin: 8px 0 }
@media (max-width: 600px) { dl { display: block } dd { margin-bottom: 6px }
  .prose thead { display: none } .prose tr { display: block; border-bottom: 1px solid #d8dde4; padding: 6px 0 }
  .prose td { display: block; border: 0; padding: 0 } .prose td::before { content: attr(data-name) ": "; color: #5b6675; font-weight: 400 } }`;

const escaped = (text: unknown): string =>
  String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const tag = (name: string, text: unknown, kind: string = ''): string =>
  `<${name}${kind && ` class="${kind}"`}>${escaped(text)}</${name}>`;

function tableHtml({ head, rows }: Table): string {
  const prose = rows.some((row) => row.some((cell) => String(cell).length > 60));
  const kinds = head.map((_, column) => (!prose && rows.every((row) => isNumeric(row[column])) ? 'number' : ''));
  const kindOf = (cell: string, column: number): string =>
    /^(matches|same trend|differs|failed)$/.test(cell) ? cell.replace(' ', '-') : kinds[column];
  const cellHtml = (cell: string, column: number): string =>
    `<td class="${kindOf(cell, column)}" data-name="${escaped(head[column])}">${escaped(cell)}</td>`;
  const body = rows.slice(0, MAX_ROWS).map((row) => `<tr>${row.map(cellHtml).join('')}</tr>`);
  const more =
    rows.length > MAX_ROWS ? tag('p', `The first ${MAX_ROWS} of ${rows.length} rows. The CSV and JSON have all.`) : '';
  return `<div class="scroll"><table class="${prose ? 'prose' : ''}"><thead><tr>${head.map((name, column) => tag('th', name, kinds[column])).join('')}</tr></thead><tbody>${body.join('\n')}</tbody></table></div>${more}`;
}

function figureHtml(chart: Chart, { name, svg }: Drawing): string {
  const link = `<a download="${name}" href="data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}">Save as SVG</a>`;
  return `<figure aria-label="${escaped(chart.title)}">${svg}<figcaption>${link}</figcaption></figure>`;
}

function sectionHtml(
  { heading, text = [], warnings = [], facts, table, charts = [], details }: Section,
  drawings: Map<Chart, Drawing>,
): string {
  return [
    heading && tag('h2', heading),
    ...text.map((paragraph) => tag('p', paragraph)),
    facts && `<dl>${facts.map(([name, value]) => tag('dt', name) + tag('dd', value)).join('')}</dl>`,
    table && tableHtml(table),
    ...warnings.map((sentence) => tag('p', sentence, 'warning')),
    charts.length > 0 &&
      `<div class="charts">${charts.map((chart) => figureHtml(chart, drawings.get(chart) as Drawing)).join('\n')}</div>`,
    details &&
      `<details>${tag('summary', details.summary)}${details.table ? tableHtml(details.table) : ''}${details.code ? tag('pre', details.code) : ''}</details>`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** One file with no script, which may load nothing. */
export function pageHtml({ title, sections }: Page, drawings: Map<Chart, Drawing>): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
${tag('title', title)}
<style>${STYLE}</style>
</head>
<body>
${tag('h1', title)}
${sections.map((section) => sectionHtml(section, drawings)).join('\n')}
</body>
</html>
`;
}
