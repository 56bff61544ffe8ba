import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Action } from '#events';
import {
  advance,
  emptyLedger,
  hear,
  AlertJudge,
  ledgerSchema,
  nextChangeAt,
  noticesBetween,
  obey,
  openOutages,
  resume,
  type Ledger,
} from '#outages';
import { decodeAlerts } from '#realtime';
import { alertsSchema } from '#settings';
import { alert, asJson, feedOf, type SelectorText } from '#testing/alerts';
import { at, network, ZONE } from '#testing/timetable';
import { summaryOf } from './support.js';

const town = await network('rail R every 10: A 0, B 4, C 8, D 12, E 16, F 20\ntram T every 10: P 0, Q 4\nbus 1: X 0, Y 5');
const settings = alertsSchema.parse({});
const GRACE = 45;

/** A detector with no service round it. */
class Desk {
  ledger = emptyLedger();
  now = at('08:00');
  notices: string[] = [];
  private commands = 0;

  get open() {
    return openOutages(this.ledger);
  }

  get summary() {
    return this.open.map((outage) => `${outage.status} ${summaryOf(outage)}`).sort();
  }

  hear(message: object | object[], source = 'agency') {
    const feed = decodeAlerts(asJson(Array.isArray(message) ? feedOf(message, { timestamp: this.now }) : message));
    const { outages } = new AlertJudge(town, settings).judge(feed);
    return this.step(hear(this.ledger, { source, feed, outages, graceSeconds: GRACE }, this.now));
  }

  obey(action: Action, id = `command ${this.commands++}`) {
    return this.step(obey(this.ledger, { version: 1, id, network: 'town', at: this.now, by: 'desk', action }, town, this.now));
  }

  /** As in the service, the ledger is advanced only when it says that something is due. */
  waitUntil(time: number) {
    const isDue = time >= nextChangeAt(this.ledger, this.now);
    this.now = time;
    return isDue ? this.step(advance(this.ledger, time)) : this;
  }

  restart() {
    return this.step(resume(ledgerSchema.parse(JSON.parse(JSON.stringify(this.ledger))), ['agency', 'other'], this.now));
  }

  /** Two polls in a row find nothing but a bus notice. */
  hearAllClear() {
    return this.hear([busNotice])
      .waitUntil(this.now + 1)
      .hear([busNotice]);
  }

  private step(ledger: Ledger) {
    const notices = noticesBetween(this.open, openOutages(ledger), this.now, ZONE);
    this.notices.push(
      ...notices.filter(({ kind }) => kind !== 'alert-received').map(({ message }) => message.split('. The alert')[0]),
    );
    this.ledger = ledger;
    return this;
  }
}

function closed(selectors: SelectorText[], ...times: string[]) {
  const periods = times.map((range) => range.split('-').map((time) => (time ? at(time) : undefined)) as [number, number]);
  return alert(selectors, { periods });
}
const busNotice = alert(['1'], { id: 'bus' });

