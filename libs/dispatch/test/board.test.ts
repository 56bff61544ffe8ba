import { describe, expect, it } from 'vitest';
import { absencesIn, acceptedBuses, acceptedPart, boardContent, boardOf, withoutStruck, withStrike } from '#dispatch';
import { ordersEventSchema } from '#events';
import { at, FEED } from '#testing/timetable';
import { clockOf, Dispatcher, onShuttle, planWith } from './support.js';

const [b0, b1, b2] = [onShuttle('b0', '08:25', 6), onShuttle('b1', '08:35', 6), onShuttle('b2', '08:15', 6)];
const told = () => new Dispatcher().follow(planWith([b0, b1]));
const read = (orders) => orders.map(({ bus, kind, status, sayBy }) => `${bus} ${kind} ${status} ${clockOf(sayBy)}`);
const tripsOf = (plan) =>
  plan.buses.blocks.map(({ id, duties }) => `${id}: ${duties.filter(({ kind }) => kind === 'new').length}`);
const silent = { version: 1, network: 'town', at: at('08:00'), trips: [], ordered: [] };

describe('the call list', () => {
  it('has one order a bus, the most urgent first, and allows for a spare’s call-out', () => {
    const { orders } = new Dispatcher().follow(planWith([b1, b0, onShuttle('spare-1', '08:30', 2)]));
    expect(read(orders)).toEqual(['spare-1 new open 08:15', 'b0 new open 08:19', 'b1 new open 08:29']);
    expect(orders.map(({ line, measureIds }) => [line, ...measureIds])).toEqual([
      [undefined, 'shuttle'],
      ['1', 'shuttle'],
      ['1', 'shuttle'],
    ]);
    expect(orders[1].operator).not.toContain(':');
  });

  it('keeps an unchanged order’s id and answer, and shows only what a new plan changes', () => {
    const desk = told().acceptAll();
    const [kept] = desk.orders;
    desk.follow(planWith([b0, onShuttle('b1', '08:40', 6), b2]));
    expect(read(desk.orders)).toEqual(['b2 new open 08:09', 'b1 change open 08:29', 'b0 new accepted 08:19']);
    expect(desk.orders[2]).toEqual(kept);
  });

  it('stands down only the drivers who accepted, until their trips would have ended', () => {
    const desk = told();
    desk.answer('b0');
    expect(read(desk.follow(null).orders)).toEqual(['b0 stand-down open 08:19']);
    expect(desk.follow(null, at('11:00')).orders).toEqual([]);
  });

  it('stands a driver down before the end of the last trip, and not at the one that is called off', () => {
    const desk = told()
      .acceptAll()
      .follow(planWith([onShuttle('b0', '08:25', 2), b1]));
    expect(read(desk.open)).toEqual(['b0 stand-down open 08:59']);
  });

  it('drops the unanswered orders of a withdrawn plan that riders never saw, and stands down a driver who accepts just then', () => {
    const desk = Object.assign(told(), { waitsForAcceptance: true });
    const [said] = desk.orders;
    expect(desk.follow(planWith([onShuttle('b0', '08:25', 1)], { stage: 'withdrawn' })).orders).toEqual([]);
    desk.answer(said.id);
    expect(read(desk.open)).toEqual(['b0 stand-down open 08:39']);
  });

  it('gives a driver a new order after a stand-down, under a new id', () => {
    const desk = new Dispatcher().follow(planWith([b0]));
    const [first] = desk.orders;
    desk
      .acceptAll()
      .follow(null)
      .acceptAll()
      .follow(planWith([b0]));
    expect(desk.orders).toEqual([{ ...first, id: expect.not.stringContaining(first.id) }]);
  });

  it('needs no call when a plan goes back to what the driver accepted', () => {
    const desk = told().acceptAll();
    const { orders } = desk;
    expect(desk.follow(null).follow(planWith([b0, b1])).orders).toEqual(orders);
  });

  it('makes a prolonging a call with a far deadline, and the bus still counts as accepted', () => {
    const desk = told()
      .acceptAll()
      .follow(planWith([onShuttle('b0', '08:25', 10), b1]), at('08:50'));
    expect(read(desk.open)).toEqual(['b0 change open 10:19']);
    expect(acceptedBuses(desk.board, desk.plan, desk.now)).toEqual(['b0', 'b1']);
    expect(acceptedBuses(desk.board, desk.plan, at('10:00'))).toEqual(['b1']);
  });

  it('shows a held plan against the board without changing it', () => {
    const desk = told().acceptAll();
    expect(read(desk.preview(planWith([b0, b2])))).toEqual([
      'b2 new open 08:09',
      'b1 stand-down open 08:29',
      'b0 new accepted 08:19',
    ]);
    expect(desk.open).toEqual([]);
  });

  it('names the vehicle on the block, and remembers it when the feed falls silent', () => {
    const desk = told();
    const ids = desk.orders.map(({ id }) => id);
    const trips = [{ feed: FEED, tripId: '1-0-0800', start: at('08:00'), vehicle: '412' }];
    desk.live = { ...silent, trips, positions: [{ bus: 'b1', vehicle: '77', lat: 0, lon: 0, at: 0 }] };
    desk.follow().live = silent;
    expect(desk.follow().orders.map(({ id, vehicle }) => [id, vehicle])).toEqual([
      [ids[0], '412'],
      [ids[1], '77'],
    ]);
  });

  it('comes back whole from its event', () => {
    const desk = told();
    desk.answer('b0');
    desk.answer('b1', 'refused');
    const event = ordersEventSchema.parse(
      JSON.parse(JSON.stringify({ version: 1, network: 'town', at: 0, ...boardContent(desk.board) })),
    );
    expect(boardOf(event)).toEqual(desk.board);
  });
});

