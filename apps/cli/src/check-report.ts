import { orderLanguageWarnings } from '#dispatch';
import { InputError, type RowCount } from '#files';
import { busStops, cachedResult, skipNotice, type InputReport, type Network } from '#inputs';
import type { RailBranch, RailLine } from '#outages';
import { languageWarnings } from '#publishing';
import { describeDates, feedsOutOfDate, lineKey, type Feed, type Mode } from '#schedule';
import type { NetworkSettings } from '#settings';
import type { EpochSeconds } from '#time';
import { checkRiders, type CheckedRiders } from './check-riders.js';

export interface CheckedLine {
  /** The line as --close takes it. */
  readonly close: string;
  readonly feed: string;
  readonly name: string;
  readonly longName: string;
  readonly stations: readonly { readonly id: string; readonly name: string }[];
  readonly branches: readonly RailBranch[];
  /** Whether the line has other routes too, which its name closes along with this one. */
  readonly sharesName: boolean;
}

/** Of the stops that buses serve. */
interface MapCoverage {
  readonly covered: number;
  readonly total: number;
}

/** What `check --json` prints. */
export interface CheckReport {
  readonly version: 1;
  readonly network: string;
  readonly feeds: readonly (Feed & { readonly routesWithTrips: Record<Mode, number> })[];
  readonly inputs: readonly Pick<InputReport, 'kind' | 'name' | 'counts'>[];
  readonly opportunities: { readonly name: string; readonly total: number };
  readonly hasRoadMap: boolean;
  /** Where a map is given. */
  readonly mapCoverage?: MapCoverage;
  readonly skipped: readonly RowCount[];
  readonly repaired: readonly RowCount[];
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
  /** Left out where they cannot be loaded, which a warning then explains. */
  readonly riders?: CheckedRiders;
  readonly railLines: readonly CheckedLine[];
}

/** A map that misses more of the bus stops than this was cut too small, or is of another place. */
const MOST_UNMAPPED = 0.1;

/** Inferring a city's track takes longer than reading its cached timetable, so it is cached too. */
async function linesOf(network: Network, cacheDir: string | undefined): Promise<CheckedLine[]> {
  const make = async (): Promise<RailLine[]> => (await import('#outages')).railLines(network.timetable);
  const lines = await cachedResult(network, { library: 'outages', name: 'rail lines', make }, cacheDir);
  return lines.map(({ route, stations, branches }) => {
    const { id, feed, name, longName } = route;
    const others = lines.map((line) => line.route).filter((other) => other.index !== route.index);
    const sharesName = others.some((other) => lineKey(other) === lineKey(route));
    const needsFeed = others.some((other) => other.id === id) || (sharesName && id === name);
    const close = needsFeed ? `${feed}/${id}` : id;
    return { close, feed, name, longName, stations: stations.map(({ id, name }) => ({ id, name })), branches, sharesName };
  });
}

function mapCoverageOf({ timetable, roads, reports }: Network): MapCoverage | undefined {
  if (!reports.some(({ kind }) => kind === 'osm')) return undefined;
  const stops = busStops(timetable);
  return { covered: stops.filter((stop) => roads.covers(stop)).length, total: stops.length };
}

function mapWarnings(coverage: MapCoverage | undefined): string[] {
  if (!coverage || coverage.total - coverage.covered <= MOST_UNMAPPED * coverage.total) return [];
  const [covered, total] = [coverage.covered, coverage.total].map((count) => count.toLocaleString('en'));
  const advice = coverage.covered === 0 ? 'Is it of another place?' : 'Give a wider extract.';
  return [`The map covers ${covered} of ${total} bus stops, and buses are routed to the rest in straight lines. ${advice}`];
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

async function ridersOrWarning(...request: Parameters<typeof checkRiders>): Promise<Pick<CheckReport, 'riders' | 'warnings'>> {
  try {
    const riders = await checkRiders(...request);
    return { riders, warnings: riders.warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { warnings: [`The riders could not be loaded on the whole network. ${error.message}`] };
  }
}

export async function checkReport(
  network: Network,
  { planning, publishing }: Pick<NetworkSettings, 'planning' | 'publishing'>,
  now: EpochSeconds,
  cacheDir?: string,
): Promise<CheckReport> {
  const { timetable, reports } = network;
  const running = timetable.routes.filter((route) => timetable.patternsOf(route.index).length > 0);
  const feeds = timetable.feeds.map((feed) => {
    const count = (mode: Mode): number => running.filter((route) => route.feed === feed.name && route.mode === mode).length;
    return { ...feed, routesWithTrips: { rail: count('rail'), bus: count('bus'), other: count('other') } };
  });
  const isDrawn = planning.method === 'paper' && !network.demand;
  const demand = isDrawn
    ? ['No demand was given, so for the paper’s method the riders at each closed station are a seeded random draw.']
    : [];
  const { riders, warnings } = await ridersOrWarning(network, planning, now, cacheDir);
  const mapCoverage = mapCoverageOf(network);
  return {
    version: 1,
    network: network.id,
    feeds,
    inputs: reports.map(({ kind, name, counts }) => ({ kind, name, counts })),
    opportunities: { name: network.opportunityName, total: network.places.reduce((sum, place) => sum + place.opportunities, 0) },
    hasRoadMap: network.hasRoadMap,
    mapCoverage,
    skipped: reports.flatMap((report) => report.skipped),
    repaired: reports.flatMap((report) => report.repaired),
    assumptions: [...network.assumptions.filter((sentence) => !reports.map(skipNotice).includes(sentence)), ...demand],
    warnings: [
      ...warningsOf(network, feeds, now),
      ...mapWarnings(mapCoverage),
      ...languageWarnings(timetable, publishing.riderAlerts),
      ...orderLanguageWarnings(timetable),
      ...warnings,
    ],
    riders,
    railLines: await linesOf(network, cacheDir),
  };
}
