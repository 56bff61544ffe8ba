import { z } from 'zod';

export const alertsSchema = z.strictObject({});
export type AlertSettings = z.infer<typeof alertsSchema>;
