import { z } from 'zod';
import { alertsSchema } from './alerts.js';
import { consoleSchema } from './console.js';
import { inputsSchema } from './inputs.js';
import { planningSchema } from './planning.js';
import { publishingSchema } from './publishing.js';

export const networkSchema = z.strictObject({
  id: z.string().regex(/^[A-Za-z0-9][\w-]*$/, 'use letters, digits, "-" and "_"'),
  name: z.string().optional(),
  inputs: inputsSchema,
  alerts: alertsSchema.prefault({}),
  planning: planningSchema.prefault({}),
  publishing: publishingSchema.prefault({}),
});
export type NetworkSettings = z.infer<typeof networkSchema>;

export const settingsSchema = z.strictObject({
  version: z.literal(1).default(1),
  networks: z.array(networkSchema).min(1),
  console: consoleSchema.prefault({}),
});
export type Settings = z.infer<typeof settingsSchema>;
