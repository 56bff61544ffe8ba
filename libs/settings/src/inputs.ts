import { z } from 'zod';

/** The files of a network. */
export const inputsSchema = z.strictObject({
  /** Zips, folders or URLs. */
  gtfs: z.array(z.string()).min(1),
  osm: z.string().optional(),
  /** Values of OpenStreetMap's `amenity` tag to count; all where not given. */
  amenities: z.array(z.string()).optional(),
  opportunities: z.string().optional(),
  /** The columns to add up. */
  opportunitiesColumns: z.array(z.string()).default([]),
  residents: z.string().optional(),
  residentsColumn: z.string().optional(),
  demand: z.string().optional(),
  /** Road distance over straight-line distance, where there is no road to follow. */
  detourFactor: z.number().min(1).max(3).default(1.3),
});
export type InputSettings = z.infer<typeof inputsSchema>;
