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
  id: z
    .string()
    .regex(/^[A-Za-z0-9][\w-]*$/, 'use letters, digits, "-" and "_"')
    .describe('The key of the network’s events, and the start of its URLs.'),
  name: z.string().optional().describe('A name for people.'),
  inputs: inputsSchema.describe('The files that describe the city. Each may be a path or a URL.'),
  alerts: alertsSchema.prefault({}).describe('Where the agency’s alerts come from, and how far they are trusted.'),
  updates: updatesSchema.prefault({}).describe('The agency’s trip updates, which show cancelled trains and late buses.'),
  vehicles: vehiclesSchema.prefault({}).describe('The agency’s vehicle positions.'),
  planning: planningSchema.prefault({}),
  publishing: publishingSchema.prefault({}),
});
export type NetworkSettings = z.infer<typeof networkSchema>;

export const settingsSchema = z.strictObject({
  version: z.literal(1).default(1).describe('The format of the file.'),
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
    )
    .describe('A network is one city’s timetables and alerts, which are planned together.'),
  dataDir: pathField.default('.stopgap').describe('The folder that holds the embedded log and the cache.'),
  kafka: kafkaSchema.optional().describe('Without this section, the services talk through the embedded log.'),
  http: httpSchema.prefault({}).describe('Where the servers listen. Port 0 takes any free port.'),
  service: serviceSchema.prefault({}),
  clock: clockSchema
    .optional()
    .describe('A simulated clock, for a drill or an old timetable. Time-outs and heartbeats keep to real time.'),
  console: consoleSchema.prefault({}),
});
export type Settings = z.infer<typeof settingsSchema>;