describe('the life of an outage', () => {
  it('follows its periods by the clock', () => {
    const desk = new Desk().hear([closed(['R'], '09:00-10:00', '21:00-22:00')]);
    for (const time of ['09:00', '10:00', '21:00', '22:00']) desk.waitUntil(at(time));
    expect(desk.notices).toEqual([
      'Line R will be closed from 2026-09-15 09:00 until 10:00, and in 1 later period',
      'Line R is closed from 2026-09-15 09:00 until 10:00, and in 1 later period',
      'The closure of Line R is over for now. It is due again from 2026-09-15 21:00 until 22:00.',
      'Line R is closed from 2026-09-15 21:00 until 22:00',
      'The closure of Line R is over.',
    ]);
  });

  it('does not begin with an alert that has expired', () =>
    expect(new Desk().hear([closed(['R'], '06:00-08:00')]).open).toEqual([]));

  it('keeps its id when its end moves, it is put off, or it grows', () => {
    const desk = new Desk().hear([closed(['R/B', 'R/C'], '09:00-10:00')]);
    const [{ id }] = desk.open;
    desk.hear([closed(['R/B', 'R/C'], '09:00-11:00')]).hear([closed(['R/B', 'R/C'], '12:00-')]);
    desk.hear([closed(['R/B', 'R/C', 'R/D'], '12:00-')]);
    expect(desk.open.map((outage) => outage.id)).toEqual([id]);
    expect(desk.notices.slice(1)).toEqual([
      'The closure of Line R between A and D is now from 2026-09-15 09:00 until 11:00.',
      'The closure of Line R between A and D is now from 2026-09-15 12:00 until further notice.',
      'The closure of Line R between A and D now covers Line R between A and E, from 2026-09-15 12:00 until further notice.',
    ]);
  });

  it('is not changed by the agency dropping a past period', () => {
    const desk = new Desk().hear([closed(['R'], '06:00-07:00', '09:00-10:00')]);
    const before = desk.open;
    expect(desk.hear([closed(['R'], '09:00-10:00')]).open).toEqual(before);
  });

  it('ends when its alert vanishes or is deleted, and is remembered for three hours', () => {
    const desk = new Desk()
      .hear([closed(['R'])])
      .waitUntil(at('08:29'))
      .hear([busNotice])
      .waitUntil(at('08:30'));
    expect(desk.open).toEqual([]);
    expect(desk.ledger.ended).toMatchObject([{ knownSince: at('08:00'), endedAt: at('08:30') }]);
    expect(advance(desk.ledger, at('11:30')).ended).toEqual([]);
    expect(desk.hear([closed(['R'])]).hear({ id: 'alert', is_deleted: true }).open).toEqual([]);
  });

  it('outlasts single entities and differential feeds about other things', () => {
    const desk = new Desk().hear([closed(['R'])]).hear(alert(['T'], { id: 'tram' }));
    desk.hear(feedOf([busNotice], { incrementality: 'DIFFERENTIAL' })).hear(feedOf([], { incrementality: 1 }));
    expect(desk.waitUntil(at('09:00')).summary).toEqual(['active R line', 'active T line']);
  });

  it('outlasts an alert that has become unreadable', () => {
    expect(new Desk().hear([closed(['R'])]).hear([alert([{ routeId: ['R'] }])]).summary).toEqual(['active R line']);
  });

  it('outlasts one empty feed, however often that is delivered', () => {
    const desk = new Desk().hear([closed(['R'])]).waitUntil(at('08:01'));
    desk
      .hear([])
      .hear([])
      .waitUntil(at('08:01') + GRACE - 1)
      .hear([closed(['R'])])
      .waitUntil(at('09:00'));
    expect(desk.notices).toEqual(['Line R is closed from 2026-09-15 08:00 until further notice']);
  });

  it('outlasts one feed that lacks its alert and has the others', () => {
    const [line, tram] = [closed(['R']), alert(['T'], { id: 'tram' })];
    const desk = new Desk().hear([line, tram]);
    const before = desk.open;
    expect(
      desk
        .waitUntil(at('08:00') + 30)
        .hear([tram])
        .restart().open,
    ).toEqual(before);
    expect(desk.waitUntil(at('08:01')).hear([line, tram]).waitUntil(at('09:00')).open).toEqual(before);
  });

  it('keeps its id and the extent that an operator gave across a short absence, but not a long one', () => {
    const desk = new Desk().hear([closed(['R', '/B'], '07:00-')]);
    const [{ id }] = desk.open;
    desk.obey({ type: 'correct-outage', outageId: id, closure: { routeId: 'R', fromStationId: 'B' } });
    expect(desk.hearAllClear().restart().open).toEqual([]);
    desk.waitUntil(at('08:05')).hear([closed(['R', '/B'], '08:05-')]);
    expect(desk.open).toMatchObject([{ id, extent: 'segment', closedStations: ['B'] }]);
    desk
      .hearAllClear()
      .waitUntil(at('08:30'))
      .hear([closed(['R', '/B'], '08:30-')]);
    expect(desk.open).toMatchObject([{ id: expect.not.stringContaining(id), extent: 'unknown' }]);
  });

  it('carries on waiting for the feed after an empty one that release 0.1.0 stored', () => {
    const desk = new Desk().hear([closed(['R'])]);
    desk.ledger = { ...desk.ledger, sources: [{ ...desk.ledger.sources[0], emptyUntil: at('08:01') } as never] };
    expect(desk.restart().summary).toEqual(['active R line']);
    expect(desk.waitUntil(at('08:01')).open).toEqual([]);
  });

  it('orders the messages about each alert apart from those about others', () => {
    const single = (entity: object, time: string) => feedOf([entity], { incrementality: 'DIFFERENTIAL', timestamp: at(time) });
    const desk = new Desk().hear(single(closed(['R']), '07:00')).hear(single(busNotice, '07:50'));
    expect(desk.hear(single({ id: 'alert', is_deleted: true }, '07:30')).open).toEqual([]);
    expect(desk.hear(single(closed(['R']), '07:20')).open).toEqual([]);
    desk.hear(single(closed(['R']), '07:40')).hear(feedOf([], { timestamp: at('07:35') }));
    expect(desk.waitUntil(at('09:00')).summary).toEqual(['active R line']);
  });

  it('ends with a second empty feed', () => {
    expect(
      new Desk()
        .hear([closed(['R'])])
        .hear([])
        .waitUntil(at('08:00') + 5)
        .hear([]).open,
    ).toEqual([]);
  });

  it('is not undone by an older feed, nor stuck behind one dated far ahead', () => {
    const desk = new Desk().hear([closed(['R'])]).hear(feedOf([busNotice], { timestamp: at('07:59') }));
    expect(desk.summary).toEqual(['active R line']);
    expect(desk.hear(feedOf([closed(['R'])], { timestamp: at('2036-01-01 00:00') })).hearAllClear().open).toEqual([]);
  });

  it('is not stuck behind a server whose clock was an hour fast', () => {
    const desk = new Desk().hear(feedOf([busNotice], { timestamp: at('08:59') }));
    expect(desk.hear([closed(['R'])]).summary).toEqual(['active R line']);
  });

  it('lasts while any source has it', () => {
    const desk = new Desk()
      .hear([closed(['R'])])
      .hear([closed(['R'])], 'other')
      .hearAllClear();
    expect(desk.summary).toEqual(['active R line']);
    expect(openOutages(resume(desk.ledger, ['agency'], desk.now))).toEqual([]);
  });
});

