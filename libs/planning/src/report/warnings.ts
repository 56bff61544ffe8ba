import { describeDates, feedsOutOfDate, type Pattern, type Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import { counted, listed } from '#wording';
import type { Verdict } from '../judge.js';
import type { Response } from '../respond.js';
import type { Situation } from '../situation.js';

/** With one feed of several out of date, the rest still give a plan, but for a network that does not exist. */
export function calendarWarnings(timetable: Timetable, window: TimeWindow): string[] {
  return feedsOutOfDate(timetable, window).map(
    (feed) =>
      `The feed "${feed.name}" covers ${describeDates(feed)}, so the plan counts none of its trips. Give a feed that covers this date.`,
  );
}

function outsideWarnings(situation: Situation): string[] {
  const outside = situation.gaps.outside.map(({ name }) => name);
  if (outside.length === 0) return [];
  const subject = counted(outside.length, 'closed station is', 'closed stations are');
  return [`${subject} outside the study area, where the plan does nothing: ${listed(outside)}.`];
}

function unseenWarnings({ network: { timetable }, area, terms }: Situation, { days }: Verdict): string[] {
  const isOutside = ({ stops }: Pattern): boolean =>
    stops.filter((stop) => area.holds(timetable.stops[stop])).length < stops.length / 2;
  const missed = days.flatMap((day) => day.missed).filter(({ start, pattern }) => start >= terms.now && isOutside(pattern));
  const lines = [...new Set(missed.map(({ pattern }) => timetable.routes[pattern.route].name))];
  if (lines.length === 0) return [];
  const trips = counted(missed.length, 'cancelled trip runs', 'cancelled trips run');
  return [
    `${trips} mostly outside the study area, on ${lines.length > 1 ? 'lines' : 'line'} ${listed(lines)}. What places lose there is not in the figures; set limits.lendFromOutside to false to keep those trips.`,
  ];
}

/** The gravest first. */
export function warningsOf(situation: Situation, { verdict, isEstimate }: Response, offRoads: readonly string[]): string[] {
  const { network, measured, demand, problem } = situation;
  const { buses } = problem;
  const isOut = ({ start }: { start: number }): boolean => start >= measured.from && start < measured.until;
  const onDuty = buses.filter(({ vehicle }) => vehicle.trips.some(isOut)).map(({ vehicle }) => vehicle);
  const warnings = [
    ...calendarWarnings(network.timetable, measured),
    ...(onDuty.length === 0
      ? ['No bus runs in the study area at this time, so there is no line to extend or to borrow from.']
      : []),
    ...outsideWarnings(situation),
    ...unseenWarnings(situation, verdict),
    ...(isEstimate ? ['This is a quick first plan: its figures are estimates from a sample of journeys.'] : []),
    ...(network.hasRoadMap && offRoads.length
      ? [`The road map does not cover ${listed(offRoads, 3)}; a straight line stands in for part of the way.`]
      : []),
    ...(onDuty.filter(({ kind }) => kind === 'inferred').length > onDuty.length / 2
      ? [
          'The timetable has no usable block_id for most buses, so their blocks are inferred. Each order names the trip that its bus is on.',
        ]
      : []),
    ...demand.warnings,
    ...network.assumptions,
  ];
  return [...new Set(warnings)];
}
