import { z } from 'zod';
import { portField } from './fields.js';

export const serviceSchema = z.strictObject({
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  /** How often to look for changed input files. 0 never looks. */
  watchSeconds: z.number().min(0).default(60),
  /** How long a stopping process may take to finish its work. */
  shutdownSeconds: z.number().positive().default(15),
  /** The most that the embedded log keeps of a topic that is not compacted. */
  maxTopicMegabytes: z.number().positive().default(64),
});

const host = z.string().min(1).default('127.0.0.1');

/** Where to listen. Port 0 takes any free port. */
export const httpSchema = z.strictObject({
  publisher: z.strictObject({ host, port: portField.default(8080) }).prefault({}),
  console: z.strictObject({ host, port: portField.default(8081) }).prefault({}),
  /** /livez, /readyz and /metrics of the whole process. Without a port they are not served. */
  monitoring: z.strictObject({ host, port: portField.optional() }).prefault({}),
});

const instant = z.iso.datetime({ offset: true, error: 'write a time with its offset, as 2026-03-02T08:00:00+01:00' });

/** A simulated clock, for drills and tests. */
export const clockSchema = z.strictObject({
  start: instant,
  /** Simulated seconds in a real one. 0 stands still. */
  speed: z.number().min(0).default(1),
  /** The real instant at which the clock reads `start`; where not given, when the process starts. */
  anchor: instant.optional(),
});
