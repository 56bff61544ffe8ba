import { z } from 'zod';

/** Includes its start and excludes its end, in seconds since 1970. A missing bound is infinite. */
export const periodSchema = z.object({ start: z.number().optional(), end: z.number().optional() });
export type Period = z.infer<typeof periodSchema>;

/** What an outage of unknown extent probably closes. Its direction and its trips are the outage's own. */
export const proposedSchema = z.object({
  /** Changes with what is proposed. */
  id: z.string(),
  extent: z.enum(['line', 'segment', 'stations']),
  routeIds: z.array(z.string()),
  closedStations: z.array(z.string()),
  cuts: z.array(z.tuple([z.string(), z.string()])),
  title: z.string(),
  /** The agency's words that it rests on. */
  words: z.string().optional(),
  /** The agency's trip updates show trains calling at these stations. */
  contradicted: z.boolean().optional(),
});
export type Proposed = z.infer<typeof proposedSchema>;

/** A loss of rail service. Stations are GTFS ids as the feed writes them, the parent station where there is one. */
export const outageSchema = z.object({
  /** Derives from the routes, the extent and the window, never from an entity id. */
  id: z.string(),
  feed: z.string(),
  routeIds: z.array(z.string()),
  /** `segment` cuts the line; at `stations` trains pass through; `unknown` changes no feed. */
  extent: z.enum(['line', 'segment', 'stations', 'unknown']),
  closedStations: z.array(z.string()),
  /** Pairs of successive stations between which no train runs. */
  cuts: z.array(z.tuple([z.string(), z.string()])),
  /** For an unknown extent, the stations that the alert names. Nothing is closed at them. */
  namedStations: z.array(z.string()).optional(),
  /** Waits for an operator. Beside a known extent, it is a change to what an operator has confirmed. */
  proposed: proposedSchema.optional(),
  directionId: z.literal([0, 1]).optional(),
  /** Where set, the outage touches these trips alone. */
  trips: z.array(z.object({ tripId: z.string(), startDate: z.string().optional(), startTime: z.string().optional() })).optional(),
  periods: z.array(periodSchema),
  alertIds: z.array(z.string()),
  /** `alert` is any of the agency's feeds, and `witnesses` says which parts of them. */
  source: z.enum(['alert', 'operator']),
  witnesses: z.array(z.enum(['selectors', 'text', 'trip-updates'])).optional(),
  /** What closed, in the timetable's names: "Line A between North and Centre". */
  title: z.string(),
  /** Why it was taken for an outage of this extent. */
  reason: z.string(),
  /** The agency's own words. */
  headline: z.string().optional(),
});
export type Outage = z.infer<typeof outageSchema>;

export const trackedOutageSchema = outageSchema.extend({
  status: z.enum(['planned', 'active']),
  /** When it was first known, which is the start of a period that has none. */
  knownSince: z.number(),
});
export type TrackedOutage = z.infer<typeof trackedOutageSchema>;

/** An outage that is over, or that went on with another extent. Its periods are as they last were, and hold until `endedAt`. */
export const endedOutageSchema = trackedOutageSchema.extend({ endedAt: z.number() });
export type EndedOutage = z.infer<typeof endedOutageSchema>;

/** Every outage of a network that has not ended. Each event replaces the one before it. */
export const outagesEventSchema = z.object({
  version: z.literal(1),
  network: z.string(),
  at: z.number(),
  /** The real time, in milliseconds, at which the alert behind this change was received. */
  heardAtMs: z.number().optional(),
  outages: z.array(trackedOutageSchema),
  /** Those that held in the last three hours, so that a train which never left is not put back in mid-route. */
  ended: z.array(endedOutageSchema).optional(),
});
export type OutagesEvent = z.infer<typeof outagesEventSchema>;
