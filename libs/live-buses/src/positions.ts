import type { Point } from '#geo';
import type { VehicleReport } from '#realtime';
import type { RouteIndex } from '#schedule';
import type { EpochSeconds } from '#time';
import type { BusRun, BusRuns } from './bus-runs.js';
import { identityOf, type Identity, type SourceOfBuses } from './identity.js';
import { REPORTS } from './parameters.js';

/** The last report of a vehicle. */
export interface Sighting extends Identity {
  readonly at: EpochSeconds;
  /** Later than `at` while the source is frozen. */
  readonly repeatedAt?: EpochSeconds;
  readonly report: VehicleReport;
  readonly point?: Point;
  /** The trip of the timetable that it says it is on. */
  readonly run?: BusRun;
  /** The last that it named, and when. */
  readonly latest?: { readonly run: BusRun; readonly at: EpochSeconds };
}

function hasMoved(before: VehicleReport | undefined, { point, stop, tripId }: VehicleReport): boolean {
  if (!before || before.point?.lat !== point?.lat || before.point?.lon !== point?.lon) return true;
  return before.tripId !== tripId || before.stop.sequence !== stop.sequence || before.stop.stopId !== stop.stopId;
}

/** The vehicles of one source. One that a full feed lacks is not deleted but grows old, so single reports need no other rule. */
export class Positions {
  private readonly vehicles = new Map<string, Sighting>();
  private readonly routes = new Set<RouteIndex>();
  private aliveAt: EpochSeconds = -Infinity;
  private quiet = { at: NaN, isQuiet: false };
  /** While the source is silent its vehicles are remembered only to tell whether it is still frozen. */
  isSilent = false;

  constructor(private readonly source: SourceOfBuses) {}

  /** Gives whether the reports are a sign of life: a frozen feed is sent again and again, often with new timestamps. */
  hear(reports: readonly VehicleReport[], sentAt: EpochSeconds, runs: BusRuns, now: EpochSeconds): boolean {
    const heard: Sighting[] = [];
    let isAlive = false;
    for (const report of reports) {
      const identity = identityOf(this.source, report.vehicleId ?? report.vehicleLabel ?? report.id, report.vehicleLabel);
      const before = this.vehicles.get(identity.key);
      const at = Math.min(report.timestamp ?? sentAt, now);
      if (now - at > REPORTS.positionLife || (before && at < before.at && before.at <= now)) continue;
      isAlive ||= hasMoved(before?.report, report);
      const run = runs.find(report, this.source.feed, now);
      heard.push({ ...identity, at, report, point: report.point, run, latest: run ? { run, at } : before?.latest });
    }
    isAlive ||= this.isQuiet(runs, now);
    if (isAlive) [this.isSilent, this.aliveAt] = [false, now];
    const isFrozen = now - this.aliveAt > REPORTS.frozenAfter;
    for (const sighting of heard) {
      const before = this.vehicles.get(sighting.key);
      if (!before && this.vehicles.size >= REPORTS.mostVehicles) continue;
      this.vehicles.set(sighting.key, before && isFrozen ? { ...before, repeatedAt: now } : sighting);
      if (sighting.run) this.routes.add(sighting.run.pattern.route);
    }
    return isAlive;
  }

  /** Also those that have not reported for a while, as a bus may not between two trips. */
  sightings(now: EpochSeconds): Sighting[] {
    for (const [key, { at, repeatedAt = at }] of this.vehicles) if (now - repeatedAt > REPORTS.layover) this.vehicles.delete(key);
    return this.isSilent ? [] : [...this.vehicles.values()];
  }

  /** Whether so few of the source's buses are due on the road that none need move, as at night. */
  private isQuiet(runs: BusRuns, now: EpochSeconds): boolean {
    if (Math.abs(now - this.quiet.at) < REPORTS.positionLife) return this.quiet.isQuiet;
    const { routes, source } = this;
    const isOwn = ({ pattern, trip }: BusRun): boolean =>
      routes.size > 0 ? routes.has(pattern.route) : (source.feed ?? trip.feed) === trip.feed;
    const due = runs.around(now).filter((run) => run.start <= now && now < run.end && isOwn(run));
    this.quiet = { at: now, isQuiet: due.length < REPORTS.fewestMoving };
    return this.quiet.isQuiet;
  }
}

export function isFresh({ at }: Sighting, now: EpochSeconds): boolean {
  return now - at <= REPORTS.positionLife;
}
