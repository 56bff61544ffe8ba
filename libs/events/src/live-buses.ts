import { z } from 'zod';

/** What the agency's own feeds say of one scheduled bus trip. */
export const liveTripSchema = z.object({
  feed: z.string(),
  tripId: z.string(),
  /** The scheduled first departure, in seconds since 1970. */
  start: z.number(),
  /** The fleet number of the vehicle that is on it. */
  vehicle: z.string().optional(),
  /** Seconds behind the timetable. */
  delay: z.number().optional(),
  /** A `missing` trip should be under way, but no vehicle reports it, while the operator's others do. */
  status: z.enum(['cancelled', 'missing']).optional(),
  isFull: z.literal(true).optional(),
});
export type LiveTrip = z.infer<typeof liveTripSchema>;

/** How a bus of the plan in force is doing on one of its added trips. */
export const orderedTripSchema = z.object({
  /** The ids of the plan's block and new trip. */
  bus: z.string(),
  tripId: z.string(),
  vehicle: z.string().optional(),
  /** The vehicle's id in the agency's feeds, which need not be its fleet number. */
  vehicleId: z.string().optional(),
  /** Seconds behind the plan. */
  delay: z.number().optional(),
  /** The bus is not on its way to this trip, and will not make it. */
  isAstray: z.literal(true).optional(),
});
export type OrderedTrip = z.infer<typeof orderedTripSchema>;

/** Where the vehicle on one of the plan's blocks last reported, whatever trip it is on. */
export const busPositionSchema = z.object({
  /** The id of the plan's block. */
  bus: z.string(),
  vehicle: z.string(),
  lat: z.number(),
  lon: z.number(),
  at: z.number(),
});
export type BusPosition = z.infer<typeof busPositionSchema>;

/** The buses of a network as they really run. Each event replaces the one before it, and a silent feed leaves its lists empty. */
export const liveBusesEventSchema = z.object({
  version: z.literal(1),
  network: z.string(),
  at: z.number(),
  trips: z.array(liveTripSchema),
  ordered: z.array(orderedTripSchema),
  positions: z.array(busPositionSchema).optional(),
  /** For the next detector to carry on from. Nothing else reads it. */
  memo: z.unknown().optional(),
});
export type LiveBusesEvent = z.infer<typeof liveBusesEventSchema>;
