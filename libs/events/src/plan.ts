import { z } from 'zod';
import { busChangesSchema } from './bus-changes.js';
import { designSchema } from './design.js';

export const methodSchema = z.enum(['search', 'paper', 'replacement', 'pulled']);
export type Method = z.infer<typeof methodSchema>;

const windowSchema = z.object({ from: z.number(), until: z.number() });
const placeSchema = z.object({ feed: z.string(), id: z.string(), name: z.string(), lat: z.number(), lon: z.number() });
export type NamedPlace = z.infer<typeof placeSchema>;
const routeRefSchema = z.object({ feed: z.string(), routeId: z.string(), name: z.string() });

export const unmetLimitSchema = z.object({
  limit: z.enum(['fleet', 'capacity', 'coverage', 'departures', 'tile-loss', 'lines-touched', 'kilometres', 'structure']),
  /** In the limit's own unit, which `message` names. */
  shortfall: z.number(),
  message: z.string(),
});
export type UnmetLimit = z.infer<typeof unmetLimitSchema>;

/** What an outage does to riders, and what a plan changes for them. Helped and harmed is by ten minutes or more. */
const riderFiguresSchema = z.object({
  affected: z.number(),
  delayHoursWithNoPlan: z.number(),
  delayHours: z.number(),
  helped: z.number(),
  harmed: z.number(),
  /** Riders who find no room on a bus, beyond those of a normal day. */
  leftBehind: z.number(),
});

/** What a plan's timetable delivers and costs in the time that was measured. Shares run from 0 to 1. */
export const outcomeSchema = z.object({
  /** The share of the loss won back: a tile's gain counts up to its normal level, and its losses in full. */
  restored: z.number(),
  /** The same over the tenth of the tiles that lost most. */
  restoredHardestHit: z.number(),
  /** Total accessibility over a normal day's. */
  shareOfNormal: z.number(),
  /** The worst tile's change against doing nothing. */
  worstTileChange: z.number(),
  /** The same figures for journeys that start in each hour of the measured time. */
  hours: z.array(windowSchema.extend({ restored: z.number(), worstTileChange: z.number() })).optional(),
  /** The share of the riders' delay that the plan removes, for all riders who set out during the outage. */
  delayAvoided: z.number().optional(),
  riders: riderFiguresSchema.optional(),
  /** The buses that get new orders, spare ones included. */
  busesTold: z.number().optional(),
  /** Spare buses. */
  extraBuses: z.number(),
  /** The change in the mean number of buses that carry passengers. */
  extraBusesInService: z.number(),
  extraKmPerHour: z.number(),
  linesTouched: z.number(),
  unmetLimits: z.array(unmetLimitSchema),
});
export type Outcome = z.infer<typeof outcomeSchema>;

/** An extension of a line, or a shuttle. */
export const measureSchema = z.object({
  id: z.string(),
  kind: z.enum(['extension', 'shuttle']),
  /** The line that is extended, or whose route id the shuttle borrows. */
  route: routeRefSchema,
  /** In the order of the way out; an extension starts with the line's terminal. */
  stops: z.array(placeSchema),
  /** Encoded polylines at precision 5: the way out and the way back. */
  paths: z.array(z.string()),
  headwayMinutes: z.number(),
  /** Mean buses in service, and kilometres an hour, on the added stretch. */
  buses: z.number(),
  kmPerHour: z.number(),
  /** The share of the loss that would be given up without it. */
  wins: z.number(),
  description: z.string(),
});
export type Measure = z.infer<typeof measureSchema>;

/** A line that the plan touches, over its scheduled stops. */
export const lineReportSchema = z.object({
  route: routeRefSchema,
  headwayBeforeMinutes: z.number(),
  headwayAfterMinutes: z.number(),
  /** Mean buses in service that it gives up; negative where it gains some. */
  busesLent: z.number(),
  /** The share of the loss that its lower frequency costs. */
  loses: z.number(),
  description: z.string(),
});
export type LineReport = z.infer<typeof lineReportSchema>;

