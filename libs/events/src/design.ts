import { z } from 'zod';

const stretchSchema = z.object({ feed: z.string(), routeId: z.string(), out: z.array(z.string()), back: z.array(z.string()) });

const coursesSchema = z.object({
  /** `start` is the stop from which the line leaves its terminal again. */
  extensions: z
    .array(stretchSchema.extend({ terminal: z.string(), share: z.number(), start: z.string().optional() }))
    .default([]),
  shuttles: z.array(stretchSchema.extend({ perHour: z.number() })).default([]),
});

/** The choices for one phase: a time in which the same outages hold. */
const phaseDesignSchema = coursesSchema.extend({
  /** Stands for what was closed and for the settings. */
  basis: z.string().default(''),
  /** The times that the design was dispatched for. */
  spans: z.array(z.object({ from: z.number(), until: z.number() })).default([]),
  /** Only plans of 0.1.0 have any. */
  frequencies: z.array(z.object({ feed: z.string(), routeId: z.string(), frequency: z.number() })).default([]),
  /** The measures that an operator has dropped, so that they can be brought back. */
  dropped: coursesSchema.optional(),
});

/**
 * The choices behind a plan, from which the next plan starts. Only the planner reads it. Its own fields are the first phase's, and
 * an empty `basis` there says that the trips of no phase may be taken as they are.
 */
export const designSchema = phaseDesignSchema.extend({
  /** When the spare buses are all out. */
  sparesFrom: z.number().default(0),
  /** Stands for what operators and drivers had asked for. */
  edits: z.string().optional(),
  /** The phases after the first, in order. */
  later: z.array(phaseDesignSchema).optional(),
});
export type StoredDesign = z.infer<typeof designSchema>;
