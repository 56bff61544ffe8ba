import { z } from 'zod';

/** The choices behind a plan, from which the next plan starts. Only the planner reads it. */
export const designSchema = z.object({});
export type StoredDesign = z.infer<typeof designSchema>;
