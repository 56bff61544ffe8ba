import { z } from 'zod';
import { alertsSchema, updatesSchema, vehiclesSchema } from './alerts.js';
import { consoleSchema } from './console.js';
import { pathField } from './fields.js';
import { inputsSchema } from './inputs.js';
import { kafkaSchema } from './kafka.js';
import { planningSchema } from './planning.js';
import { publishingSchema } from './publishing.js';
import { clockSchema, httpSchema, serviceSchema } from './service.js';

export const networkSchema = z.strictObject({
  id: z.string().regex(/^[A-Za-z0-9][\w-]*$/, 'use letters, digits, "-" and "_"'),
  name: z.string().optional(),
  inputs: inputsSchema,
  alerts: alertsSchema.prefault({}),
  updates: updatesSchema.prefault({}),
  vehicles: vehiclesSchema.prefault({}),
  planning: planningSchema.prefault({}),
  publishing: publishingSchema.prefault({}),
});
export type NetworkSettings = z.infer<typeof networkSchema>;

export const settingsSchema = z.strictObject({
  version: z.literal(1).default(1),
  networks: z
    .array(networkSchema)
    .min(1)
    .superRefine((networks, context) =>
      networks.forEach((network, index) => {
        const isRepeat = networks.findIndex((other) => other.id === network.id) < index;
        const names = new Set(network.alerts.sources.map(({ name }) => name));
        for (const section of ['updates', 'vehicles'] as const) {
          network[section].sources.forEach(({ name }, i) => {
            const path = [index, section, 'sources', i, 'name'];
            if (names.has(name)) context.addIssue({ code: 'custom', path, message: 'two sources have this name' });
            names.add(name);
          });
        }
        if (isRepeat) context.addIssue({ code: 'custom', path: [index, 'id'], message: 'another network has this id' });
      }),
    ),
  /** Holds the embedded log and the cache of prepared networks. */
  dataDir: pathField.default('.stopgap'),
  /** Without it, the services talk through the embedded log. */
  kafka: kafkaSchema.optional(),
  http: httpSchema.prefault({}),
  service: serviceSchema.prefault({}),
  clock: clockSchema.optional(),
  console: consoleSchema.prefault({}),
});
export type Settings = z.infer<typeof settingsSchema>;
