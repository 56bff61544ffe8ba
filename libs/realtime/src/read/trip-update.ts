import bindings from 'gtfs-realtime-bindings';
import { Fields, listOf, unlessFaulty } from './fields.js';
import type { CallUpdate, AgencyUpdate, TripReport } from './model.js';

const TRIP_STATES = { ...bindings.transit_realtime.TripDescriptor.ScheduleRelationship };
const CALL_STATES = { ...bindings.transit_realtime.TripUpdate.StopTimeUpdate.ScheduleRelationship };

export function readTripReport(id: string, report: Fields): TripReport {
  const trip = report.object('trip') ?? new Fields({}, 'trip');
  const vehicle = unlessFaulty(() => report.object('vehicle'));
  return {
    id,
    tripId: trip.text('trip_id'),
    routeId: trip.text('route_id'),
    directionId: trip.number('direction_id'),
    startDate: trip.text('start_date'),
    startTime: trip.text('start_time'),
    relationship: trip.choice('schedule_relationship', TRIP_STATES) ?? 'SCHEDULED',
    // A fault in these must not hide a cancellation.
    vehicleId: unlessFaulty(() => vehicle?.text('id')),
    vehicleLabel: unlessFaulty(() => vehicle?.text('label')),
    timestamp: unlessFaulty(() => report.time('timestamp')),
  };
}

export function readTripUpdate(id: string, update: Fields): AgencyUpdate {
  return {
    ...readTripReport(id, update),
    delay: unlessFaulty(() => update.number('delay')),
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
