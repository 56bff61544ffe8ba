import { z } from 'zod';
import {
  busPositionSchema,
  commandSchema,
  healthEventSchema,
  lineReportSchema,
  measureSchema,
  notificationSchema,
  orderSchema,
  overridesSchema,
  planSchema,
  proposalsEventSchema,
  serviceNameSchema,
  tileReportSchema,
  trackedOutageSchema,
} from '#events';

// What the API answers. The page takes its types from here, and the OpenAPI document its schemas.

export const sessionSchema = z.object({
  name: z.string().describe('Who the timeline will say gave a command.'),
  role: z.enum(['viewer', 'operator']),
  tokens: z.boolean().describe('Whether this console asks for tokens.'),
  baseMap: z.object({ tiles: z.string().optional(), style: z.string().optional(), attribution: z.string() }).optional(),
});
export type Session = z.infer<typeof sessionSchema>;

const serviceHealthSchema = z.object({
  service: serviceNameSchema,
  instance: z.string().optional(),
  status: z
    .enum([...healthEventSchema.shape.status.options, 'lost', 'missing'])
    .describe('`lost` has stopped sending heartbeats; `missing` has sent none.'),
  detail: z.string().optional(),
});
export type ServiceHealth = z.infer<typeof serviceHealthSchema>;

export const healthSchema = z.object({
  services: z.array(serviceHealthSchema),
  sources: healthEventSchema.shape.sources.unwrap(),
  webhook: z.object({ failure: z.string().optional() }).optional().describe('Present where a webhook is set.'),
});
export type Health = z.infer<typeof healthSchema>;

export const overviewSchema = z.object({
  now: z.number().describe("The networks' time, in seconds since 1970."),
  networks: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      activeOutages: z.number(),
      needsOperator: z
        .boolean()
        .describe('A plan is held, an order is open, planning has failed or a closure waits to be confirmed.'),
    }),
  ),
  health: healthSchema,
});
export type Overview = z.infer<typeof overviewSchema>;

const impactSchema = z.object({
  threshold: z.number().describe('A tile is hit when it loses this share of its normal accessibility.'),
  tilesHit: z.number(),
  residentsHit: z.number().optional().describe('Absent where the network has no count of residents.'),
  worst: z.object({ loss: z.number(), near: z.string().optional() }).optional(),
});
export type Impact = z.infer<typeof impactSchema>;

export const planViewSchema = planSchema.omit({ tiles: true, design: true, buses: true }).extend({
  impact: impactSchema.optional().describe('Absent where nothing was measured, as in a withdrawn plan.'),
  trips: z.object({ added: z.number(), retimed: z.number(), dropped: z.number() }),
  measures: z.array(
    measureSchema.extend({ name: z.string(), busIds: z.array(z.string()).describe('The blocks and spares that run it.') }),
  ),
  lines: z.array(lineReportSchema.extend({ tripsCancelled: z.number() })),
});
export type PlanView = z.infer<typeof planViewSchema>;

const linkSchema = z.object({ kind: z.enum(['orders', 'feed']), label: z.string(), url: z.string() });
export type Link = z.infer<typeof linkSchema>;

const editSchema = z.object({
  description: z.string(),
  undo: overridesSchema.describe('The overrides of the `edit-plan` command that undoes it.'),
});
export type Edit = z.infer<typeof editSchema>;

export const networkViewSchema = z.object({
  id: z.string(),
  name: z.string(),
  timeZone: z.string(),
  mapRevision: z.string().describe('Changes when the map does.'),
  approval: z.enum(['automatic', 'manual']),
  waitsForAcceptance: z.boolean().describe('A bus change reaches riders only once its order is accepted.'),
  outages: z.array(trackedOutageSchema),
  planner: proposalsEventSchema.pick({ status: true, detail: true }),
  limits: overridesSchema.required().describe('The settings, with the overrides in force.'),
  edits: z.array(editSchema).describe('Each way in which operators have changed the limits.'),
  alwaysProtected: z.array(z.string()).describe('The lines that the settings protect.'),
  plan: planViewSchema.nullable().describe('The plan in force.'),
  isPlanOutdated: z.boolean().describe('The closures have changed since the plan in force was measured.'),
  held: planViewSchema.nullable().describe('A plan that waits for approval.'),
  heldUntil: z.number().optional().describe('The held plan can be approved until this time.'),
  preview: proposalsEventSchema.shape.preview.unwrap().extend({ plan: planViewSchema.nullable() }).nullable(),
  ready: z
    .array(z.object({ proposalId: z.string(), plan: planViewSchema.nullable() }))
    .describe('For proposed closures, the plan that confirming one would publish. It is null where none could be made.'),
  links: z.array(linkSchema),
});
export type NetworkView = z.infer<typeof networkViewSchema>;

export const boardSchema = z.object({
  planId: z.string().nullable(),
  orders: z.array(orderSchema).describe('The open orders, the most urgent first, and then the answered ones that still hold.'),
});
export type Board = z.infer<typeof boardSchema>;

export const busViewSchema = busPositionSchema.extend({
  delay: z.number().optional().describe('Seconds behind the plan on its next added trip.'),
  isAstray: z.literal(true).optional().describe('It is not on its way to an added trip.'),
});
export type BusView = z.infer<typeof busViewSchema>;

export const tileViewSchema = tileReportSchema.extend({ near: z.string().optional().describe('The nearest stop.') });
export type TileView = z.infer<typeof tileViewSchema>;

const lineFields = {
  feed: z.string(),
  routeId: z.string(),
  name: z.string(),
  longName: z.string(),
};

const railLineSchema = z.object({
  ...lineFields,
  stations: z
    .array(z.object({ id: z.string(), ids: z.array(z.string()), name: z.string(), lat: z.number(), lon: z.number() }))
    .describe('In running order, branch after branch. A closure names one by `id`; an outage by any of `ids`.'),
  tracks: z.array(z.object({ from: z.string(), to: z.string(), path: z.string() })).describe('Between successive stations.'),
});
export type RailLine = z.infer<typeof railLineSchema>;

const busLineSchema = z.object({ ...lineFields, paths: z.array(z.string()) });
export type BusLine = z.infer<typeof busLineSchema>;

export const networkMapSchema = z
  .object({ rail: z.array(railLineSchema), buses: z.array(busLineSchema) })
  .describe('Paths are encoded polylines at precision 5.');
export type NetworkMap = z.infer<typeof networkMapSchema>;

export const timelineEntrySchema = z.object({
  id: z.string(),
  at: z.number(),
  by: z.string().describe('An operator or a service.'),
  kind: z.enum([...notificationSchema.shape.kind.options, 'command']),
  severity: notificationSchema.shape.severity,
  message: z.string(),
  commandId: commandSchema.shape.id.optional(),
});
export type TimelineEntry = z.infer<typeof timelineEntrySchema>;

export const problemSchema = z.object({ statusCode: z.number(), message: z.string() });

/** The data of each server-sent event, by its name. Each replaces the last of that name. */
export interface LiveEvents {
  overview: Overview;
  network: NetworkView;
  orders: Board;
  buses: BusView[];
  timeline: TimelineEntry[];
}
