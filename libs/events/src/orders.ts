import { z } from 'zod';

/** One thing that a dispatcher must say to one driver. Times are seconds since 1970. */
export const orderSchema = z.object({
  /** The same for as long as the driver would be told the same. */
  id: z.string(),
  /** The `id` of one of the plan's blocks. */
  bus: z.string(),
  /** The fleet number of the vehicle that is on the block, where the agency's feeds give it. */
  vehicle: z.string().optional(),
  /** The operator's name, and the line that the bus is on. A spare has no line. */
  operator: z.string(),
  line: z.string().optional(),
  /** A `change` replaces an order that the driver has accepted, and a `stand-down` calls one off. */
  kind: z.enum(['new', 'change', 'stand-down']),
  /** What to say on the radio, in the feed's language. */
  sentence: z.string(),
  sayBy: z.number(),
  measureIds: z.array(z.string()),
  status: z.enum(['open', 'accepted', 'refused']),
  answeredBy: z.string().optional(),
  answeredAt: z.number().optional(),
});
export type Order = z.infer<typeof orderSchema>;

/** The dispatch board of a network. Each event replaces the one before it. */
export const ordersEventSchema = z.object({
  version: z.literal(1),
  network: z.string(),
  at: z.number(),
  /** The plan in force that the board follows. */
  planId: z.string().nullable(),
  /** The open orders, the most urgent first, and then the answered ones that still hold. */
  orders: z.array(orderSchema),
  /** The trips behind each order. Only Stopgap's own services read it. */
  memo: z.unknown().optional(),
});
export type OrdersEvent = z.infer<typeof ordersEventSchema>;
