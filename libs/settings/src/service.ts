import { z } from 'zod';
import { portField } from './fields.js';

export const serviceSchema = z.strictObject({
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info').describe('The least level that is logged.'),
  watchSeconds: z.number().min(0).default(60).describe('How often to look for changed input files. 0 never looks.'),
  shutdownSeconds: z.number().positive().default(15).describe('How long a stopping process may take to finish its work.'),
  maxTopicMegabytes: z
    .number()
    .positive()
    .default(64)
    .describe('The most that the embedded log keeps of a topic that is not compacted.'),
});

const host = z.string().min(1).default('127.0.0.1').describe('The address to listen on.');

/** Where to listen. Port 0 takes any free port. */
export const httpSchema = z.strictObject({
  publisher: z.strictObject({ host, port: portField.default(8080).describe('The port of the feeds.') }).prefault({}),
  console: z.strictObject({ host, port: portField.default(8081).describe('The port of the console and its API.') }).prefault({}),
  /** /livez, /readyz and /metrics of the whole process. Without a port they are not served. */
  monitoring: z
    .strictObject({
      host,
      port: portField.optional().describe('The port of `/livez`, `/readyz` and `/metrics` for the whole process.'),
    })
    .prefault({}),
});

const instant = z.iso.datetime({ offset: true, error: 'write a time with its offset, as 2026-03-02T08:00:00+01:00' });

/** A simulated clock, for drills and tests. */
export const clockSchema = z.strictObject({
  start: instant.describe('A time with its offset, as `2026-03-02T08:00:00+01:00`.'),
  speed: z.number().min(0).default(1).describe('Simulated seconds in a real one. 0 stands still.'),
  anchor: instant
    .optional()
    .describe('The real instant at which the clock reads `start`. Give it so that separate processes agree.'),
});
