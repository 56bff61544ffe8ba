import { z } from 'zod';
import { notificationSchema } from '#events';
import { InputError } from '#files';
import { emptyLedger, ledgerFromEvent, ledgerSchema } from '#outages';
import type { Restored } from '#service';
import { DEFAULT_SOURCE } from './sources.js';

const noticeSchema = notificationSchema
  .pick({ network: true, kind: true, severity: true, message: true, commandId: true })
  .extend({ outageIds: z.array(z.string()).readonly().optional(), occasion: z.union([z.string(), z.number()]).optional() });

const checkpointSchema = z.object({
  version: z.literal(1),
  ledger: ledgerSchema,
  /** The last message taken in, by topic and partition. After a crash the log may deliver earlier ones again. */
  positions: z.record(z.string(), z.object({ offset: z.number(), writtenAtMs: z.number() })),
  silentSources: z.array(z.string()),
  /** Decided, and perhaps not yet sent. */
  notices: z.array(noticeSchema),
});
export type Checkpoint = z.infer<typeof checkpointSchema>;

export function checkpointOf(network: string, { checkpoints, outages }: Restored, firstSource = DEFAULT_SOURCE): Checkpoint {
  if (!checkpoints) {
    const ledger = outages ? ledgerFromEvent(outages, firstSource) : emptyLedger();
    return { version: 1, ledger, positions: {}, silentSources: [], notices: [] };
  }
  const { data } = checkpointSchema.safeParse(checkpoints.state);
  // Starting afresh would lose what operators have declared and ended.
  if (!data)
    throw new InputError(`The detector's checkpoint for ${network} is from another release. Run that release or a later one.`);
  return data;
}
