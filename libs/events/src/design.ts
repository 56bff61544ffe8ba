import { z } from 'zod';

const stretchSchema = z.object({ feed: z.string(), routeId: z.string(), out: z.array(z.string()), back: z.array(z.string()) });

/** The choices behind a plan, from which the next plan starts. Only the planner reads it. */
export const designSchema = z.object({
  /** Stands for what was closed and for the settings. */
  basis: z.string().default(''),
  /** The times that the design was dispatched for. */
  spans: z.array(z.object({ from: z.number(), until: z.number() })).default([]),
  /** When the spare buses are all out. */
  sparesFrom: z.number().default(0),
  frequencies: z.array(z.object({ feed: z.string(), routeId: z.string(), frequency: z.number() })).default([]),
  extensions: z.array(stretchSchema.extend({ terminal: z.string(), share: z.number() })).default([]),
  shuttles: z.array(stretchSchema.extend({ perHour: z.number() })).default([]),
});
export type StoredDesign = z.infer<typeof designSchema>;
