import { cpSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Point } from '#geo';
import type { EpochSeconds } from '#time';
import { freePort, scratchDir, TestProcess } from './processes.js';
import { findJava, mavenJar } from './tools.js';

export interface Leg {
  mode: string;
  /** ADDED for a trip that is not in the timetable. */
  realtimeState: string;
  tripId: string;
  /** Every stop from boarding to alighting, the parent station where there is one. */
  stations: string[];
  start: EpochSeconds;
  alerts: string[];
}

export interface OtpInputs {
  /** A zip or a folder. */
  gtfs: string;
  /** With no streets, journeys go from stop to stop. */
  osm?: string;
  /** The first and last day of service to load, as YYYY-MM-DD. */
  dates: [string, string];
  tripUpdatesUrl: string;
  alertsUrl: string;
}

const JOURNEYS = `query ($from: PlanLabeledLocationInput!, $to: PlanLabeledLocationInput!, $at: OffsetDateTime!, $wheelchair: Boolean) {
  planConnection(origin: $from, destination: $to, dateTime: {earliestDeparture: $at}, searchWindow: "PT30M", modes: {transitOnly: true},
    preferences: {accessibility: {wheelchair: {enabled: $wheelchair}}}) {
    edges { node { legs {
      mode transitLeg realtimeState trip { gtfsId } start { scheduledTime } alerts { alertHeaderText(language: "en") }
      from { stop { ...station } } to { stop { ...station } } intermediateStops { ...station }
    } } }
  }
}
fragment station on Stop { gtfsId parentStation { gtfsId } }`;

const DEPARTURES = `query ($stop: String!, $at: Long) {
  stop(id: $stop) { stoptimesWithoutPatterns(startTime: $at, timeRange: 900, omitCanceled: false) { realtimeState } }
}`;

const withoutFeed = (id: string) => id.slice(id.indexOf(':') + 1);

function legOf(leg): Leg {
  const stops = [leg.from.stop, ...leg.intermediateStops, leg.to.stop];
  return {
    mode: leg.mode,
    realtimeState: leg.realtimeState,
    tripId: withoutFeed(leg.trip.gtfsId),
    stations: stops.map((stop) => withoutFeed((stop.parentStation ?? stop).gtfsId)),
    start: Date.parse(leg.start.scheduledTime) / 1000,
    alerts: leg.alerts.map((alert) => alert.alertHeaderText),
  };
}

/** The set-up of docs/reference/publishing.md, with quicker polls and dates that do not depend on today's. */
function writeConfig(folder: string, { gtfs, osm, dates, tripUpdatesUrl, alertsUrl }: OtpInputs) {
  const write = (name: string, config: object) => writeFileSync(join(folder, name), JSON.stringify(config));
  const source = statSync(gtfs).isDirectory() ? 'gtfs' : 'gtfs.zip';
  cpSync(gtfs, join(folder, source), { recursive: true });
  if (osm) cpSync(osm, join(folder, 'roads.osm.pbf'));
  write('build-config.json', {
    transitFeeds: [{ type: 'gtfs', feedId: 'city', source }],
    osm: osm ? [{ source: 'roads.osm.pbf' }] : [],
    transitServiceStart: dates[0],
    transitServiceEnd: dates[1],
  });
  write('otp-config.json', { otpFeatures: { ConsiderPatternsForDirectTransfers: false } });
  write('router-config.json', {
    timetableUpdates: { purgeExpiredData: false },
    updaters: [
      { type: 'stop-time-updater', feedId: 'city', frequency: '1s', url: tripUpdatesUrl },
      { type: 'real-time-alerts', feedId: 'city', frequency: '1s', url: alertsUrl },
    ],
  });
}

/** A function that starts OpenTripPlanner until the test file ends; undefined where it cannot be had. */
export async function findOtp() {
  const java = await findJava(25);
  const jar = java && (await mavenJar('org.opentripplanner:otp-shaded:2.9.0'));
  if (!java || !jar) return undefined;

  return async (inputs: OtpInputs) => {
    const [folder, port] = [scratchDir(), await freePort()];
    writeConfig(folder, inputs);
    const quickStart = ['-Xmx2G', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];
    const address = ['--bindAddress', '127.0.0.1', '--port', String(port)];
    const process = new TestProcess(java, [...quickStart, '-jar', jar, '--build', '--serve', ...address, folder]);
    await process.waitFor(/Grizzly server running/, 600_000);

    const ask = async (query: string, variables: object) => {
      const response = await fetch(`http://127.0.0.1:${port}/otp/gtfs/v1`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ query, variables }),
      });
      const { data, errors } = await response.json();
      if (errors) throw new Error(`OpenTripPlanner refused the query: ${JSON.stringify(errors)}`);
      return data;
    };
    const place = (where: Point | string) => ({
      location:
        typeof where === 'string'
          ? { stopLocation: { stopLocationId: `city:${where}` } }
          : { coordinate: { latitude: where.lat, longitude: where.lon } },
    });
    /** The journeys between points or stop ids that leave within half an hour, each as its rides. */
    const journeys = async (
      from: Point | string,
      to: Point | string,
      time: EpochSeconds,
      { wheelchair = false } = {},
    ): Promise<Leg[][]> => {
      const data = await ask(JOURNEYS, { from: place(from), to: place(to), at: new Date(time * 1000).toISOString(), wheelchair });
      return data.planConnection.edges.map(({ node }) => node.legs.filter((leg) => leg.transitLeg).map(legOf));
    };
    /** The state of each trip on a stop's departure board for a quarter of an hour, sorted. */
    const departures = async (stop: string, at: EpochSeconds): Promise<string[]> =>
      (await ask(DEPARTURES, { stop: `city:${stop}`, at })).stop.stoptimesWithoutPatterns
        .map((call) => call.realtimeState)
        .sort();
    return { process, journeys, departures };
  };
}
