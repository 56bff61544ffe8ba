import type { StationReport } from '#events';
import type { NetworkMap, TileView } from '../../src/views.js';
import { field } from '../dialogs/dialog.js';
import { element, note, section, table, type Content } from '../dom.js';
import { number, percent } from '../format.js';
import { fullName } from '../lines.js';
import { lossOf, recoveryOf } from '../map/scales.js';
import { shownPlan, showsRecovery, state, update } from '../state.js';
import { pick } from './pick.js';

const AREAS_LISTED = 10;

function stationRow({ station, stop, walkMetres = 0, lines }: StationReport): Content[] {
  return [
    pick(station.name, { kind: 'station', feed: station.feed, id: station.id }),
    stop ? `${number(walkMetres)} m` : element('span', { class: 'warning' }, 'No bus'),
    element('span', { class: 'wrapping' }, [...new Set(lines.map(({ name }) => name))].join(', ')),
  ];
}

function areaRow(tile: TileView): Content[] {
  const name = tile.near ? `Near ${tile.near}` : `${tile.lat.toFixed(3)}, ${tile.lon.toFixed(3)}`;
  const left = showsRecovery() ? percent(recoveryOf(tile) - lossOf(tile)) : '';
  return [pick(name, { kind: 'tile', lat: tile.lat, lon: tile.lon }), percent(-lossOf(tile)), left];
}

function linePicker({ rail, buses }: NetworkMap): HTMLElement {
  const lines = [...rail, ...buses];
  const group = (label: string, members: typeof lines): Content => {
    const options = members.map((line) => element('option', {}, fullName(line)));
    return element('optgroup', { label }, options);
  };
  const picker = element(
    'select',
    { 'data-key': 'line' },
    element('option', {}, 'Choose a line'),
    group('Rail', rail),
    group('Bus', buses),
  );
  picker.addEventListener('change', () => {
    const line = picker.selectedIndex > 0 ? lines[picker.selectedIndex - 1] : undefined;
    update({ selection: line && { kind: 'line', feed: line.feed, routeId: line.routeId } });
  });
  return field('Show and explain a line', picker);
}

/** What the map shows, as lists. */
export function placesPanel(): Content {
  const stations = shownPlan()?.stations ?? [];
  const hardestHit = state.tiles
    .filter((tile) => lossOf(tile) > 0)
    .sort((a, b) => lossOf(b) - lossOf(a))
    .slice(0, AREAS_LISTED);
  return [
    stations.length > 0 && section('Closed stations', table(['Station', 'Walk', 'Buses there'], stations.map(stationRow))),
    hardestHit.length > 0 &&
      section('Hardest-hit areas', table(['Area', 'Reach with no plan', 'With this plan'], hardestHit.map(areaRow))),
    section(
      'Anything else',
      state.map && linePicker(state.map),
      note('On the map, the arrow keys move, + and − zoom, and Enter explains the area under the cross.'),
    ),
  ];
}
