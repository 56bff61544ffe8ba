import { z } from 'zod';
import { pathField } from './fields.js';

/** The files of a network. */
export const inputsSchema = z.strictObject({
  gtfs: z.array(pathField).min(1).describe('The GTFS feeds, as zips, folders or URLs.'),
  osm: pathField.optional().describe('An OpenStreetMap extract, for roads and amenities.'),
  amenities: z.array(z.string()).optional().describe('The values of the `amenity` tag to count. By default all count.'),
  opportunities: pathField.optional().describe('A CSV or GeoJSON file of jobs or other places to reach.'),
  opportunitiesColumns: z.array(z.string()).default([]).describe('The columns of that file to add up.'),
  residents: pathField.optional().describe('A CSV or GeoJSON file of where people live.'),
  residentsColumn: z.string().optional().describe('Their column in that file, or else in `opportunities`.'),
  riders: pathField.optional().describe('Journeys or counts. Without them the riders are estimated.'),
  demand: pathField.optional().describe('A CSV file of riders an hour by station.'),
  encoding: z.string().min(1).optional().describe('The code page of files that are not Unicode, such as `windows-1250`.'),
  busSize: z
    .strictObject({
      heightMetres: z.number().min(1.5).max(5).optional().describe('By default 3.3.'),
      widthMetres: z.number().min(1.5).max(3.5).optional().describe('By default 2.55.'),
      lengthMetres: z.number().min(4).max(35).optional().describe('By default 12.'),
      weightTonnes: z.number().min(1).max(60).optional().describe('By default 18.'),
    })
    .optional()
    .describe('The largest bus that may be sent along a new road, laden.'),
  detourFactor: z
    .number()
    .min(1)
    .max(3)
    .default(1.3)
    .describe('Road distance over straight-line distance, where there is no road to follow.'),
});
export type InputSettings = z.infer<typeof inputsSchema>;
