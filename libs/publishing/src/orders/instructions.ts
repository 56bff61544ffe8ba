import type { EpochSeconds } from '#time';
import { counted, listed } from '#values';
import type { BusOrders, Order } from './orders.js';

type Clock = (time: EpochSeconds) => string;

const isAdded = ({ kind, replaces }: Order): boolean => kind === 'new' && replaces.length === 0;

/** Added trips that follow one another on one line are one piece of work. */
function piecesOf(orders: readonly Order[]): Order[][] {
  const pieces: Order[][] = [];
  orders.forEach((order, i) => {
    if (i > 0 && isAdded(order) && isAdded(orders[i - 1]) && orders[i - 1].line === order.line)
      pieces[pieces.length - 1].push(order);
    else pieces.push([order]);
  });
  return pieces;
}

function sentenceOf(piece: readonly Order[], before: Order | undefined, clock: Clock): string[] {
  const [first, last] = [piece[0], piece[piece.length - 1]];
  const trip = `the ${clock(first.start)} of line ${first.line} from ${first.from}`;
  if (first.kind === 'scheduled') return before && isAdded(before) ? [`Rejoin your block with ${trip}.`] : [];
  if (first.kind === 'retimed')
    return [`Leave ${first.from} at ${clock(first.start)} instead of ${clock(first.start - first.delay)}.`];
  if (!isAdded(first)) {
    const [startsEarly, runsOn] = [first.stops[0]?.isAdded, first.stops.at(-1)?.isAdded];
    if (!startsEarly) return [`Take ${trip} on to ${first.to}.`];
    return [
      `Start back on line ${first.line} from ${first.from} at ${clock(first.start)}, and run through ${runsOn ? 'and on ' : ''}to ${first.to}.`,
    ];
  }
  const after = before?.kind === 'scheduled' ? `When you reach ${before.to} at ${clock(before.end)}, ` : '';
  const go = first.deadhead > 0 ? `run empty to ${first.from}` : before ? `stay at ${first.from}` : `start at ${first.from}`;
  const work = piece.length > 1 ? `, and go to and fro until ${clock(last.end)} at ${last.to}` : '';
  const sentence = `${after}${go}, leave at ${clock(first.start)} as line ${first.line} to ${first.to}${work}.`;
  return [sentence[0].toUpperCase() + sentence.slice(1)];
}

/** A bus's orders in the sentences that a dispatcher would say to its driver. */
export function instructionsOf({ orders, missed }: BusOrders, clock: Clock): string[] {
  const pieces = piecesOf(orders);
  const misses = `You miss ${counted(missed.length, 'trip')} of your block: ${listed(missed.map(({ start }) => clock(start)))}.`;
  return [
    ...pieces.flatMap((piece, i) => sentenceOf(piece, pieces[i - 1]?.at(-1), clock)),
    ...(missed.length > 0 ? [misses] : []),
  ];
}
