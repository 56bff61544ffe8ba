import { z } from 'zod';

export const publishingSchema = z.strictObject({});
export type PublishingSettings = z.infer<typeof publishingSchema>;
