import { LIMITS, MissingColumn } from '#files';
import { listAt, SHAPE_UNITS_PER_DEGREE, type FeedData } from '../data.js';
import { groupRows, IntList, Labels, ListsBuilder } from './columns.js';
import type { FeedTables } from './feed-tables.js';
import { parseCount, refusePast } from './fields.js';
import { isPosition } from './stops.js';

export async function readShapes(tables: FeedTables): Promise<Pick<FeedData, 'shapeIds' | 'shapes'>> {
  const required = ['shape_id', 'shape_pt_lat', 'shape_pt_lon', 'shape_pt_sequence'];
  const table = await tables.find('shapes.txt', ...required).catch((error: unknown) => {
    if (!(error instanceof MissingColumn)) throw error;
    tables.log.assume(`${error.message} Lines are drawn from stop to stop.`);
    return undefined;
  });
  const [id, latColumn, lonColumn, sequenceColumn] = required.map((name) => table?.findColumn(name));
  const ids = new Labels();
  const [owners, sequences, lats, lons] = Array.from({ length: 4 }, () => new IntList());
  await table?.forEach((row) => {
    const [lat, lon, sequence] = [row.degrees(latColumn), row.degrees(lonColumn), parseCount(row.text(sequenceColumn))];
    if (!isPosition({ lat, lon })) return row.skip('no usable position', row.text(id));
    if (Number.isNaN(sequence)) return row.skip('shape_pt_sequence is not a whole number', row.text(sequenceColumn));
    owners.push(ids.positionOf(row.text(id)));
    sequences.push(sequence);
    lats.push(Math.round(lat * SHAPE_UNITS_PER_DEGREE));
    lons.push(Math.round(lon * SHAPE_UNITS_PER_DEGREE));
    refusePast(LIMITS.feedRows, owners.length, table.file, 'rows');
    refusePast(LIMITS.feedIds, ids.texts.length, table.file, 'shapes');
  });
  const rowsByShape = groupRows(owners, ids.texts.length, sequences);
  const shapes = new ListsBuilder();
  for (let shape = 0; shape < ids.texts.length; shape++) {
    const values: number[] = [];
    for (const row of listAt(rowsByShape, shape)) values.push(lats.values[row], lons.values[row]);
    shapes.add(values);
  }
  return { shapeIds: ids.texts, shapes: shapes.finish() };
}
