import fc from 'fast-check';
import { expect, it } from 'vitest';
import { acceptedPart, withoutStruck } from '#dispatch';
import { at } from '#testing/timetable';
import { doubleBookings } from '../../../test/faults/checks.js';
import { clockOf, Dispatcher, onShuttle, planWith } from './support.js';

const BUSES = ['b0', 'b1', 'b2', 'spare-1'];
const FORGOTTEN_AFTER = 900;

/** Each bus has a slot on the shuttle or none, so trips go from bus to bus between plans. */
const plans = fc.record({
  slots: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
  trips: fc.array(fc.constantFrom(0, 2, 6, 6, 9), { minLength: 4, maxLength: 4 }),
});
const answers = fc.record({ pick: fc.nat(), answer: fc.constantFrom('accepted', 'accepted', 'accepted', 'refused') });
const incidents = fc.array(fc.oneof(plans, answers, answers, fc.record({ minutes: fc.nat(25) })), {
  minLength: 8,
  maxLength: 20,
});

/** Gives the dispatcher to `check` after each event. Answers go to any order that was ever shown. */
function live(events, check) {
  const desk = new Dispatcher();
  const shown = new Set();
  for (const { slots, trips, pick, answer, minutes = 0 } of events) {
    const free = BUSES.filter((bus, i) => trips?.[i] > 0 && !desk.board.struck.some((strike) => strike.bus === bus));
    const orderOf = (bus, i = BUSES.indexOf(bus)) => onShuttle(bus, clockOf(at('08:35') + 300 * slots[i]), trips[i]);
    if (slots) desk.follow(planWith(free.map((bus) => orderOf(bus))));
    if (answer && shown.size > 0) desk.answer([...shown].at(-1 - (pick % Math.min(shown.size, 5))), answer);
    desk.follow(desk.plan && withoutStruck(desk.plan, desk.board.struck), desk.now + 60 * minutes);
    for (const { id } of desk.orders) shown.add(id);
    if (desk.plan) check(desk);
  }
}

const always = (check) => fc.assert(fc.property(incidents, (events) => live(events, check)));
const ownersOf = ({ buses }) =>
  buses.blocks.flatMap(({ id, duties }) => duties.filter(({ kind }) => kind === 'new').map((trip) => ({ ...trip, bus: id })));

it('each bus has at most one order, and each trip to come is accepted or has an open one', () => {
  always(({ orders, plan, board, now }) => {
    expect(new Set(orders.map(({ bus }) => bus)).size).toBe(orders.length);
    for (const { bus, tripId } of ownersOf(plan).filter(({ start }) => start > now)) {
      const isAccepted = board.accepted.some(
        ({ order, assignment }) => order.bus === bus && assignment.added.some(({ id }) => id === tripId),
      );
      if (!isAccepted) expect(orders.find((order) => order.bus === bus)?.status).toBe('open');
    }
  });
});

it('what is published has one bus for each trip, whose driver has accepted it, and no bus in two places', () => {
  always(({ plan, board }) => {
    const part = acceptedPart(plan, board);
    expect(doubleBookings(part)).toEqual([]);
    expect(
      ownersOf(part)
        .map(({ tripId }) => tripId)
        .sort(),
    ).toEqual(part.buses.added.map(({ id }) => id).sort());
    for (const { bus, tripId } of ownersOf(part))
      expect(board.accepted.find(({ order }) => order.bus === bus).assignment.added.map(({ id }) => id)).toContain(tripId);
  });
});

it('time passing and a plan forgetting its past open no order', () => {
  always(({ plan, board, now, open }) => {
    const later = now + 2400;
    const isKept = ({ end }) => end >= later - FORGOTTEN_AFTER;
    const { blocks, cancelled } = plan.buses;
    const buses = {
      ...plan.buses,
      cancelled: cancelled.filter(isKept),
      blocks: blocks.map((block) => ({ ...block, duties: block.duties.filter(isKept) })),
    };
    const desk = Object.assign(new Dispatcher(), { board }).follow({ ...plan, id: 'rolled', buses }, later);
    expect(open).toEqual(expect.arrayContaining(desk.open));
  });
});

it('once every open order is accepted, the drivers have the plan’s trips to come and no others', () => {
  always(({ plan, board, now }) => {
    const desk = Object.assign(new Dispatcher(), { board, plan, now }).acceptAll();
    const isWilling = ({ bus }) => !desk.orders.some((order) => order.bus === bus && order.status === 'refused');
    const ahead = (each) =>
      ownersOf(each)
        .filter((trip) => trip.start > now && isWilling(trip))
        .map(({ bus, tripId }) => `${bus} ${tripId}`)
        .sort();
    expect([desk.open, ahead(acceptedPart(plan, desk.board))]).toEqual([[], ahead(plan)]);
  });
});
