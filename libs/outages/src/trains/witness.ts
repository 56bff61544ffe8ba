import { groupsOf } from '#collections';
import type { Outage } from '#events';
import type { AlertFeed } from '#realtime';
import { lineKey, runKey, type Route, type ScheduledRun, type Timetable } from '#schedule';
import type { AlertSettings } from '#settings';
import { HOUR, MINUTE, overlaps, type EpochSeconds } from '#time';
import { outageOf } from '../detect/describe.js';
import { feedsOf } from '../detect/detect.js';
import { cutAt, passedThrough } from '../detect/readings.js';
import { HELD } from '../detect/trust.js';
import type { Report } from '../life/hearing.js';
import { openOutages, sourceOf, type Ledger } from '../life/ledger.js';
import { asConfirmed } from '../life/proposals.js';
import { windowsOf } from '../periods.js';
import { railChanges } from '../rail-change.js';
import { railRoutes } from '../rail-lines.js';
import type { Station } from '../stations.js';
import { trackOf, type Track } from '../track.js';
import { findStretches, type Call, type Stretch } from './gaps.js';
import { TrainReports } from './reports.js';

export type WitnessSettings = Pick<AlertSettings, 'feed' | 'fewestLostTrains' | 'shortestGapMinutes' | 'holdCancellations'>;

const LOOK_BACK = 2 * HOUR;
const LOOK_AHEAD = 24 * HOUR;
/** How long an agency may go on passing on a cancellation that we have taken back. */
const ECHO_LIFE = 5 * MINUTE;
/** This many trains with live times, due at each of its stations this soon, speak against a proposal. */
const CONTRADICTING = { trains: 2, within: 20 * MINUTE };

/** Reads outages from one source of the agency's trip updates. It needs no alert and no language. */
export class TrainWitness {
  private readonly reports: TrainReports;

  /** Throws an InputError where the settings name a GTFS feed that the timetable lacks. */
  constructor(
    private readonly timetable: Timetable,
    private readonly settings: WitnessSettings,
  ) {
    this.reports = new TrainReports(timetable, feedsOf(timetable, settings.feed));
  }

  /** All that the source's trains now show, in the form in which the ledger hears a full feed. */
  hear(message: AlertFeed, ledger: Ledger, source: string, now: EpochSeconds): Pick<Report, 'feed' | 'outages' | 'contradicted'> {
    const { timetable, reports } = this;
    let ours: Set<string> | undefined;
    reports.hear(message, (run) => (ours ??= this.changedByUs(ledger, now)).has(runKey(run)), now);
    const losing = new Set(
      [...reports.trains.values()].filter(({ lost }) => lost.length > 0).map(({ run }) => run.pattern.route),
    );
    const lines = groupsOf(railRoutes(timetable), lineKey).filter((routes) => routes.some(({ index }) => losing.has(index)));
    const before = sourceOf(ledger, source).outages.map(asConfirmed);
    const proposals = ledger.sources
      .flatMap(({ outages }) => outages)
      .filter(({ proposed, alertIds }) => proposed && alertIds.length > 0);
    return {
      feed: {
        complete: true,
        timestamp: message.complete ? message.timestamp : undefined,
        alerts: [],
        deletedIds: [],
        unreadable: [],
        otherEntities: 0,
      },
      outages: lines.flatMap((routes) => this.outagesOn(routes, before, now)),
      contradicted: proposals.filter((outage) => this.isRunning(asConfirmed(outage), now)).map(({ proposed }) => proposed!.id),
    };
  }

  private changedByUs(ledger: Ledger, now: EpochSeconds): Set<string> {
    const outages = [...openOutages(ledger), ...ledger.ended.filter(({ endedAt }) => endedAt > now - ECHO_LIFE)];
    return new Set(
      railChanges(this.timetable, outages, { from: now - LOOK_BACK, until: now + LOOK_AHEAD }).map(({ run }) => runKey(run)),
    );
  }

