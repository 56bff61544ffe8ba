import { z } from 'zod';
import { orderSchema, type Order, type OrdersEvent } from '#events';
import { assignmentSchema, busKey } from './assignment.js';

/** An order, with the work that it stands for. */
const instructionSchema = z.object({
  order: orderSchema,
  assignment: assignmentSchema,
  /** The first moment at which it asks something of the driver. */
  from: z.number(),
  /** When it leaves the board. */
  until: z.number(),
});
export type Instruction = z.infer<typeof instructionSchema>;

/** A bus that will not make its changed trips that end after `from`, and is given no other work. */
export const strikeSchema = z.object({
  bus: z.string(),
  from: z.number(),
  /** The agency's feeds show it to be away, whatever its driver has said. */
  isAbsent: z.literal(true).optional(),
});
export type Strike = z.infer<typeof strikeSchema>;

/** It holds each order's trips, so that an answer means the same whichever plan is in force when it comes. */
const boardSchema = z.object({
  planId: z.string().nullable(),
  /** What each driver last accepted. */
  accepted: z.array(instructionSchema),
  /** At most one for each bus, open or refused. */
  calls: z.array(instructionSchema),
  /** Open orders that a new plan has just replaced. A dispatcher may be saying one of them at that moment. */
  replaced: z.array(instructionSchema),
  struck: z.array(strikeSchema),
});
export type Board = z.infer<typeof boardSchema>;

export const EMPTY_BOARD: Board = { planId: null, accepted: [], calls: [], replaced: [], struck: [] };

const memoSchema = z.object({ version: z.literal(1), board: boardSchema });
const parsed = new WeakMap<OrdersEvent, Board>();

export function boardOf(event: OrdersEvent | undefined): Board {
  if (!event) return EMPTY_BOARD;
  if (!parsed.has(event)) parsed.set(event, memoSchema.safeParse(event.memo).data?.board ?? EMPTY_BOARD);
  return parsed.get(event)!;
}

export function boardContent(board: Board): Pick<OrdersEvent, 'planId' | 'orders'> & { memo: z.infer<typeof memoSchema> } {
  return { planId: board.planId, orders: ordersOn(board), memo: { version: 1, board } };
}

export const byBus = (instructions: readonly Instruction[]): Map<string, Instruction> =>
  new Map(instructions.map((instruction) => [busKey(instruction.assignment), instruction]));

const RANKS: Record<Order['status'], number> = { open: 0, refused: 1, accepted: 2 };

/** One order a bus: the open ones, the most urgent first, and then the answered ones. */
export function ordersOn({ accepted, calls }: Board): Order[] {
  return [...byBus([...accepted, ...calls]).values()]
    .map(({ order }) => order)
    .sort(
      (a, b) => RANKS[a.status] - RANKS[b.status] || a.sayBy - b.sayBy || a.bus.localeCompare(b.bus, 'en', { numeric: true }),
    );
}