describe('an operator', () => {
  const segment = { routeId: 'R', fromStationId: 'B', toStationId: 'C' };

  it('declares an outage once, which no feed ends', () => {
    const declare: Action = { type: 'declare-outage', closure: segment, period: { end: at('09:00') } };
    const desk = new Desk().obey(declare, 'first').obey(declare).hear([busNotice]);
    expect(desk.summary).toEqual(['active R segment B C']);
    desk.obey({ type: 'end-outage', outageId: desk.open[0].id }).obey(declare, 'first');
    expect(desk.open).toEqual([]);
  });

  it('ends an outage, which stays away until its alert says something new', () => {
    const desk = new Desk().hear([closed(['R'], '07:00-10:00')]);
    desk.obey({ type: 'end-outage', outageId: desk.open[0].id }).restart();
    desk.hear([{ ...closed(['R'], '07:00-10:00'), id: 'renamed' }]).hear([closed(['R'], '07:00-09:00')]);
    expect(desk.open).toEqual([]);
    expect(desk.hear([closed(['R'], '07:00-12:00')]).summary).toEqual(['active R line']);
  });

  it('gives the extent of an unclear outage, which keeps its id and ends with its alert', () => {
    const unclear = (end: string) => closed(['R', '/B'], `07:00-${end}`);
    const desk = new Desk().hear([unclear('10:00')]);
    const [{ id }] = desk.open;
    desk.obey({ type: 'correct-outage', outageId: id, closure: segment }).hear([unclear('11:00')]);
    expect(desk.open).toMatchObject([{ id, extent: 'segment', closedStations: ['B', 'C'], periods: [{ end: at('11:00') }] }]);
    expect(desk.notices[0]).toBe('Line R at B may be closed from 2026-09-15 07:00 until 10:00');
    expect(desk.hearAllClear().open).toEqual([]);
  });

  it("gives way to the agency's later extent", () => {
    const desk = new Desk().hear([closed(['R', '/B'])]);
    desk.obey({ type: 'correct-outage', outageId: desk.open[0].id, closure: segment });
    expect(desk.hear([closed(['R/B'])]).summary).toEqual(['active R stations B']);
  });

  it('cannot end what is not open, or declare the past', () => {
    expect(() => new Desk().obey({ type: 'end-outage', outageId: 'gone' })).toThrow('That outage is not open');
    expect(() => new Desk().obey({ type: 'declare-outage', closure: segment, period: { end: at('07:00') } })).toThrow(
      'in the past',
    );
  });
});

