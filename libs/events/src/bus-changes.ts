import { z } from 'zod';

/** Names one run of a scheduled trip. Times are seconds since 1970, but for `startTime`. */
export const runRefSchema = z.object({
  feed: z.string(),
  routeId: z.string(),
  tripId: z.string(),
  serviceDate: z.string(),
  /** The scheduled first departure, in seconds from the origin of the service day. */
  startTime: z.number(),
  /** The scheduled first departure and last arrival. */
  start: z.number(),
  end: z.number(),
});
export type RunRef = z.infer<typeof runRefSchema>;

export const callSchema = z.object({
  stopId: z.string(),
  arrival: z.number(),
  departure: z.number(),
  noPickup: z.literal(true).optional(),
  noDropOff: z.literal(true).optional(),
});
export type Call = z.infer<typeof callSchema>;

export const newTripSchema = z.object({
  /** Derives from the service date and the calls, so an unchanged trip keeps it from plan to plan. */
  id: z.string(),
  feed: z.string(),
  routeId: z.string(),
  serviceDate: z.string(),
  directionId: z.literal([0, 1]).optional(),
  headsign: z.string(),
  /** Times rise strictly from call to call, and no stop comes twice in a row. */
  calls: z.array(callSchema),
  /** The extensions or the shuttle that it runs; none for a trip that only adds to its line. */
  measureIds: z.array(z.string()),
  shapeId: z.string().optional(),
});
export type NewTrip = z.infer<typeof newTripSchema>;

/** One trip of a bus's day. */
export const dutySchema = z.object({
  kind: z.enum(['scheduled', 'retimed', 'new']),
  feed: z.string(),
  routeId: z.string(),
  tripId: z.string(),
  fromStopId: z.string(),
  toStopId: z.string(),
  start: z.number(),
  end: z.number(),
  /** Seconds of empty running from the end of the duty before. */
  deadhead: z.number(),
});
export type Duty = z.infer<typeof dutySchema>;

export const blockSchema = z.object({ id: z.string(), operator: z.string(), duties: z.array(dutySchema) });
export type Block = z.infer<typeof blockSchema>;

/** How the buses differ from the timetable. */
export const busChangesSchema = z.object({
  /** `replacedBy` is the new trip that makes the same calls; without it the departure is gone. */
  cancelled: z.array(runRefSchema.extend({ replacedBy: z.string().optional() })),
  /** Runs that leave `delay` seconds late and are otherwise as scheduled. Never frequency-based. */
  retimed: z.array(runRefSchema.extend({ delay: z.number() })),
  added: z.array(newTripSchema),
  /** `polyline` is encoded at precision 5; `streets` are those of the stretch that is not in the timetable. */
  shapes: z.array(z.object({ id: z.string(), polyline: z.string(), streets: z.array(z.string()) })),
  /** Every trip of the lines that the plan touches, by bus. */
  blocks: z.array(blockSchema),
  /** The buses that those lines need on the timetable, counted in the same way as `blocks`. */
  scheduledBuses: z.number(),
});
export type BusChanges = z.infer<typeof busChangesSchema>;
