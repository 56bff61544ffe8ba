import { counted } from '#redesign';
import { describeDates, feedsOutOfDate, type Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import type { Situation } from '../situation.js';
import { byNamedStation } from './named-stations.js';
import { listed } from './wording.js';

/** With one feed of several out of date, the rest still give a plan, but for a network that does not exist. */
export function calendarWarnings(timetable: Timetable, window: TimeWindow): string[] {
  return feedsOutOfDate(timetable, window).map(
    (feed) =>
      `The feed "${feed.name}" covers ${describeDates(feed)}, so the plan counts none of its trips. Give a feed that covers this date.`,
  );
}

function outsideWarnings(situation: Situation): string[] {
  const outside = byNamedStation(situation, situation.outside).map(([{ name }]) => name);
  if (outside.length === 0) return [];
  const subject = counted(outside.length, 'closed station is', 'closed stations are');
  return [`${subject} outside the study area, where the plan does nothing: ${listed(outside)}.`];
}

/** The gravest first. */
export function warningsOf(situation: Situation, offRoads: readonly string[], isEstimate = false): string[] {
  const { network, notes, stations, peak, buses } = situation;
  const warnings = [
    ...calendarWarnings(network.timetable, peak.window),
    ...(buses.lines.size === 0
      ? ['No bus runs in the study area at this time, so there is no line to extend or to borrow from.']
      : []),
    ...outsideWarnings(situation),
    ...(isEstimate ? ['This is a quick first plan: its figures are estimates from headways.'] : []),
    ...(network.hasRoadMap && offRoads.length
      ? [`The road map does not cover ${listed(offRoads, 3)}; a straight line stands in for part of the way.`]
      : []),
    ...(!network.demand && stations.length
      ? ['Demand at the closed stations is assumed, not counted, so the capacity check says little.']
      : []),
    ...notes,
    ...network.assumptions,
  ];
  return [...new Set(warnings)];
}
