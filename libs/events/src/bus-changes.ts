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
export const blockTripSchema = z.object({
  kind: z.enum(['scheduled', 'retimed', 'new']),
  feed: z.string(),
  routeId: z.string(),
  tripId: z.string(),
  fromStopId: z.string(),
  toStopId: z.string(),
  start: z.number(),
  end: z.number(),
  /** Seconds of empty running from the end of the trip before. */
  deadhead: z.number(),
});
export type BlockTrip = z.infer<typeof blockTripSchema>;

/** The orders of one bus. */
export const blockSchema = z.object({
  /** The timetable's `block_id`, `spare-N`, or `inferred-LINE-N` where the timetable has no usable block. */
  id: z.string(),
  operator: z.string(),
  /** From the trip before its first change to the trip with which it is back on its block. */
  duties: z.array(blockTripSchema),
  /** Its day on the timetable; a spare has no trips there. Absent in plans of 0.1.0, which numbered their buses anew each time. */
  usual: z
    .object({
      feed: z.string(),
      serviceDate: z.string(),
      trips: z.array(z.object({ tripId: z.string(), startTime: z.number() })),
    })
    .optional(),
});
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
  /** The buses whose trips differ from the timetable's. */
  blocks: z.array(blockSchema),
  /** Those of `blocks` that are not spare. */
  scheduledBuses: z.number(),
});
export type BusChanges = z.infer<typeof busChangesSchema>;