describe('an answer', () => {
  it('to an order that a plan has just replaced is taken, and the driver is then told the change', () => {
    const desk = told();
    const [said, forgotten] = desk.orders;
    desk.follow(planWith([b2])).answer(said.id);
    expect(read(desk.open)).toEqual(['b2 new open 08:09', 'b0 stand-down open 08:19']);
    expect(desk.follow(desk.plan, at('08:06')).answer(forgotten.id)).toMatch(/no longer on the board/);
  });

  it('that refuses gives the bus back its own trips, stays on the board and cannot be taken back', () => {
    const desk = told();
    desk.answer('b0', 'refused');
    expect(desk.board.struck).toEqual([{ bus: 'b0', from: at('08:20') }]);
    const cut = withoutStruck(desk.plan, desk.board.struck);
    expect(cut.buses).toEqual({ ...planWith([b1]).buses, scheduledBuses: 1 });
    expect(read(desk.follow(cut).orders)).toEqual(['b1 new open 08:29', 'b0 new refused 08:19']);
    expect(desk.answer('b0')).toMatch(/has refused/);
  });

  it('that refuses late voids the trips that should have run by then', () => {
    const desk = told().follow(planWith([onShuttle('b0', '08:25', 8)]), at('09:10'));
    desk.answer('b0', 'refused');
    expect(withoutStruck(desk.plan, desk.board.struck).buses.added).toEqual([]);
  });

  it('that refuses a prolonging leaves the accepted trips standing', () => {
    const desk = told()
      .acceptAll()
      .follow(planWith([onShuttle('b0', '08:25', 10), b1]));
    desk.answer('b0', 'refused');
    expect(tripsOf(withoutStruck(desk.plan, desk.board.struck))).toEqual(['b0: 6', 'b1: 6']);
  });

  it('can be called back: the driver finishes the trip under way', () => {
    const desk = told().acceptAll();
    desk.follow(desk.plan, at('08:50')).answer('b0', 'refused');
    desk.follow(withoutStruck(desk.plan, desk.board.struck));
    expect([tripsOf(desk.plan), tripsOf(acceptedPart(desk.plan, desk.board))]).toEqual(Array(2).fill(['b0: 2', 'b1: 6']));
    expect(read(desk.orders)).toEqual(['b0 new refused 08:19', 'b1 new accepted 08:29']);
  });
});

