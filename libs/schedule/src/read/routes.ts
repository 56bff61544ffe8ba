import type { RouteData } from '../data.js';
import type { Mode } from '../model.js';
import type { Agencies } from './agency.js';
import type { FeedTables } from './feed-tables.js';
import { parseCount, RowsById } from './fields.js';

/** Ranges of `route_type`: the basic types, then the extended ones. */
const MODES: readonly [from: number, to: number, mode: Mode][] = [
  [0, 2, 'rail'],
  [3, 3, 'bus'],
  [5, 5, 'rail'],
  [7, 7, 'rail'],
  [11, 11, 'bus'],
  [12, 12, 'rail'],
  [100, 199, 'rail'],
  [200, 299, 'bus'],
  [300, 699, 'rail'],
  [700, 800, 'bus'],
  [900, 999, 'rail'],
  [1400, 1499, 'rail'],
];

export const modeOf = (type: number): Mode => MODES.find(([from, to]) => from <= type && type <= to)?.[2] ?? 'other';

export async function readRoutes(tables: FeedTables, agencies: Agencies): Promise<RowsById<RouteData>> {
  const table = await tables.get('routes.txt', 'route_id', 'route_type');
  const [idColumn, typeColumn, agency, shortName, longNameColumn, colourColumn] = [
    'route_id',
    'route_type',
    'agency_id',
    'route_short_name',
    'route_long_name',
    'route_color',
  ].map((name) => table.findColumn(name));
  const routes = new RowsById<RouteData>(table.file, 'route_id');
  await table.forEach((row) => {
    const [id, longName, type] = [row.text(idColumn), row.text(longNameColumn), parseCount(row.text(typeColumn))];
    if (Number.isNaN(type)) return row.skip('route_type is not a number', row.text(typeColumn));
    const colour = /^#?([0-9a-f]{6})$/i.exec(row.text(colourColumn))?.[1];
    if (!colour && row.text(colourColumn)) row.repair('route_color is no colour, and was ignored', row.text(colourColumn));
    const name = row.text(shortName) || longName || id;
    const agencyId = row.text(agency) || agencies.defaultId;
    // A feed's only agency may go without an id, whatever its routes call it.
    const agencyName = agencies.names.get(agencyId) ?? agencies.names.get('');
    routes.add(row, { id, agencyId, agencyName, name, longName, type, mode: modeOf(type), colour });
  });
  if (routes.items.length === 0) throw tables.unusable('has no usable route in routes.txt');
  return routes;
}
