import { entryOf, groupBy, groupsOf } from '#collections';
import { metresBetween } from '#geo';
import { endOf, lineKey, type RouteIndex, type ScheduledRun, type Timetable } from '#schedule';
import { DAY, HOUR, MINUTE, serviceDayOrigin, type Seconds, type ServiceDate, type TimeWindow } from '#time';
import { firstStop, lastStop, operatorOf, type Vehicle } from './model.js';

/** Timetables round to the minute, so a block's trips may overlap by this much and still be one bus. */
const ROUNDING: Seconds = MINUTE;
/** For inferring blocks. They depend on the timetable alone, so that a bus keeps its name whatever the settings. */
const INFERRED = { layover: MINUTE, longestPause: 90 * MINUTE, terminalMetres: 400, deadheadSecondsPerMetre: 0.18 };
const MOST_DAYS = 4;

/** A block's trips, cut at its times off. */
export function spellsOf(trips: readonly ScheduledRun[], longestPause: Seconds): ScheduledRun[][] {
  const spells: ScheduledRun[][] = [];
  trips.forEach((trip, i) => {
    if (i > 0 && trip.start - endOf(trips[i - 1]) <= longestPause) spells[spells.length - 1].push(trip);
    else spells.push([trip]);
  });
  return spells;
}

const isOneBus = (trips: readonly ScheduledRun[]): boolean =>
  trips.every((trip, i) => i === 0 || trip.start + ROUNDING >= endOf(trips[i - 1]));

/** Chains one line's trips. Each takes the bus that came last, so that a bus which the line does not need goes off duty. */
function inferBlocks({ stops }: Timetable, trips: readonly ScheduledRun[]): ScheduledRun[][] {
  const blocks: ScheduledRun[][] = [];
  let onDuty: ScheduledRun[][] = [];
  for (const trip of trips) {
    onDuty = onDuty.filter((block) => trip.start - endOf(block[block.length - 1]) <= INFERRED.longestPause);
    let [best, leastIdle]: [ScheduledRun[] | undefined, number] = [undefined, Infinity];
    for (const block of onDuty) {
      const last = block[block.length - 1];
      const pause = trip.start - endOf(last) - INFERRED.layover;
      if (pause < 0) continue;
      const metres = metresBetween(stops[lastStop(last)], stops[firstStop(trip)]);
      const deadhead = metres > INFERRED.terminalMetres ? metres * INFERRED.deadheadSecondsPerMetre : 0;
      const idle = pause + (deadhead > 0 ? INFERRED.longestPause : 0);
      if (pause >= deadhead && idle < leastIdle) [best, leastIdle] = [block, idle];
    }
    if (best) best.push(trip);
    else onDuty.push(blocks[blocks.push([trip]) - 1]);
  }
  return blocks;
}

/** The buses of the timetable. Each service day's are worked out once, whatever the outage. */
export class Vehicles {
  private readonly days = new Map<ServiceDate, Vehicle[]>();
  private readonly busRoutes: ReadonlySet<RouteIndex>;

  constructor(private readonly timetable: Timetable) {
    this.busRoutes = new Set(timetable.routes.filter(({ mode }) => mode === 'bus').map(({ index }) => index));
  }

  /** Every vehicle of the service days that have a bus out in the window. */
  during(window: TimeWindow): Vehicle[] {
    const dates = new Set(this.timetable.runsDuring(window, this.busRoutes).map(({ serviceDate }) => serviceDate));
    for (const date of this.days.keys()) if (this.days.size > MOST_DAYS && !dates.has(date)) this.days.delete(date);
    return [...dates].sort().flatMap((date) => entryOf(this.days, date, () => this.on(date)));
  }

  private on(date: ServiceDate): Vehicle[] {
    const { timetable } = this;
    const origins = timetable.feeds.map(({ timeZone }) => serviceDayOrigin(date, timeZone));
    const day = { from: Math.min(...origins), until: Math.max(...origins) + DAY + 12 * HOUR };
    const runs = timetable.runsDuring(day, this.busRoutes).filter(({ serviceDate }) => serviceDate === date);
    const vehicleOf = (name: string, kind: Vehicle['kind'], trips: ScheduledRun[]): Vehicle => {
      const operator = operatorOf(timetable.routes[trips[0].pattern.route]);
      return { name, kind, feed: trips[0].trip.feed, serviceDate: date, operator, trips };
    };
    const named = runs.filter(({ trip }) => trip.blockId !== undefined);
    const blocks = groupsOf(named, ({ trip }) => `${trip.feed}\n${trip.blockId}`).filter(isOneBus);
    const inBlock = new Set(blocks.flat());
    const unblocked = groupBy(
      runs.filter((run) => !inBlock.has(run)),
      ({ pattern }) => pattern.route,
    );
    const counts = new Map<string, number>();
    const inferred = groupsOf(unblocked, ([route]) => lineKey(timetable.routes[route])).flatMap((routes) => {
      const { name } = timetable.routes[routes[0][0]];
      const trips = routes.flatMap(([, own]) => own).sort((a, b) => a.start - b.start);
      return inferBlocks(timetable, trips).map((block) => {
        counts.set(name, (counts.get(name) ?? 0) + 1);
        return vehicleOf(`inferred-${name}-${counts.get(name)}`, 'inferred', block);
      });
    });
    return [...blocks.map((trips) => vehicleOf(trips[0].trip.blockId!, 'block', trips)), ...inferred];
  }
}
