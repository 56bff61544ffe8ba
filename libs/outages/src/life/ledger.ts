import { z } from 'zod';
import { endedOutageSchema, outageSchema, trackedOutageSchema, type OutagesEvent, type TrackedOutage } from '#events';

/** The last that was heard of an alert which came by itself, and the key of its record. */
const versionSchema = z.object({ id: z.string(), timestamp: z.number().optional(), key: z.string().optional() });
export type AlertVersion = z.infer<typeof versionSchema>;

const sourceSchema = z.object({
  name: z.string(),
  /** Of the newest full feed that was accepted. */
  timestamp: z.number().optional(),
  /** What its alerts say, each outage from one alert. */
  outages: z.array(outageSchema),
  /** By outage id: when one that the last full feed lacked is taken to be over. */
  missingUntil: z.record(z.string(), z.number()).optional(),
  versions: z.array(versionSchema).optional(),
  /** From trip updates: the proposals at whose stations trains are running. */
  contradicted: z.array(z.string()).optional(),
});
export type SourceState = z.infer<typeof sourceSchema>;

/** Release 0.1.0 stored one deadline for all the outages of an empty feed. */
const storedSourceSchema = sourceSchema
  .extend({ emptyUntil: z.number().optional() })
  .transform(({ emptyUntil, ...source }): SourceState => {
    if (emptyUntil === undefined) return source;
    return { ...source, missingUntil: Object.fromEntries(source.outages.map(({ id }) => [id, emptyUntil])) };
  });

const entrySchema = z.object({
  id: z.string(),
  knownSince: z.number(),
  status: trackedOutageSchema.shape.status,
  /** As the alerts, or the operator who declared it, have it. */
  stated: outageSchema,
  /** The extent that an operator gave in place of the stated one. */
  correction: outageSchema.optional(),
  /** The alert has since proposed another extent. */
  isQueried: z.boolean().optional(),
  /** An operator ended it, and its alert is still in the feed. */
  dismissed: z.boolean().optional(),
});
export type Entry = z.infer<typeof entrySchema>;

/** All that is known of one network's outages. It is plain JSON, and no function changes it in place. */
export const ledgerSchema = z.object({
  version: z.literal(1),
  sources: z.array(storedSourceSchema),
  entries: z.array(entrySchema),
  /** Those that the feeds dropped a short while ago. One that comes back is the same outage. */
  absent: z.array(entrySchema.extend({ goneAt: z.number() })).optional(),
  ended: z.array(endedOutageSchema),
  /** The latest commands that were carried out. */
  commandIds: z.array(z.string()),
});
export type Ledger = z.infer<typeof ledgerSchema>;

export function emptyLedger(): Ledger {
  return { version: 1, sources: [], entries: [], ended: [], commandIds: [] };
}

/** For when only the published outages are left. Those from alerts are put down to one source, whose next feed settles them. */
export function ledgerFromEvent({ outages, ended = [] }: OutagesEvent, source: string): Ledger {
  const entries = outages.map(({ knownSince, status, ...stated }) => ({ id: stated.id, knownSince, status, stated }));
  const heard = entries.map(({ stated }) => stated).filter((outage) => outage.source === 'alert');
  return { ...emptyLedger(), sources: [{ name: source, outages: heard }], entries, ended };
}

function outageOfEntry({ id, knownSince, status, stated, correction, isQueried }: Entry): TrackedOutage {
  if (!correction) return { ...stated, id, knownSince, status };
  const { periods, alertIds, source, headline } = stated;
  return {
    ...correction,
    id,
    periods,
    alertIds,
    source,
    ...(headline !== undefined && { headline }),
    ...(isQueried && stated.proposed && { proposed: stated.proposed }),
    knownSince,
    status,
  };
}

/** Those that are planned or active. */
export function openOutages(ledger: Ledger): TrackedOutage[] {
  return ledger.entries.filter(({ dismissed }) => !dismissed).map(outageOfEntry);
}

export function sourceOf({ sources }: Ledger, name: string): SourceState {
  return sources.find((source) => source.name === name) ?? { name, outages: [] };
}

export function withSource(ledger: Ledger, source: SourceState): Ledger {
  const others = ledger.sources.filter(({ name }) => name !== source.name);
  return { ...ledger, sources: [...others, source].sort((a, b) => a.name.localeCompare(b.name)) };
}
