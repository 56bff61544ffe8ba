import { alert, type AlertFields, type SelectorText } from '#testing/alerts';
import { near, network } from '#testing/timetable';
import { detect, summaryOf } from '../support.js';

const names = {
  A: 'Airport',
  B: 'Bridge',
  C: 'Centre',
  D: 'Docks',
  E: 'Eastgate',
  F: 'Ferry Road-Pier',
  N: 'Northside',
  O: 'Orchard',
};
export const town = await network(
  `rail R every 10: A 0, B 4, C 8, D 12, E 16, F 20
   rail R every 30: A 0, B 4, C 8, N 12, O 16
   tram T every 10: P 0, D 4, Q 8
   700  1 every 10: X 0, Y 6`,
  { N: near('C', 2000), O: near('C', 4000), P: near('D', 2000, 'south'), Q: near('D', 2000) },
  { names, parentStations: true },
);

/** The outages of one alert, or why it is ignored. */
export function read(selectors: SelectorText[], fields: AlertFields = {}, settings: object = {}, timetable = town): string {
  const { outages, ignored } = detect(timetable, [alert(selectors, fields)], settings);
  return [...outages.map(summaryOf), ...ignored.map(({ reason }) => reason)].join('; ');
}
