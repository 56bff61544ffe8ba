import type { Order } from '#events';
import { blockName, busName, inSentence } from '#wording';
import { badge, element, type Content } from '../dom.js';
import type { LocalTime } from '../format.js';

const MINUTE = 60;
/** An order that is due within this many minutes is marked as such. */
const SOON = 3;

const KINDS: Record<Order['kind'], () => Content> = {
  new: () => [],
  change: () => badge('working', 'Changed order'),
  'stand-down': () => badge('calm', 'Stand down'),
};

/** Whole minutes on the clock, so that the count agrees with the times on the screen. */
function minutesLeft({ sayBy }: Order, now: number): number {
  return Math.floor(sayBy / MINUTE) - Math.floor(now / MINUTE);
}

export function isOverdue(order: Order, now: number): boolean {
  return order.status === 'open' && minutesLeft(order, now) < 0;
}

export function urgencyOf(order: Order, { now }: LocalTime): { look: 'overdue' | 'soon' | 'later'; text: string } {
  const left = minutesLeft(order, now);
  const span = (minutes: number): string => (minutes < 100 ? `${minutes} min` : `${Math.round(minutes / 60)} h`);
  if (left < 0) return { look: 'overdue', text: `${span(-left)} overdue` };
  return { look: left <= SOON ? 'soon' : 'later', text: left === 0 ? 'Now' : `in ${span(left)}` };
}

/** The times stand out, since they are what a driver asks to hear again. */
export function sentenceOf({ sentence }: Order): Content {
  return sentence.split(/(\d\d:\d\d)/).map((part, index) => (index % 2 === 1 ? element('b', {}, part) : part));
}

/** Whom to call. */
export function addressOf(order: Order): Content {
  const { bus, vehicle, line, operator, kind } = order;
  const details = [line !== undefined && `line ${line}`, vehicle !== undefined && inSentence(blockName(bus)), operator];
  return [
    element('b', {}, busName(order)),
    KINDS[kind](),
    element('span', { class: 'note' }, details.filter(Boolean).join(' · ')),
  ];
}
