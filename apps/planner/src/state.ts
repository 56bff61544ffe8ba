/**
 * All that the planner knows of a network lies in five events: the outages, the live buses, the plan in force, the proposals and
 * the orders. Every decision is one write to one of the last three, and what follows from it is worked out from them alone,
 * so a planner may die between any two writes.
 */
import { z } from 'zod';
import { strikeSchema, type Board, type Names } from '#dispatch';
import {
  overridesSchema,
  planSchema,
  type LiveBusesEvent,
  type OutagesEvent,
  type Overrides,
  type Plan,
  type PlanEvent,
  type ProposalsEvent,
} from '#events';
import type { PlanningSettings } from '#settings';
import type { EpochSeconds } from '#time';
import { closureTimesSchema, type Need } from './closures.js';

/** The question that a plan answers. `inputs` stands for the network's files and the planning settings. */
const questionSchema = z.object({
  closures: z.array(closureTimesSchema),
  until: z.number(),
  inputs: z.string(),
  overrides: overridesSchema,
  struck: z.array(strikeSchema).optional(),
});
export type Question = z.infer<typeof questionSchema>;

const planMemoSchema = z.object({
  version: z.literal(1),
  question: questionSchema.optional(),
  /** For a first plan: what was in force before it. The final plan starts from there too. */
  basedOn: planSchema.optional(),
  /** Where buses have dropped out and their trips were taken out with no search: the plan as it was, and those buses. */
  cut: z.object({ plan: planSchema, struck: z.array(strikeSchema) }).optional(),
  /** The command that put it in force. */
  command: z.object({ id: z.string(), by: z.string() }).optional(),
});
export type InForce = Omit<z.infer<typeof planMemoSchema>, 'version'> & { readonly plan: Plan };

/** The next search starts from this, so that it sees what work the buses that dropped out have left. */
export const asSearched = ({ plan, cut }: InForce): Plan => (cut && plan.stage !== 'withdrawn' ? cut.plan : plan);

/** The latest commands that were carried out or refused. */
export const handledSchema = z.array(z.object({ id: z.string(), at: z.number() }));
export type Handled = z.infer<typeof handledSchema>;

const draftMemoSchema = z.object({
  question: questionSchema,
  /** The plan that it was made to replace. */
  replaces: z.string().nullable(),
  validUntil: z.number(),
  approval: z.object({ id: z.string(), by: z.string() }).optional(),
  /** It was ready for a closure that has now been confirmed, and needs no approval. */
  isDue: z.boolean().optional(),
});

/** A plan that is not in force. */
export type Draft = z.infer<typeof draftMemoSchema> & { readonly plan: Plan };

const proposalsMemoSchema = z.object({
  version: z.literal(1),
  handled: handledSchema,
  /** The command that stopped automatic publishing. */
  pausedBy: z.object({ id: z.string(), by: z.string() }).optional(),
  /** The pause and the overrides last while something is closed without a break from this time on. */
  orderedFrom: z.number().optional(),
  /** The outages that they were given for. */
  orderedFor: z.array(z.string()).optional(),
  /** What was ordered for outages that have just ended. It holds again if one of them is back by `until`. */
  setAside: z
    .object({
      outageIds: z.array(z.string()),
      overrides: overridesSchema,
      pausedBy: z.object({ id: z.string(), by: z.string() }).optional(),
      until: z.number(),
    })
    .optional(),
  /** The last plan in force that the operator was told of. */
  announced: z.string().optional(),
  held: draftMemoSchema.optional(),
  preview: draftMemoSchema.optional(),
  /** By proposal id. */
  ready: z.record(z.string(), draftMemoSchema).optional(),
});

export interface Proposals extends Omit<z.infer<typeof proposalsMemoSchema>, 'version' | 'held' | 'preview' | 'ready'> {
  readonly overrides: Overrides;
  readonly held?: Draft;
  /** One with no draft could not be made. */
  readonly ready?: readonly { readonly proposalId: string; readonly draft?: Draft }[];
  readonly preview?: {
    readonly commandId: string;
    readonly overrides: Overrides;
    readonly draft?: Draft;
    readonly error?: string;
  };
}

export interface State {
  readonly settings: PlanningSettings;
  readonly now: EpochSeconds;
  readonly outages?: OutagesEvent;
  readonly needs: readonly Need[];
  /** Unknown until the network is loaded. */
  readonly inputs?: string;
  readonly names?: Names;
  /** Absent where the agency's feeds have said nothing lately. */
  readonly live?: LiveBusesEvent;
  readonly board: Board;
  readonly inForce?: InForce;
  readonly proposals: Proposals;
}

export function inForceOf(event: PlanEvent | undefined): InForce | undefined {
  return event?.plan ? { ...planMemoSchema.safeParse(event.memo).data, plan: event.plan } : undefined;
}

export function planContent(inForce: InForce | undefined): Pick<PlanEvent, 'plan' | 'memo'> {
  if (!inForce) return { plan: null };
  const { plan, ...memo } = inForce;
  return { plan, memo: { ...memo, version: 1 } };
}

export function proposalsOf(event: ProposalsEvent | undefined): Proposals {
  const memo = proposalsMemoSchema.safeParse(event?.memo).data;
  if (!event || !memo) return { handled: [], overrides: {} };
  const { held, preview, overrides } = event;
  return {
    ...memo,
    overrides,
    ready: event.ready?.map(({ proposalId, plan }) => ({
      proposalId,
      draft: plan && memo.ready?.[proposalId] ? { ...memo.ready[proposalId], plan } : undefined,
    })),
    held: held && memo.held ? { ...memo.held, plan: held } : undefined,
    preview: preview
      ? {
          commandId: preview.commandId,
          overrides: preview.overrides,
          error: preview.error,
          draft: preview.plan && memo.preview ? { ...memo.preview, plan: preview.plan } : undefined,
        }
      : undefined,
  };
}

export function proposalsContent({
  overrides,
  held,
  preview,
  ready,
  ...rest
}: Proposals): Omit<ProposalsEvent, 'version' | 'network' | 'at' | 'status'> {
  const { draft, ...asked } = preview ?? { commandId: '', overrides };
  return {
    overrides,
    held: held?.plan ?? null,
    heldUntil: held?.validUntil,
    preview: preview ? { ...asked, plan: draft?.plan ?? null, validUntil: draft?.validUntil } : null,
    ready: ready?.map((each) => ({ proposalId: each.proposalId, plan: each.draft?.plan ?? null })),
    memo: proposalsMemoSchema.parse({
      ...rest,
      version: 1,
      held,
      preview: draft,
      ready: ready && Object.fromEntries(ready.flatMap((each) => (each.draft ? [[each.proposalId, each.draft]] : []))),
    }),
  };
}
