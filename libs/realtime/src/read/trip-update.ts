import bindings from 'gtfs-realtime-bindings';
import { Fields, listOf } from './fields.js';
import type { CallUpdate, AgencyUpdate } from './model.js';

const TRIP_STATES = { ...bindings.transit_realtime.TripDescriptor.ScheduleRelationship };
const CALL_STATES = { ...bindings.transit_realtime.TripUpdate.StopTimeUpdate.ScheduleRelationship };

export function readTripUpdate(id: string, update: Fields): AgencyUpdate {
  const trip = update.object('trip') ?? new Fields({}, 'trip');
  return {
    id,
    tripId: trip.text('trip_id'),
    routeId: trip.text('route_id'),
    directionId: trip.number('direction_id'),
    startDate: trip.text('start_date'),
    startTime: trip.text('start_time'),
    relationship: trip.choice('schedule_relationship', TRIP_STATES) ?? 'SCHEDULED',
    calls: listOf(update, 'stop_time_update', 'stop_time_updates').map(readCall),
  };
}

function readCall(value: unknown): CallUpdate {
  const call = new Fields(value, 'a stop_time_update');
  const event = call.object('departure') ?? call.object('arrival');
  return {
    stopId: call.text('stop_id'),
    sequence: call.number('stop_sequence'),
    relationship: call.choice('schedule_relationship', CALL_STATES) ?? 'SCHEDULED',
    time: event?.time('time'),
    delay: event?.number('delay'),
  };
}