export const stationReportSchema = z.object({
  station: placeSchema,
  outageIds: z.array(z.string()),
  /** The bus stop to walk to; absent where none in reach has a bus. */
  stop: placeSchema.optional(),
  walkMetres: z.number().optional(),
  /** The lines to take there, those that the plan sends first. */
  lines: z.array(routeRefSchema.extend({ measureId: z.string().optional() })),
  ridersPerHour: z.number(),
});
export type StationReport = z.infer<typeof stationReportSchema>;

/** Accessibility (Eq. 1) is in opportunities per hour of travel. */
export const tileReportSchema = z.object({
  lat: z.number(),
  lon: z.number(),
  opportunities: z.number(),
  residents: z.number(),
  normal: z.number(),
  disrupted: z.number(),
  planned: z.number(),
});
export type TileReport = z.infer<typeof tileReportSchema>;

/** Where the riders' figures come from, and where the plan leaves them crowded. */
const crowdingSchema = z.object({
  source: z.enum(['journeys', 'counts', 'estimate']),
  description: z.string(),
  fullestTrips: z.array(
    z.object({ route: routeRefSchema, start: z.number(), from: placeSchema, riders: z.number(), capacity: z.number() }),
  ),
  fullestStops: z.array(z.object({ stop: placeSchema, leftBehind: z.number() })),
});
export type Crowding = z.infer<typeof crowdingSchema>;

/** What the plan would achieve if one setting were other than it is. */
const whatIfSchema = z.object({
  setting: z.string(),
  value: z.union([z.number(), z.boolean(), z.string()]),
  restored: z.number(),
  delayAvoided: z.number(),
  description: z.string(),
});
export type WhatIf = z.infer<typeof whatIfSchema>;

/** How often the search tried and kept an operator's candidates, and how much they raised the best objective. */
const operatorReportSchema = z.object({ name: z.string(), tried: z.number(), accepted: z.number(), gain: z.number() });
export type OperatorReport = z.infer<typeof operatorReportSchema>;

/** One answer to all the outages of a network. It is also the format of plan.json. */
export const planSchema = z.object({
  version: z.literal(1),
  /** Derives from the outages, the window and the bus changes. */
  id: z.string(),
  network: z.string(),
  timeZone: z.string(),
  method: methodSchema,
  /** `first` is quick, has no baselines and will be followed; `withdrawn` only lets trips under way finish. */
  stage: z.enum(['first', 'final', 'withdrawn']),
  madeAt: z.number(),
  outageIds: z.array(z.string()),
  /** Buses are changed for this window. */
  window: windowSchema,
  /** The time that the figures for places describe: a sudden outage's first hours, or else the longest phase's busiest two. */
  measured: windowSchema,
  extraBusesAllowed: z.number(),
  /** The plan in plain sentences, the most important first. */
  summary: z.array(z.string()),
  outcome: outcomeSchema,
  /** The other answers to the same outages with the same spare buses. */
  baselines: z.object({
    nothing: outcomeSchema,
    replacement: outcomeSchema.optional(),
    pulled: outcomeSchema.optional(),
    paper: outcomeSchema.optional(),
    /** The orders that this plan replaces, if they stood, on this plan's outages. */
    inForce: outcomeSchema.optional(),
  }),
  crowding: crowdingSchema.optional(),
  /** More spare buses, where the buses cannot carry the crowd; each limit that is in the way, where no plan helps. */
  whatIfs: z.array(whatIfSchema).optional(),
  operators: z.array(operatorReportSchema).optional(),
  measures: z.array(measureSchema),
  lines: z.array(lineReportSchema),
  stations: z.array(stationReportSchema),
  /** What was assumed or fell back, a sentence each. */
  warnings: z.array(z.string()),
  opportunityName: z.string(),
  /** Kilometres an hour of all buses in the study area on the timetable. */
  scheduledKmPerHour: z.number(),
  tileMetres: z.number(),
  tiles: z.array(tileReportSchema),
  design: designSchema,
  buses: busChangesSchema,
});
export type Plan = z.infer<typeof planSchema>;
