import { z } from 'zod';

export const consoleSchema = z.strictObject({});
export type ConsoleSettings = z.infer<typeof consoleSchema>;
