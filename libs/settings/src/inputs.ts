import { z } from 'zod';
import { pathField } from './fields.js';

/** The files of a network. */
export const inputsSchema = z.strictObject({
  /** Zips, folders or URLs. */
  gtfs: z.array(pathField).min(1),
  osm: pathField.optional(),
  /** Values of OpenStreetMap's `amenity` tag to count; all where not given. */
  amenities: z.array(z.string()).optional(),
  opportunities: pathField.optional(),
  /** The columns to add up. */
  opportunitiesColumns: z.array(z.string()).default([]),
  residents: pathField.optional(),
  /** A column of `residents`, or else of `opportunities`. */
  residentsColumn: z.string().optional(),
  /** Journeys, or counts. */
  riders: pathField.optional(),
  demand: pathField.optional(),
  /** The code page of the text files that are not Unicode, such as `windows-1250`. */
  encoding: z.string().min(1).optional(),
  /** The largest bus that may be sent along a new road, laden. A standard bus gives what is left out. */
  busSize: z
    .strictObject({
      heightMetres: z.number().min(1.5).max(5).optional(),
      widthMetres: z.number().min(1.5).max(3.5).optional(),
      lengthMetres: z.number().min(4).max(35).optional(),
      weightTonnes: z.number().min(1).max(60).optional(),
    })
    .optional(),
  /** Road distance over straight-line distance, where there is no road to follow. */
  detourFactor: z.number().min(1).max(3).default(1.3),
});
export type InputSettings = z.infer<typeof inputsSchema>;
