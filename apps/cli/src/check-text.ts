import { describeRows } from '#files';
import type { InputReport } from '#inputs';
import { describeDates } from '#schedule';
import type { CheckedLine, CheckReport } from './check-report.js';
import { describeRiders } from './check-riders.js';

const KINDS: Record<InputReport['kind'], string> = {
  gtfs: 'Timetable',
  osm: 'OpenStreetMap',
  opportunities: 'Opportunities',
  residents: 'Residents',
  riders: 'Riders',
  demand: 'Demand',
};

const whole = (count: number): string => Math.round(count).toLocaleString('en');
const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const section = (title: string, lines: readonly string[]): string[] => (lines.length > 0 ? [title, ...indented(lines), ''] : []);
/** As a POSIX shell takes it. */
const quoted = (text: string): string => (/^[\w.:/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function describeCounts(counts: Readonly<Record<string, number>>): string {
  const present = Object.entries(counts).filter(([, count]) => count > 0);
  return present.map(([name, count]) => `${name} ${whole(count)}`).join(', ');
}

function describeInput({ kind, name, counts }: CheckReport['inputs'][number], report: CheckReport): string[] {
  const feed = kind === 'gtfs' ? report.feeds.find((feed) => feed.name === name) : undefined;
  const details = [
    describeCounts(counts),
    feed && `routes with trips: ${describeCounts(feed.routesWithTrips)}`,
    feed && `covers ${describeDates(feed)}, in ${feed.timeZone}`,
    kind === 'osm' && report.hasRoadMap ? 'roads for buses' : '',
    kind === 'osm' && report.mapCoverage
      ? `covers ${whole(report.mapCoverage.covered)} of ${whole(report.mapCoverage.total)} bus stops`
      : '',
  ];
  return [`${KINDS[kind]}: ${name}`, ...indented(details.flatMap((line) => line || []))];
}

function describeBranch({ from, to }: CheckedLine['branches'][number], names: ReadonlyMap<string, string>): string {
  if (from === undefined) return 'Not joined to the rest:';
  return to === undefined ? `Branch from ${names.get(from)}:` : `Another way from ${names.get(from)} to ${names.get(to)}:`;
}

function describeLine({ close, name, longName, stations, branches }: CheckedLine): string[] {
  const titles = [...new Set([name, longName])].filter((text) => text && text !== close);
  const names = new Map(stations.map(({ id, name }) => [id, name]));
  const width = stations.reduce((widest, { id }) => Math.max(widest, id.length), 0);
  const row = (id: string): string => `    ${id.padEnd(width)}  ${names.get(id) === id ? '' : names.get(id)}`.trimEnd();
  const onBranches = new Set(branches.flatMap((branch) => branch.stations));
  return [
    `--close ${quoted(close)}   (${[...titles, `${stations.length} stations`].join('; ')})`,
    ...[...names.keys()].filter((id) => !onBranches.has(id)).map(row),
    ...branches.flatMap((branch) => [`  ${describeBranch(branch, names)}`, ...branch.stations.map(row)]),
  ];
}

function describeSharedNames(lines: readonly CheckedLine[]): string[] {
  const names = new Set(lines.filter(({ sharesName }) => sharesName).map(({ name }) => name));
  return [...names].map((name) => `Several routes are called ${name}. To close them together: --close ${quoted(name)}`);
}

function describeExample(lines: readonly CheckedLine[]): string[] {
  const line = lines.find(({ stations }) => stations.length >= 2);
  if (!line) return [];
  const [from, to] = line.stations.slice(line.stations.length > 2 ? 1 : 0);
  return [`To close part of a line, name its ends by id or by name: --close ${quoted(`${line.close}:${from.id}..${to.id}`)}`];
}

/** What needs attention comes first, and the long list of stations last. */
export function describeCheck(report: CheckReport): string[] {
  const { opportunities, railLines, inputs, skipped, repaired } = report;
  return [
    ...section('Warnings', report.warnings),
    ...section('Loaded', [
      ...inputs.flatMap((input) => describeInput(input, report)),
      `Accessibility counts ${opportunities.name}: ${whole(opportunities.total)} in all.`,
    ]),
    ...section('Skipped', skipped.length > 0 ? skipped.map(describeRows) : ['Nothing.']),
    ...section('Mended', repaired.map(describeRows)),
    ...section('Assumed', report.assumptions),
    ...section('Riders', report.riders ? describeRiders(report.riders) : []),
    ...section('Rail lines', [
      ...describeExample(railLines),
      ...describeSharedNames(railLines),
      ...railLines.flatMap(describeLine),
    ]),
  ].slice(0, -1);
}
