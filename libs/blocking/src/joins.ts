import { metresBetween } from '#geo';
import { endOf, type ScheduledRun, type StopIndex } from '#schedule';
import { HOUR, type EpochSeconds, type Seconds } from '#time';
import type { CourseTimes } from './course-times.js';
import { firstStop, type AddedTrip, type Course, type Offer } from './model.js';

/** A bus on its way through an offer. */
export interface Progress {
  readonly offer: Offer;
  readonly trips: AddedTrip[];
  ready: EpochSeconds;
  way: 0 | 1;
  firstCall: number;
  runsThrough: boolean;
}

/** Each bus joins where the deadhead is shortest, allowing for the time that it would be held behind another. */
export function joined(courseTimes: CourseTimes, course: Course, offers: readonly Offer[]): Progress[] {
  const { times } = courseTimes;
  const { stops } = times.timetable;
  const joins: { phase: Seconds; due: EpochSeconds }[] = [];
  const starts = offers.map((offer) => ({
    offer,
    ...courseTimes.positionOf(offer),
    due: offer.spell.trips[offer.next]?.start ?? offer.spell.dutyUntil,
  }));
  return starts
    .sort((a, b) => a.time - b.time)
    .flatMap(({ offer, stop, time, due }): Progress[] => {
      const opens = courseTimes.openAt(time);
      if (opens === undefined) return [];
      const cycle = courseTimes.cycleOf(course, courseTimes.spans[0].from + HOUR);
      const [before, rejoins] = [offer.first - 1, offer.next].map((i) => offer.spell.trips[i] as ScheduledRun | undefined);
      const bus: Progress = { offer, trips: [], ready: opens, way: 0, firstCall: 0, runsThrough: false };
      if (
        before &&
        !offer.spell.delays?.has(before) &&
        opens === time &&
        courseTimes.isLineOf(course, before) &&
        stop === course.ways[0].stops[0]
      ) {
        joins.push({ phase: time % cycle, due });
        return [{ ...bus, ready: endOf(before) + times.bus.dwellSeconds, runsThrough: true }];
      }
      const pace = times.roughPace(opens);
      const roughly = (from: StopIndex | undefined, to: StopIndex | undefined): Seconds =>
        from === undefined || to === undefined ? 0 : pace * metresBetween(stops[from], stops[to]);
      const others = joins.filter((join) => join.due > opens);
      const headway =
        cycle / starts.reduce((count, other) => count + Number(other.time < opens + cycle / 2 && other.due > opens), 0);
      let [least, phase] = [Infinity, 0];
      for (const way of [0, 1] as const) {
        const { pattern, timing } = courseTimes.shapeOf(course, way, 0, opens);
        const last = pattern.stops.length - 1;
        const latestEnd = due - roughly(pattern.stops[last], rejoins && firstStop(rejoins));
        for (let call = 0; call < last; call++) {
          const arrives = Math.max(opens, time + roughly(stop, pattern.stops[call]));
          const rides = timing.arrivals[last] - timing.departures[call];
          if (arrives >= least || arrives + rides + times.recovery(rides) > latestEnd) continue;
          const at = (arrives - timing.departures[call] + (way * cycle) / 2) % cycle;
          let gap = headway;
          for (const other of others) gap = Math.min(gap, Math.abs(at - other.phase), cycle - Math.abs(at - other.phase));
          // A bus with time for one trip alone should make it a long one.
          const isOnly = arrives + rides + cycle / 2 > due;
          const lost = (isOnly ? due - rides : arrives) + headway - gap;
          if (lost < least) [least, phase, bus.way, bus.firstCall] = [lost, at, way, call];
        }
      }
      if (least === Infinity) return [];
      joins.push({ phase, due });
      bus.ready = time + (stop === undefined ? 0 : times.deadhead(stop, course.ways[bus.way].stops[bus.firstCall], time));
      return [bus];
    });
}
