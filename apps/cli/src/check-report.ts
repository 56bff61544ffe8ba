import { describeRows, type RowCount } from '#files';
import { cachedResult, skipNotice, type InputReport, type Network } from '#network';
import type { RailLine } from '#outages';
import { describeDates, feedsOutOfDate, type Feed, type Mode } from '#schedule';
import type { EpochSeconds } from '#time';

interface CheckedLine {
  /** The line as --close takes it. */
  readonly close: string;
  readonly feed: string;
  readonly name: string;
  readonly longName: string;
  readonly stations: readonly { readonly id: string; readonly name: string }[];
}

/** What `check --json` prints. */
export interface CheckReport {
  readonly version: 1;
  readonly network: string;
  readonly feeds: readonly (Feed & { readonly routesWithTrips: Record<Mode, number> })[];
  readonly inputs: readonly Pick<InputReport, 'kind' | 'name' | 'counts'>[];
  readonly opportunities: { readonly name: string; readonly total: number };
  readonly hasRoadMap: boolean;
  readonly skipped: readonly RowCount[];
  readonly repaired: readonly RowCount[];
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
  readonly railLines: readonly CheckedLine[];
}

/** Inferring a city's track takes longer than reading its cached timetable, so it is cached too. */
async function linesOf(network: Network, cacheDir: string | undefined): Promise<CheckedLine[]> {
  const make = async (): Promise<RailLine[]> => (await import('#outages')).railLines(network.timetable);
  const lines = await cachedResult(network, { library: 'outages', name: 'rail lines', make }, cacheDir);
  return lines.map(({ route: { id, feed, name, longName }, stations }) => ({
    close: lines.filter(({ route }) => route.id === id).length > 1 ? `${feed}/${id}` : id,
    feed,
    name,
    longName,
    stations: stations.map(({ id, name }) => ({ id, name })),
  }));
}

function warningsOf({ timetable }: Network, feeds: CheckReport['feeds'], now: EpochSeconds): string[] {
  const lacks = (mode: Mode): boolean => feeds.every((feed) => feed.routesWithTrips[mode] === 0);
  const zones = new Set(feeds.map((feed) => feed.timeZone));
  return [
    ...feedsOutOfDate(timetable, { from: now, until: now + 1 }).map(
      (feed) =>
        `${feed.name} does not cover today. Give --at a date that it covers (${describeDates(feed)}), or fetch a current feed.`,
    ),
    ...(lacks('rail') ? ['No rail route has trips, so there is nothing to close. Add the rail feed with another --gtfs.'] : []),
    ...(lacks('bus') ? ['No bus route has trips, so there is no line to extend. Add the bus feed with another --gtfs.'] : []),
    ...(zones.size > 1 ? [`The feeds have different time zones. Times are read and shown in ${timetable.timeZone}.`] : []),
  ];
}

export async function checkReport(network: Network, now: EpochSeconds, cacheDir?: string): Promise<CheckReport> {
  const { timetable, reports } = network;
  const running = timetable.routes.filter((route) => timetable.patternsOf(route.index).length > 0);
  const feeds = timetable.feeds.map((feed) => {
    const count = (mode: Mode): number => running.filter((route) => route.feed === feed.name && route.mode === mode).length;
    return { ...feed, routesWithTrips: { rail: count('rail'), bus: count('bus'), other: count('other') } };
  });
  const demand = network.demand ? [] : ['No demand was given, so the riders at each closed station are a seeded random draw.'];
  return {
    version: 1,
    network: network.id,
    feeds,
    inputs: reports.map(({ kind, name, counts }) => ({ kind, name, counts })),
    opportunities: { name: network.opportunityName, total: network.places.reduce((sum, place) => sum + place.opportunities, 0) },
    hasRoadMap: network.hasRoadMap,
    skipped: reports.flatMap((report) => report.skipped),
    repaired: reports.flatMap((report) => report.repaired),
    assumptions: [...network.assumptions.filter((sentence) => !reports.map(skipNotice).includes(sentence)), ...demand],
    warnings: warningsOf(network, feeds, now),
    railLines: await linesOf(network, cacheDir),
  };
}

const KINDS: Record<InputReport['kind'], string> = {
  gtfs: 'Timetable',
  osm: 'OpenStreetMap',
  opportunities: 'Opportunities',
  residents: 'Residents',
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
  ];
  return [`${KINDS[kind]}: ${name}`, ...indented(details.flatMap((line) => line || []))];
}

function describeLine({ close, name, longName, stations }: CheckedLine): string[] {
  const names = [...new Set([name, longName])].filter((text) => text && text !== close);
  const width = stations.reduce((widest, { id }) => Math.max(widest, id.length), 0);
  return [
    `--close ${quoted(close)}   (${[...names, `${stations.length} stations`].join('; ')})`,
    ...stations.map(({ id, name }) => `    ${id.padEnd(width)}  ${name === id ? '' : name}`.trimEnd()),
  ];
}

function describeExample(lines: readonly CheckedLine[]): string[] {
  const line = lines.find(({ stations }) => stations.length >= 2);
  if (!line) return [];
  const [from, to] = line.stations.slice(line.stations.length > 2 ? 1 : 0);
  return [`To close part of a line, name its ends by id or by name: --close ${quoted(`${line.close}:${from.id}..${to.id}`)}`];
}

/** The rail lines come first, because their list is long and what needs attention must not scroll away. */
export function describeCheck(report: CheckReport): string[] {
  const { opportunities, railLines, inputs, skipped, repaired } = report;
  return [
    ...section('Rail lines', [...railLines.flatMap(describeLine), ...describeExample(railLines)]),
    ...section('Loaded', [
      ...inputs.flatMap((input) => describeInput(input, report)),
      `Accessibility counts ${opportunities.name}: ${whole(opportunities.total)} in all.`,
    ]),
    ...section('Skipped', skipped.length > 0 ? skipped.map(describeRows) : ['Nothing.']),
    ...section('Mended', repaired.map(describeRows)),
    ...section('Assumed', report.assumptions),
    ...section('Warnings', report.warnings),
  ].slice(0, -1);
}
