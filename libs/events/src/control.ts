import { z } from 'zod';
import { periodSchema } from './outage.js';
import { methodSchema, planSchema } from './plan.js';

/** What an operator may change about planning, over the settings. */
export const overridesSchema = z.object({
  extraBuses: z.number().int().min(0).max(1000).optional(),
  protectedRoutes: z.array(z.string()).max(1000).optional(),
  /** Measures of the plan in force, by id: these end, and nothing takes their place. */
  droppedMeasures: z.array(z.string()).max(1000).optional(),
  /** These stay, with their stops and their buses. */
  keptMeasures: z.array(z.string()).max(1000).optional(),
  /** Blocks or spares that finish the trip that they are on, and get no other order. */
  busesOut: z.array(z.string()).max(1000).optional(),
  /** Runs one of the baselines instead of the search's plan. */
  method: methodSchema.optional(),
});
export type Overrides = z.infer<typeof overridesSchema>;

/** With no stations the whole line closes. With both, those two and all between them close, and the line is cut there. */
export const closureSchema = z.object({
  feed: z.string().optional(),
  routeId: z.string(),
  fromStationId: z.string().optional(),
  toStationId: z.string().optional(),
  /** Trains run through the closed stations without calling. */
  passThrough: z.boolean().optional(),
});
export type Closure = z.infer<typeof closureSchema>;

export const actionSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('declare-outage'), closure: closureSchema, period: periodSchema }),
  /** Confirms or corrects the extent of an outage, which keeps its periods and still ends with its alert. */
  z.object({ type: z.literal('correct-outage'), outageId: z.string(), closure: closureSchema }),
  /** Publishes what an outage proposes, unless that is no longer `proposalId`. `planId` approves its ready plan with it. */
  z.object({
    type: z.literal('confirm-outage'),
    outageId: z.string(),
    proposalId: z.string().optional(),
    planId: z.string().optional(),
  }),
  z.object({ type: z.literal('end-outage'), outageId: z.string() }),
  /** Plans with other limits and publishes nothing. */
  z.object({ type: z.literal('preview-plan'), overrides: overridesSchema }),
  /** Puts a held plan or a preview in force. A preview's overrides then hold until the outages end. */
  z.object({ type: z.literal('approve-plan'), planId: z.string() }),
  /** Changes the plan in force as little as these allow. Each field that is given replaces the one that holds. */
  z.object({ type: z.literal('edit-plan'), overrides: overridesSchema }),
  /** What a driver said to an order on the dispatch board. */
  z.object({ type: z.literal('answer-order'), orderId: z.string(), answer: z.enum(['accepted', 'refused']) }),
  /** Sends the buses back to their timetable, and stops automatic publishing until a plan is approved or the outages end. */
  z.object({ type: z.literal('withdraw-plan') }),
]);
export type Action = z.infer<typeof actionSchema>;

export const commandSchema = z.object({
  version: z.literal(1),
  /** A command is carried out once, however often it is delivered. */
  id: z.string(),
  network: z.string(),
  at: z.number(),
  by: z.string(),
  action: actionSchema,
  /** What the ids in the action were called, since the timeline outlives a plan's measures and orders. */
  names: z.record(z.string(), z.string()).optional(),
  /** For an edit, the overrides that held before it. */
  previous: overridesSchema.optional(),
});
export type Command = z.infer<typeof commandSchema>;

/** The plan in force for a network, or none. Each event replaces the one before it. */
export const planEventSchema = z.object({
  version: z.literal(1),
  network: z.string(),
  at: z.number(),
  /** Carried over from the outages event that this answers. */
  heardAtMs: z.number().optional(),
  plan: planSchema.nullable(),
  /** For the next planner to carry on from. Nothing else reads it. */
  memo: z.unknown().optional(),
});
export type PlanEvent = z.infer<typeof planEventSchema>;

/** What the planner is doing, and the plans that it has made but not published. Each event replaces the one before it. */
export const proposalsEventSchema = z.object({
  version: z.literal(1),
  network: z.string(),
  at: z.number(),
  /** `paused` follows a withdrawal by an operator. */
  status: z.enum(['idle', 'planning', 'failed', 'paused']),
  /** Why it failed, or why no bus is moved. */
  detail: z.string().optional(),
  overrides: overridesSchema,
  /** The closures have changed since the plan in force was made, so its figures no longer hold. */
  isPlanOutdated: z.literal(true).optional(),
  held: planSchema.nullable(),
  /** The held plan can be approved until this time. A fresh one then takes its place. */
  heldUntil: z.number().optional(),
  /** `plan` is null while it is being worked out, or after `error`. */
  preview: z
    .object({
      commandId: z.string(),
      overrides: overridesSchema,
      plan: planSchema.nullable(),
      error: z.string().optional(),
      /** The preview can be approved until this time. */
      validUntil: z.number().optional(),
    })
    .nullable(),
  /** For proposed closures: the plan that would go out on confirmation. `plan` is null where none could be made. */
  ready: z.array(z.object({ proposalId: z.string(), plan: planSchema.nullable() })).optional(),
  /** For the next planner to carry on from. Nothing else reads it. */
  memo: z.unknown().optional(),
});
export type ProposalsEvent = z.infer<typeof proposalsEventSchema>;
