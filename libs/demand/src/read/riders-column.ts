import { columnKey, excerpt, type Column, type Row, type Table } from '#files';

const NAMES = [
  'riders',
  'passengers',
  'journeys',
  'boardings',
  'entries',
  'ridership',
  'trips',
  'demand',
  'count',
  'flow',
  'ons',
];
const IN_TITLE = /rider|passenger|journey|boarding|entries|entrad|validation|voyageur|montee|einsteiger|fahrgast/;
/** More than any city has in a year. */
const MOST_RIDERS = 1e10;

/** A column with one of the usual names, or else the first whose title holds such a word, as `weekday_entries` does. */
export function ridersColumn(table: Table): number {
  const exact = table.findColumn(...NAMES);
  if (exact !== undefined) return exact;
  const likely = table.header.filter((title) => IN_TITLE.test(columnKey(title)));
  if (likely.length > 1) table.log.assume(`${table.file} has several columns of riders: "${excerpt(likely[0])}" was read.`);
  return table.getColumn(...likely.slice(0, 1), ...NAMES);
}

/** A row with no usable figure is skipped. */
export function ridersIn(row: Row, column: number): number | undefined {
  const riders = row.number(column);
  return riders >= 0 && riders <= MOST_RIDERS ? riders : void row.skip('the riders are no number of 0 or more', row.text(column));
}

/** Whether any of the first rows has a value in the column. A blank cell is then a slip, and not a way to say "all". */
export function isFilled(table: Table, column: Column): boolean {
  return column !== undefined && table.sample.some((cells) => cells[column]?.trim());
}
