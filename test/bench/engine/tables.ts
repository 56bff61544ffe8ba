import type { Figures } from './subject.js';

type Row = [label: string, show: (figures: Figures) => string | undefined];

const rounded = (value: number, digits = 3): string => value.toLocaleString('en', { maximumSignificantDigits: digits });
const duration = (milliseconds: number): string =>
  milliseconds < 1000 ? `${rounded(milliseconds)} ms` : `${rounded(milliseconds / 1000)} s`;

function row(label: string, name: string, show: (value: number, full: number) => string = duration): Row {
  return [label, (figures) => (figures[name] === undefined ? undefined : show(figures[name], figures.full ?? NaN))];
}

/** A time, and how it stands to another figure. */
function against(label: string, name: string, other: string, ratio: (time: number, other: number) => string): Row {
  return [
    label,
    ({ [name]: time, [other]: base }) =>
      time === undefined ? undefined : duration(time) + (base === undefined ? '' : ` (${ratio(time, base)})`),
  ];
}

const megabytes = (value: number): string => `${rounded(value)} MB`;
const asFast = (time: number, other: number): string => `${rounded(other / time, 2)}× as fast`;
const ofRelease = (time: number, release: number): string => `${rounded(time / release)}× the release`;
const count = (value: number): string => rounded(value, 9);
const timesFull = (time: number, full: number): string => `${duration(time)} (${rounded(time / full)}×)`;

const TABLES: Record<string, Row[]> = {
  Size: [row('Tiles', 'tiles', count), row('Stops', 'stops', count), row('Lines', 'lines', count), row('Edges', 'edges', count)],
  'Start and answer': [
    row('First load', 'firstLoad'),
    row('Load from the cache', 'cachedLoad'),
    row('Prepare the normal network', 'prepare'),
    against('Alert to first plan in the feed', 'firstPlan', 'releaseFirstPlan', ofRelease),
    against('Alert to final plan in the feed', 'finalPlan', 'releaseFinalPlan', ofRelease),
    row('Peak memory', 'peakMegabytes', megabytes),
    row('The release: first plan', 'releaseFirstPlan'),
    row('The release: final plan', 'releaseFinalPlan'),
    row('The release: peak memory', 'releaseMegabytes', megabytes),
  ],
  Loading: [
    row('Riders', 'riders', count),
    row('Parties', 'parties', count),
    row('Make the parties', 'demand'),
    against('A normal day, the first time, with set-up', 'firstLoading', 'referee', asFast),
    against('A normal day', 'loading', 'referee', asFast),
    row('The same by the referee', 'referee'),
    row('The outage, with no plan', 'disruptedLoading'),
    row('Peak memory', 'loadingMegabytes', megabytes),
  ],
  'Ten times the riders': [
    row('Load a normal day, on ten times the room', 'crowdLoading'),
    row('Load a normal day, on the same room', 'overfullLoading'),
    row('Peak memory of loading', 'crowdMegabytes', megabytes),
    row('Alert to first plan, on the same room', 'crowdFirstPlan'),
    row('Alert to final plan, on the same room', 'crowdFinalPlan'),
    row('Peak memory of planning', 'crowdPlanningMegabytes', megabytes),
  ],
  'Full evaluation': [
    row('Stopgap', 'full'),
    row('SciPy', 'scipy', timesFull),
    row('NetworKit', 'networkit', timesFull),
    row('Largest relative difference in a tile', 'difference', (share) => share.toExponential(0)),
  ],
  'Other work': [row('Build the walk tables', 'walkTables'), row('Measure the timetable, 8 departures', 'timetable')],
};

/** Markdown, with a column for each network. A row that no network has a figure for is left out. */
export function tables(columns: readonly { name: string; figures: Figures }[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  return Object.entries(TABLES)
    .flatMap(([title, rows]) => {
      const body = rows
        .filter(([, show]) => columns.some(({ figures }) => show(figures) !== undefined))
        .map(([label, show]) => line([label, ...columns.map(({ figures }) => show(figures) ?? '–')]));
      const head = [line([title, ...columns.map(({ name }) => name)]), line(['---', ...columns.map(() => '---:')])];
      return body.length > 0 ? [[...head, ...body].join('\n')] : [];
    })
    .join('\n\n');
}
