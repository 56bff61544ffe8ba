import { Markup, markup, type MarkupContent } from '#files';
import { formatLocal } from '#time';
import { count, number, percent } from '../format.js';
import { HIT_SHARE } from '../loss.js';
import type { Comparison, Loss, Ranking } from '../model.js';

const STYLE = new Markup(`
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 1120px; margin: 0 auto; padding: 32px 24px }
h1 { font-size: 1.9em; line-height: 1.2; margin: 0 0 4px; overflow-wrap: anywhere }
h2 { font-size: 1.25em; margin: 40px 0 4px; padding-top: 16px; border-top: 1px solid #d5d9de; break-after: avoid }
h3 { font-size: 1em; margin: 16px 0 4px; break-after: avoid }
p, ul { max-width: 50em; margin: 6px 0 12px }
.lead { font-size: 1.15em }
.quiet, .legend, figcaption span { color: #525a64 }
.panels { display: grid; grid-template-columns: repeat(var(--columns), minmax(0, 1fr)); gap: 16px 20px }
figure { margin: 0; break-inside: avoid }
figcaption { font-weight: 600; margin-bottom: 4px }
figcaption span { display: block; font-weight: 400; font-size: 0.87em }
figure > svg { display: block; width: 100%; height: auto }
svg text { font-size: 12px; fill: #3c434b }
svg.map { background: #f3f4f5 }
.legend { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 14px; margin: 8px 0; font-size: 0.87em; break-inside: avoid }
.legend svg { vertical-align: middle; margin-right: 5px }
.table { overflow-x: auto; margin: 12px 0 }
table { border-collapse: collapse; width: 100%; font-size: 0.93em; font-variant-numeric: tabular-nums }
th, td { padding: 5px 10px; border-bottom: 1px solid #e3e6e9; text-align: right; vertical-align: top }
thead th { border-bottom: 2px solid #1b1f24; vertical-align: bottom }
tbody th { font-weight: 500 }
.numbers tbody th { white-space: nowrap }
.numbers tbody th span { white-space: normal }
tr { break-inside: avoid }
tr > :first-child, .words th, .words td { text-align: left }
.holds { color: #005a8f }
.fails { color: #a33f00 }
@media screen and (max-width: 720px) { .panels { grid-template-columns: minmax(0, 1fr) } }
@media print { body { font-size: 11px; padding: 0 } section { break-inside: avoid } h2 { margin-top: 20px } th, td { padding: 3px 4px } }
@page { margin: 14mm }
`);

/** The policy lets the page load and run nothing, whatever the names in a feed hold. */
export function page(title: string, study: Comparison | Ranking, body: MarkupContent): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body><main>
<h1>${title}</h1>
<p class="quiet">${study.name} · ${measuredTime(study)} · ${count(study.tiles.length, 'tile')} of ${number(study.tileMetres)} m</p>
${body}
${notes(study)}
</main></body>
</html>
`.text;
}

function measuredTime({ measured, timeZone }: Comparison | Ranking): string {
  return `${formatLocal(measured.from, timeZone, 'cccc d LLLL yyyy, HH:mm')} to ${formatLocal(measured.until, timeZone, 'HH:mm')}`;
}

function notes({ opportunityName, warnings }: Comparison | Ranking): Markup {
  return section(
    'How to read this',
    `A tile’s accessibility is the sum, over the other tiles, of their ${opportunityName} divided by the hours it takes to get there
    on foot and by public transport. A tile is “hit” when it lacks ${percent(HIT_SHARE)} or more of its normal accessibility.`,
    warnings.length > 0 && markup`<h3>What was assumed</h3><ul>${warnings.map((warning) => markup`<li>${warning}</li>`)}</ul>`,
    markup`<p class="quiet">Made by Stopgap; study.json holds the numbers. Accessibility is measured as in Guo, Araldo and
    El Yacoubi (2025), <cite>Restoring accessibility during urban rail disruptions via bus network redesign</cite>, hal-04777472.</p>`,
  );
}

/** Speaks of people where residents are known. */
export function whoIsHit(study: Comparison | Ranking, loss: Loss): string {
  return study.hasResidents ? count(loss.residentsHit, 'person', 'people') : count(loss.tilesHit, 'tile');
}

export function section(title: string, introduction: MarkupContent, ...body: MarkupContent[]): Markup {
  return markup`<section><h2>${title}</h2><p>${introduction}</p>${body}</section>\n`;
}

export function panels(columns: number, figures: MarkupContent): Markup {
  return markup`<div class="panels" style="--columns: ${columns}">${figures}</div>`;
}

export interface Caption {
  readonly title: string;
  readonly note?: string;
}

export function figure(
  { title, note }: Caption,
  kind: 'map' | 'chart',
  [width, height]: [number, number],
  drawing: MarkupContent,
): Markup {
  return markup`<figure><figcaption>${title}${note && markup`<span>${note}</span>`}</figcaption>
<svg class="${kind}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">${drawing}</svg></figure>\n`;
}

/** Each sample is drawn in a box of 26 by 14. */
export function legend(title: string, keys: readonly (readonly [sample: Markup, label: string])[]): Markup {
  const items = keys.map(
    ([sample, label]) => markup`<span><svg width="26" height="14" aria-hidden="true">${sample}</svg>${label}</span>`,
  );
  return markup`<div class="legend">${title && markup`<b>${title}</b>`}${items}</div>`;
}

export function table(kind: 'numbers' | 'words', head: readonly string[], rows: readonly (readonly MarkupContent[])[]): Markup {
  const body = rows.map(
    ([first, ...rest]) => markup`<tr><th scope="row">${first}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="table" tabindex="0"><table class="${kind}">
<thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${body}</tbody></table></div>`;
}