  private outagesOn(routes: readonly Route[], before: readonly Outage[], now: EpochSeconds): Outage[] {
    const { timetable, settings } = this;
    const track = trackOf(timetable, routes);
    const calls = this.callsOn(routes, track, now);
    const current = before.filter(
      (outage) => outage.feed === routes[0].feed && outage.routeIds.includes(routes[0].id) && windowsOf(outage)[0].from <= now,
    );
    const find = (directionId?: 0 | 1): Stretch[] => {
      const closed = new Set(
        current.filter((outage) => outage.directionId === directionId).flatMap((outage) => stationsOf(track, outage)),
      );
      const thresholds = { fewestTrains: settings.fewestLostTrains, shortest: settings.shortestGapMinutes * MINUTE, closed };
      return findStretches(
        track,
        calls.filter((call) => directionId === undefined || (call.directionId ?? directionId) === directionId),
        thresholds,
        now,
      );
    };
    const both = find();
    const isNews = (stretch: Stretch): boolean =>
      !both.some((other) => overlaps(other, stretch) && other.stations.some((station) => stretch.stations.includes(station)));
    const directions = calls.some(({ directionId }) => directionId === undefined) ? [] : ([0, 1] as const);
    const found = [
      ...both.map((stretch) => ({ stretch, directionId: undefined })),
      ...directions.flatMap((directionId) =>
        find(directionId)
          .filter(isNews)
          .map((stretch) => ({ stretch, directionId })),
      ),
    ];
    return found.map(({ stretch: { stations, from, until }, directionId }) => {
      const reason = "The agency's trip updates have cancelled or cut short every train there.";
      const reading = this.passesThrough(track, stations) ? passedThrough(stations, reason) : cutAt(track, stations, reason);
      const same = current.find(
        (outage) =>
          outage.directionId === directionId &&
          stationsOf(track, outage).length === stations.length &&
          stationsOf(track, outage).every((station) => stations.includes(station)),
      );
      const doubt = settings.holdCancellations ? `${reason} ${HELD}` : undefined;
      const period = {
        start: same && from <= now + settings.shortestGapMinutes * MINUTE ? same.periods[0].start : Math.max(from, now),
        end: until,
      };
      return outageOf(
        timetable,
        { routes, track, stations: [], directionId, reading, doubt, witnesses: ['trip-updates'] },
        [period],
        { alertIds: [] },
      );
    });
  }

  /** A train that the feed does not mention runs. */
  private callsOn(routes: readonly Route[], track: Track, now: EpochSeconds): Call[] {
    const runs = this.timetable.runsDuring(
      { from: now - LOOK_BACK, until: now + LOOK_AHEAD },
      new Set(routes.map(({ index }) => index)),
    );
    const scheduled = runs.flatMap((run) => {
      const lost = this.reports.trains.get(runKey(run))?.lost;
      const { directionId } = run.trip;
      return track
        .callsOf(run.pattern)
        .map((station, call) => ({ station, time: timeOf(run, call), directionId, isLost: lost?.includes(call) ?? false }));
    });
    const added = this.reports.extras
      .filter(({ route }) => routes.includes(route))
      .flatMap(({ calls, directionId }) =>
        calls.flatMap(({ stop, time }) => {
          const station = track.findStation(stop);
          return station ? { station, time, directionId, isLost: false } : [];
        }),
      );
    return [...scheduled, ...added];
  }

  /** Whether some train that loses these stations calls on both sides of them. */
  private passesThrough(track: Track, stations: readonly Station[]): boolean {
    return [...this.reports.trains.values()].some(({ run, lost }) => {
      const calls = track.callsOf(run.pattern);
      const here = lost.find((call) => stations.includes(calls[call]));
      const made = calls.flatMap((_, call) => (lost.includes(call) ? [] : call));
      return (
        here !== undefined &&
        made.some((call) => call < here) &&
        made.some((call) => call > here) &&
        lost.at(-1) !== calls.length - 1 &&
        lost[0] !== 0
      );
    });
  }

  private isRunning(outage: Outage, now: EpochSeconds): boolean {
    const routes = outage.routeIds.flatMap((id) => this.timetable.findRoute(outage.feed, id) ?? []);
    const window = windowsOf(outage).find(({ from, until }) => from <= now && now < until);
    if (!window || outage.trips) return false;
    const track = trackOf(this.timetable, routes);
    const isDue = (time: EpochSeconds): boolean => time >= now && time < Math.min(window.until, now + CONTRADICTING.within);
    const due = [...this.reports.trains.values()]
      .filter(
        ({ run, isTracked }) =>
          isTracked &&
          routes.some(({ index }) => index === run.pattern.route) &&
          (outage.directionId ?? run.trip.directionId) === run.trip.directionId,
      )
      .flatMap(({ run, lost }) =>
        track.callsOf(run.pattern).filter((_, call) => !lost.includes(call) && isDue(timeOf(run, call))),
      );
    const stations = stationsOf(track, outage);
    return (
      stations.length > 0 && stations.every((station) => due.filter((each) => each === station).length >= CONTRADICTING.trains)
    );
  }
}

function timeOf({ start, timing }: ScheduledRun, call: number): EpochSeconds {
  return start + timing.arrivals[call];
}

function stationsOf(track: Track, { closedStations }: Outage): Station[] {
  return [...new Set(closedStations.flatMap((id) => track.findStationById(id) ?? []))];
}
