import { basename } from 'node:path';
import { describeRows, InputError, listZip, MissingColumn, openTable, ReadLog, type Content, type Table } from '#files';
import type { Timetable } from '#schedule';
import type { Riders } from '../model.js';
import { readBoardAlight } from './board-alight.js';
import { COUNTER_COLUMNS, readCounts } from './count-table.js';
import { ORIGIN_COLUMNS, readJourneys } from './journey-table.js';

const BOARD_ALIGHT = 'board_alight.txt';

export const isZip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === 'PK\x03\x04';

/** A workbook is a zip too, and is left for the table reader to refuse. */
async function contentOf(file: string, bytes: Buffer): Promise<[label: string, content: Content]> {
  if (!isZip(bytes)) return [file, bytes];
  const files = await listZip(file, bytes);
  const table =
    files.find(({ path }) => basename(path).toLowerCase() === BOARD_ALIGHT) ?? (files.length === 1 ? files[0] : undefined);
  if (table) return [table.label, table.read()];
  if (files.some(({ path }) => path.endsWith('.xml'))) return [file, bytes];
  throw new InputError(`${file} is a zip with no ${BOARD_ALIGHT}. Give a GTFS-ride feed, or one table.`);
}

async function open(file: string, content: Content, log: ReadLog): Promise<Table> {
  try {
    return await openTable(file, content, { required: [[...ORIGIN_COLUMNS, ...COUNTER_COLUMNS]], log });
  } catch (error) {
    if (!(error instanceof MissingColumn)) throw error;
    const found = error.message.slice(error.message.lastIndexOf('Its columns are'));
    const needed = 'Journeys need from_stop_id and to_stop_id, or from_lat and the like. Counts need stop_id, station or line.';
    throw new InputError(`${file} is no table of riders. ${needed} ${found}`);
  }
}

function readerOf(table: Table): (table: Table, name: string, timetable: Timetable) => Promise<Riders> {
  const has = (...names: string[]): boolean => table.findColumn(...names) !== undefined;
  if (has('trip_id') && has('stop_id') && has('boardings')) return readBoardAlight;
  if (has('ridership_start_date')) {
    throw new InputError(
      `${table.file} holds totals over ranges of dates, which are not read. Give ${BOARD_ALIGHT}, or riders by the day.`,
    );
  }
  // Beside a station or a line, a bare "from" is a time.
  const origins = has(...COUNTER_COLUMNS) ? ORIGIN_COLUMNS.filter((title) => title !== 'from') : ORIGIN_COLUMNS;
  return has(...origins) ? readJourneys : readCounts;
}

/** Reads journeys, counts or GTFS-ride, whichever the columns show it to be. `file` names it in messages. */
export async function readRiders(file: string, bytes: Buffer, timetable: Timetable, log = new ReadLog()): Promise<Riders> {
  const [label, content] = await contentOf(file, bytes);
  const table = await open(label, content, log);
  try {
    if (table.header.length === 0) throw new InputError(`${label} is empty.`);
    const riders = await readerOf(table)(table, basename(file), timetable);
    if ((riders.kind === 'journeys' ? riders.riders : riders.counts).length > 0) return riders;
  } finally {
    await table.close();
  }
  const skipped = log.skipped.find((rows) => rows.file === label);
  throw new InputError(skipped ? `No row gives riders. ${describeRows(skipped)}.` : `${label} has no rows.`);
}
