import { basename } from 'node:path';
import { excerpt, InputError } from '#files';
import { railChangesOf } from '#outages';
import { asPredicted, isAddition, isCancellation, predict, TheirRuns, timeAt, type TheirUpdate } from '#publishing';
import { splitFeed } from '#realtime';
import { runKey, type Route, type Run, type ScheduledRun, type StopIndex, type Timetable } from '#schedule';
import { DAY } from '#time';
import { AddedRuns, busRouteOf } from './added-runs.js';
import type { Changes, Context } from './model.js';

function updatesIn(file: string, bytes: Buffer): TheirUpdate[] {
  try {
    return splitFeed(bytes).entities.filter((entity): entity is TheirUpdate => entity.update !== undefined);
  } catch (error) {
    throw new InputError(`${file} cannot be scored: ${(error as Error).message}. Give the trip updates as a .pb file.`);
  }
}

/** The GTFS feed that has most of the trips and routes named. Between equals, the one that the file is named after. */
function feedOf(file: string, updates: readonly TheirUpdate[], timetable: Timetable): string {
  const fitOf = (feed: string): number =>
    updates.filter(
      ({ update }) => timetable.findTrip(feed, update.tripId ?? '') ?? timetable.findRoute(feed, update.routeId ?? ''),
    ).length + (basename(file).startsWith(`${feed}.`) ? 0.5 : 0);
  return timetable.feeds.map(({ name }) => ({ name, fit: fitOf(name) })).sort((a, b) => b.fit - a.fit)[0].name;
}

/** Turns each update of one GTFS feed into runs. */
class UpdateReader {
  readonly removed: string[] = [];
  readonly added: Run[] = [];
  private readonly theirs: TheirRuns;
  private readonly runs: AddedRuns;
  private readonly closed: ReadonlySet<Route | undefined>;

  constructor(
    private readonly file: string,
    private readonly feed: string,
    private readonly context: Context,
  ) {
    const { timetable, outages, window } = context;
    this.theirs = new TheirRuns(timetable, feed, (window.from + window.until) / 2);
    this.runs = new AddedRuns(timetable);
    this.closed = new Set(
      outages.flatMap((outage) => outage.routeIds.flatMap((id) => timetable.findRoute(outage.feed, id) ?? [])),
    );
  }

  /** Says whether the update was understood. The closure alone says what the trains of a closed line do. */
  read(source: TheirUpdate): boolean {
    const { timetable } = this.context;
    const { update } = source;
    const scheduled = this.theirs.findScheduled(update);
    const statesStops = (isAddition(update) && update.relationship !== 'DUPLICATED') || update.relationship === 'REPLACEMENT';
    const model = scheduled ?? (isCancellation(update) ? undefined : this.theirs.findExtra(update));
    const route = model ? timetable.routes[model.pattern.route] : timetable.findRoute(this.feed, update.routeId ?? '');
    const listed = statesStops ? this.listed(source, route) : undefined;
    if (this.closed.has(route)) {
      if (listed && !scheduled && this.isBus(listed)) this.added.push(this.asBus(listed));
      return true;
    }
    if (scheduled) this.removed.push(runKey(scheduled));
    const run = isCancellation(update) ? undefined : (listed ?? (model && this.predicted(model, source)));
    if (run) this.added.push(run);
    return (scheduled ?? run) !== undefined;
  }

  private predicted(run: ScheduledRun, source: TheirUpdate): Run {
    const prediction = predict(this.context.timetable, run, source);
    const { timing, start } = asPredicted(run, prediction);
    const { route, stops, canBoard, canAlight } = run.pattern;
    const calls = prediction.calls.map(({ isSkipped, stop }, call) => ({
      stop: stops[call],
      canBoard: canBoard[call] && !isSkipped && !stop?.noPickup,
      canAlight: canAlight[call] && !isSkipped && !stop?.noDropOff,
    }));
    return { pattern: this.runs.patternOf(route, calls), timing, start };
  }

  /** The run that an update's own stops and times describe. One on a route that the timetable lacks is a bus. */
  private listed({ update }: TheirUpdate, route: Route | undefined): Run | undefined {
    const { timetable, window } = this.context;
    const calls = update.read().stops.flatMap((call) => {
      const named = timetable.findStop(this.feed, call.stopId ?? '');
      const [stop, arrival = NaN] = [named && this.runs.stopAt(named), timeAt(call)];
      const isUsable =
        stop !== undefined && call.relationship !== 'SKIPPED' && arrival > window.from - DAY && arrival < window.until + DAY;
      const departure = call.departure?.time ?? arrival;
      return isUsable ? { stop, arrival, departure, canBoard: !call.noPickup, canAlight: !call.noDropOff } : [];
    });
    if (calls.length < 2) return undefined;
    const start = calls[0].departure;
    const [arrivals, departures]: number[][] = [[], []];
    for (const call of calls) {
      arrivals.push(Math.max(departures.at(-1) ?? 0, call.arrival - start));
      departures.push(Math.max(arrivals[arrivals.length - 1], Math.min(call.departure, call.arrival + DAY) - start));
    }
    return {
      pattern: this.runs.patternOf(route?.index ?? busRouteOf(this.context, this.file), calls),
      timing: { arrivals, departures },
      start,
    };
  }

  /** Replacement buses may bear the rail line's id. They are known by calling where its trains never do, or cannot now. */
  private isBus(run: Run): boolean {
    const { timetable, outages } = this.context;
    const { route, stops } = run.pattern;
    const isPlatform = (stop: StopIndex): boolean => timetable.patternsOf(route).some((pattern) => pattern.stops.includes(stop));
    const trip = timetable.trips.find(({ pattern }) => pattern.route === route);
    if (!trip || !stops.every(isPlatform)) return true;
    const train = { ...run, trip: { ...trip, ...run, directionId: undefined }, serviceDate: '', startTime: 0 };
    return railChangesOf(timetable, outages, [train]).length > 0;
  }

  private asBus({ pattern: { stops, canBoard, canAlight }, ...run }: Run): Run {
    const calls = stops.map((stop, call) => ({ stop, canBoard: canBoard[call], canAlight: canAlight[call] }));
    return { ...run, pattern: this.runs.patternOf(busRouteOf(this.context, this.file), calls) };
  }
}

/** A GTFS-Realtime feed from any producer, with its times taken as they are printed. Of two updates for one run, the last holds. */
export function readTripUpdates(file: string, bytes: Buffer, context: Context): Changes {
  const all = updatesIn(file, bytes);
  const feed = feedOf(file, all, context.timetable);
  const keyOf = ({ id, update }: TheirUpdate): string =>
    update.tripId === undefined || update.relationship === 'DUPLICATED'
      ? id
      : [update.tripId, update.startDate, update.startTime, isAddition(update)].join('\n');
  const updates = [...new Map(all.map((source) => [keyOf(source), source])).values()];
  const reader = new UpdateReader(file, feed, context);
  const unread = updates.filter((source) => !reader.read(source));
  const first = `the first is "${excerpt(unread.at(0)?.id ?? '')}"`;
  if (unread.length > 0 && unread.length === updates.length) {
    throw new InputError(
      `No update of ${file} is about a trip or stops of the timetable at this time; ${first}. Is it for another feed or day?`,
    );
  }
  const warning = `${unread.length} of the ${updates.length} updates of ${file} name no trip or stops of the timetable at this time, and were left out; ${first}.`;
  return { removed: reader.removed, added: reader.added, warnings: unread.length > 0 ? [warning] : [] };
}
