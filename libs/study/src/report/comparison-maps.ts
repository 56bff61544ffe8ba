import polyline from '@mapbox/polyline';
import type { Method } from '#events';
import type { Markup } from '#files';
import { extraBusesText, METHOD_NAMES, percent } from '../format.js';
import { change, trialOf } from '../loss.js';
import type { Comparison, Course, Ranking } from '../model.js';
import { mapLegend, TileMap } from './map.js';
import { panels, section, whoIsHit } from './page.js';
import { CHANGE_SHADES, levelShades, shadesLegend } from './shades.js';

/** The fleet of the second row of maps, unless the user names one: with no extra bus there is no replacement bus to see. */
const SHOWN_FLEET = 10;

export function networkFigure(study: Comparison | Ranking): Markup {
  const map = new TileMap(study, 520);
  const normal = study.tiles.map((tile) => tile.normal);
  const shades = levelShades(normal);
  const courses = (kind: Course['kind']): Markup =>
    map.lines(
      kind,
      study.courses.filter((course) => course.kind === kind).map((course) => course.points),
    );
  const blank = map.tiles(normal, { limits: [], colours: ['#fff'], labels: [] });
  const closed = study.kind === 'comparison' && map.stations(study.closedStations);
  return section(
    'The network on a normal day',
    'The lines that run at this time, and what they put within reach of each tile.',
    panels(2, [
      map.draw({ title: 'Lines' }, blank, courses('bus'), courses('rail'), closed),
      map.draw({ title: 'Accessibility' }, map.tiles(normal, shades), courses('rail'), closed),
    ]),
    closed ? mapLegend('bus', 'rail', 'station') : mapLegend('bus', 'rail'),
    shadesLegend(`Accessibility (${study.opportunityName} per hour of travel)`, shades),
  );
}

export function recoveryFigure(study: Comparison): Markup {
  const map = new TileMap(study, 350);
  const closed = map.stations(study.closedStations);
  const recovery = (method: Method, extraBuses: number): Markup => {
    const { planned, measures, outcome, loss } = trialOf(study, method, extraBuses);
    const gains = study.tiles.map((tile, i) => change(planned[i], tile.disrupted));
    const ways = measures
      .flatMap(({ paths }) => paths.slice(0, 1))
      .map((path) => polyline.decode(path).map(([lat, lon]) => ({ lat, lon })));
    const caption = {
      title: `${METHOD_NAMES[method]}, ${extraBusesText(extraBuses)}`,
      note: `${percent(outcome.restored)} restored; ${whoIsHit(study, loss)} still hit`,
    };
    return map.draw(caption, map.tiles(gains, CHANGE_SHADES), map.lines('added', ways), closed);
  };
  const losses = study.tiles.map((tile) => change(tile.disrupted, tile.normal));
  const note = `${percent(1 - study.loss.shareOfNormal, 1)} lost; ${whoIsHit(study, study.loss)} hit`;
  const fleet = study.featured.extraBuses || SHOWN_FLEET;
  return section(
    'What is lost, and what is won back',
    'The first map sets the closure against a normal day. The others set each plan against doing nothing.',
    panels(3, [
      map.draw({ title: 'The closure', note }, map.tiles(losses, CHANGE_SHADES), closed),
      recovery('paper', 0),
      recovery('search', 0),
      recovery('replacement', fleet),
      recovery('paper', fleet),
      recovery('search', fleet),
    ]),
    shadesLegend('Change in accessibility', CHANGE_SHADES),
    mapLegend('added', 'station'),
  );
}
