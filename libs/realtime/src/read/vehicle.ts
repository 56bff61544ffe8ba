import bindings from 'gtfs-realtime-bindings';
import type { Point } from '#geo';
import { unlessFaulty, type Fields } from './fields.js';
import type { VehicleReport } from './model.js';
import { readTripReport } from './trip-update.js';

const OCCUPANCIES = { ...bindings.transit_realtime.VehiclePosition.OccupancyStatus };
/** NOT_ACCEPTING_PASSENGERS is left out: it is what an empty bus on a deadhead says. */
const FULL = ['CRUSHED_STANDING_ROOM_ONLY', 'FULL'];

/** A fault in the position, the stop or the load loses that alone. */
export function readVehicle(id: string, vehicle: Fields): VehicleReport {
  return {
    ...readTripReport(id, vehicle),
    point: unlessFaulty(() => readPoint(vehicle.object('position'))),
    stop: unlessFaulty(() => ({ stopId: vehicle.text('stop_id'), sequence: vehicle.number('current_stop_sequence') })) ?? {},
    isFull: unlessFaulty(() => isFull(vehicle)) ?? false,
  };
}

/** A receiver with no fix gives 0, 0. */
function readPoint(position: Fields | undefined): Point | undefined {
  const [lat, lon] = [position?.number('latitude') ?? NaN, position?.number('longitude') ?? NaN];
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && (lat !== 0 || lon !== 0) ? { lat, lon } : undefined;
}

function isFull(vehicle: Fields): boolean {
  const status = vehicle.choice('occupancy_status', OCCUPANCIES);
  if (status !== undefined) return FULL.includes(status);
  const percentage = vehicle.number('occupancy_percentage') ?? 0;
  // Producers write -1 for "unknown", which the unsigned field turns into four thousand million.
  return percentage >= 100 && percentage < 1000;
}