describe('a bus is absent', () => {
  const absences = (live, desk = told(), now = '08:05') =>
    absencesIn(desk.plan, desk.board, { ...silent, ...live }, at(now)).map(
      ({ bus, from, cause }) => `${bus} ${cause} ${clockOf(from)}`,
    );
  const trip = (tripId, time, status) => ({ feed: FEED, tripId, start: at(time), status });
  const astray = (i) => ({ ordered: [{ bus: 'b0', tripId: b0.added[i].id, isAstray: true }] });

  it('from the trip that it is not going to, once', () => {
    expect([absences(astray(0)), absences(astray(2))]).toEqual([['b0 astray 08:20'], ['b0 astray 09:00']]);
    const desk = told();
    desk.board = withStrike(desk.board, { bus: 'b0', from: at('08:20') });
    expect(absences(astray(2), desk)).toEqual([]);
  });

  it.each(['cancelled', 'missing'])('when the trip that brings it is %s', (status) => {
    expect(absences({ trips: [trip('1-0-0800', '08:00', status)] })).toEqual([`b0 ${status} 08:20`]);
  });

  it('when all the rest of its block is cancelled, unless it is seen', () => {
    const trips = [...b0.cancelled, b0.block.duties.at(-1)].map((run) => ({ ...run, status: 'cancelled' }));
    expect(absences({ trips }, told(), '08:16')).toEqual(['b0 cancelled 08:20']);
    expect(absences({ trips, positions: [{ bus: 'b0' }] }, told(), '08:16')).toEqual([]);
  });

  it('not for a trip that it was ordered to miss, a later one, or a delay', () => {
    const trips = [trip('1-1-0830', '08:30', 'missing'), trip('1-1-1030', '10:30', 'cancelled')];
    expect(absences({ trips, ordered: [{ bus: 'b0', tripId: b0.added[0].id, delay: 600 }] }, told(), '08:35')).toEqual([]);
  });
});

describe('the part of a plan that may be published', () => {
  it('grows with each acceptance, until it is the plan', () => {
    const desk = told();
    expect(acceptedPart(desk.plan, desk.board).buses).toEqual(planWith([]).buses);
    desk.answer('b1');
    expect(acceptedPart(desk.plan, desk.board).buses).toEqual({ ...planWith([b1]).buses, scheduledBuses: 1 });
    expect(acceptedPart(desk.plan, desk.acceptAll().board)).toBe(desk.plan);
  });

  it('has a driver’s older order until the change is accepted, also if it is refused', () => {
    const desk = told()
      .acceptAll()
      .follow(planWith([onShuttle('b0', '08:25', 2), onShuttle('b1', '08:35', 3)]));
    desk.answer('b1', 'refused');
    expect(tripsOf(acceptedPart(desk.plan, desk.board))).toEqual(['b0: 6', 'b1: 6']);
    desk.answer('b0');
    expect(tripsOf(acceptedPart(desk.plan, desk.board)).sort()).toEqual(['b0: 2', 'b1: 6']);
  });

  it('gives a trip that has changed hands to one bus', () => {
    const desk = told()
      .acceptAll()
      .follow(planWith([onShuttle('spare-1', '08:25', 6), b1]));
    desk.answer('spare-1');
    expect(tripsOf(acceptedPart(desk.plan, desk.board))).toEqual(['b0: 0', 'b1: 6', 'spare-1: 6']);
  });

  it('loses an absent bus’s trips at once, while its driver still gets a stand-down', () => {
    const desk = told().acceptAll();
    desk.board = withStrike(desk.board, { bus: 'b0', from: at('08:20'), isAbsent: true });
    expect(tripsOf(acceptedPart(desk.plan, desk.board))).toEqual(['b1: 6']);
    expect(read(desk.follow(withoutStruck(desk.plan, desk.board.struck)).open)).toEqual(['b0 stand-down open 08:19']);
  });
});
