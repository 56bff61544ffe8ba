import bindings from 'gtfs-realtime-bindings';
import type { Timetable } from '#schedule';
import type { TimeWindow } from '#time';

const { FeedMessage } = bindings.transit_realtime;

/** 'R' is a route, 'R/B' a route and a stop, '/B' a stop alone. An object is taken as it is. */
export type SelectorText = string | Record<string, unknown>;

export interface AlertFields {
  id?: string;
  /** Pairs of start and end. */
  periods?: [number | undefined, number | undefined][];
  headline?: string;
  description?: string;
  [field: string]: unknown;
}

function selectorOf(selector: SelectorText) {
  if (typeof selector !== 'string') return selector;
  const [routeId, stopId] = selector.split('/');
  return { ...(routeId && { routeId }), ...(stopId && { stopId }) };
}

/** A FeedEntity whose effect is NO_SERVICE unless another is given. */
export function alert(
  selectors: SelectorText[],
  { id = 'alert', periods = [], headline, description, ...fields }: AlertFields = {},
) {
  const translated = (text?: string) => (text === undefined ? undefined : { translation: [{ text, language: 'en' }] });
  return {
    id,
    alert: {
      effect: 'NO_SERVICE',
      activePeriod: periods.map(([start, end]) => ({ start, end })),
      informedEntity: selectors.map(selectorOf),
      headerText: translated(headline),
      descriptionText: translated(description),
      ...fields,
    },
  };
}

export function feedOf(entity: object[], header: Record<string, unknown> = {}) {
  return { header: { gtfsRealtimeVersion: '2.0', ...header }, entity };
}

export const asJson = (message: unknown): Buffer => Buffer.from(JSON.stringify(message));

export const asProtobuf = (feed: object): Buffer => Buffer.from(FeedMessage.encode(FeedMessage.fromObject(feed)).finish());

/** Trip updates for the rail trains that are under way in a window: cancelled, or with these stops skipped. */
export function lostTrains(timetable: Timetable, window: TimeWindow, skipped?: string[]) {
  return timetable
    .runsDuring(window)
    .filter(({ pattern }) => timetable.routes[pattern.route].mode === 'rail')
    .map(({ trip, serviceDate }) => ({
      id: trip.id,
      tripUpdate: {
        trip: { tripId: trip.id, startDate: serviceDate, scheduleRelationship: skipped ? 'SCHEDULED' : 'CANCELED' },
        stopTimeUpdate: skipped?.map((stopId) => ({ stopId, scheduleRelationship: 'SKIPPED' })),
      },
    }));
}
