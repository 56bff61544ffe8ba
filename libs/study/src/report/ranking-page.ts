import { excerpt, markup, type Markup } from '#files';
import { percent } from '../format.js';
import { change } from '../loss.js';
import type { Ranking } from '../model.js';
import { costOf } from '../ranking.js';
import { networkFigure } from './comparison-maps.js';
import { mapLegend, TileMap } from './map.js';
import { page, panels, section, table, whoIsHit } from './page.js';
import { CHANGE_SHADES, shadesLegend } from './shades.js';
import { idleNote, rankingHeadline, rankingRows } from './text.js';

const MAPPED_LINES = 9;

/** One self-contained HTML page of what each rail line's loss would cost. */
export function rankingPage(study: Ranking): string {
  const [head, ...rows] = rankingRows(study);
  const greatest = costOf(study.lines[0]) || 1;
  const withBars = study.lines.map((line, i) => [
    markup`<b>${line.name}</b> ${line.longName !== line.name && markup`<span class="quiet">${excerpt(line.longName)}</span>`}`,
    ...rows[i].slice(1),
    markup`<svg width="160" height="12" aria-hidden="true"><rect width="${Math.max(0, (160 * costOf(line)) / greatest)}" height="12" fill="#b2182b"/></svg>`,
  ]);
  return page('Which rail line would be missed most', study, [
    markup`<p class="lead">${rankingHeadline(study).join(' ')}</p>`,
    table('numbers', [...head, 'Loss to scale'], withBars),
    idleNote(study).map((note) => markup`<p class="quiet">${note}</p>`),
    markup`<p>Each line is closed whole, with nothing done. To see what buses can win back, run the study again with
    <code>--close</code> and the route id.</p>`,
    lossMaps(study),
    networkFigure(study),
  ]);
}

function lossMaps(study: Ranking): Markup {
  const map = new TileMap(study, 350);
  const maps = study.lines.slice(0, MAPPED_LINES).map((line) => {
    const losses = study.tiles.map((tile, i) => change(line.disrupted[i], tile.normal));
    const caption = {
      title: `Without line ${line.name}`,
      note: `${percent(costOf(line), 1)} lost; ${whoIsHit(study, line)} hit`,
    };
    return map.draw(caption, map.tiles(losses, CHANGE_SHADES), map.stations(line.stations));
  });
  return section(
    'Where the losses fall',
    'Each tile against a normal day, for the costliest lines.',
    panels(3, maps),
    shadesLegend('Change in accessibility', CHANGE_SHADES),
    mapLegend('station'),
  );
}