describe('whatever the alerts', () => {
  const selectors = fc.constantFrom(['R'], ['T'], ['R/B'], ['R/B', 'R/C'], ['R/C', 'R/D', 'R/E'], ['R', '/B'], ['1']);
  const periods = fc.constantFrom([], ['07:00-'], ['08:05-08:20'], ['08:15-08:40'], ['-08:10', '08:30-09:00']);
  const entities = fc.array(fc.tuple(selectors, periods), { maxLength: 4 });
  const step = fc.record({
    wait: fc.constantFrom(1, 20, 300),
    entities,
    source: fc.constantFrom('agency', 'other'),
    endsFirst: fc.boolean(),
    isDisturbed: fc.boolean(),
  });
  const history = fc.array(step, { minLength: 1, maxLength: 12 });
  type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;
  type Deliver = (desk: Desk, feed: ReturnType<typeof feedOf>, step: Step, earlier: [object, string][]) => void;

  /** The open outages after each step, and all that the operator was told. */
  function play(steps: Step[], deliver: Deliver) {
    const desk = new Desk();
    const earlier: [object, string][] = [];
    const states = steps.map((step) => {
      desk.waitUntil(desk.now + step.wait);
      const alerts = step.entities.map(([selectors, times], i) => ({ ...closed(selectors, ...times), id: `alert ${i}` }));
      const feed = feedOf(alerts, { timestamp: desk.now });
      deliver(desk, feed, step, earlier);
      earlier.push([feed, step.source]);
      if (step.endsFirst && desk.open.length > 0) desk.obey({ type: 'end-outage', outageId: desk.open[0].id });
      expect(new Set(desk.open.map(({ id }) => id)).size).toBe(desk.open.length);
      return desk.open.map((outage) => ({ ...outage, alertIds: [] }));
    });
    return { states, notices: desk.notices };
  }

  const plainly: Deliver = (desk, feed, { source }) => desk.hear(feed, source);
  const changesNothing = (disturb: Deliver) =>
    fc.assert(
      fc.property(history, (steps) => {
        expect(
          play(steps, (desk, feed, step, earlier) => (step.isDisturbed ? disturb : plainly)(desk, feed, step, earlier)),
        ).toEqual(play(steps, plainly));
      }),
    );

  it('delivering a message twice, and older ones again, changes nothing', () =>
    changesNothing((desk, feed, { source }, earlier) => {
      desk.hear(feed, source).hear(feed, source);
      for (const [older, from] of earlier) desk.hear(older, from);
    }));

  it('changing, reordering and repeating the entities changes nothing', () =>
    changesNothing((desk, { header, entity }, { source }) => {
      const renamed = [...entity, ...entity].reverse().map((each, i) => ({ ...each, id: `${desk.now}/${i}` }));
      desk.hear({ header, entity: renamed }, source);
    }));

  it('restarting from the stored ledger changes nothing', () =>
    changesNothing((desk, feed, { source }) => desk.hear(feed, source).restart()));

  it('the ledger is empty again once the feeds are', () =>
    fc.assert(
      fc.property(history, (steps) => {
        let desk!: Desk;
        play(steps, (each, feed, { source }) => (desk = each.hear(feed, source)));
        desk
          .hear([])
          .hear([], 'other')
          .waitUntil(desk.now + GRACE);
        expect(advance(desk.ledger, at('23:00'))).toMatchObject({
          entries: [],
          absent: [],
          ended: [],
          sources: [{ outages: [] }, { outages: [] }],
        });
      }),
    ));
});
