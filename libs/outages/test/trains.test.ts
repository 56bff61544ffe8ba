import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AlertJudge, emptyLedger, hear, obey, openOutages, railChanges, TrainWitness } from '#outages';
import { decodeAlerts } from '#realtime';
import { alertsSchema } from '#settings';
import { alert, asJson, asProtobuf, feedOf, lostTrains } from '#testing/alerts';
import { at, DATE, during, network } from '#testing/timetable';
import { summaryOf } from './support.js';

const names = { B: 'Bridge', C: 'Centre', D: 'Docks', E: 'Eastgate', F: 'Ferry' };
const town = await network('rail R every 10: A 0, B 2, C 4, D 6, E 8, F 10\nbus 1: X 0, Y 5', {}, { names });
const morning = during('08:00', '10:00');
const cutShort = lostTrains(town, morning, ['E', 'F']);
const words = (headline: string) => alert(['R'], { effect: 'UNKNOWN_EFFECT', headline });

function listen(settings = {}) {
  const alerts = alertsSchema.parse(settings);
  const witness = new TrainWitness(town, alerts);
  let [ledger, now] = [emptyLedger(), at('08:00')];
  const detector = {
    trains(entities: object[], header = {}, encode = asProtobuf) {
      const feed = decodeAlerts(encode(feedOf(entities, { timestamp: ++now, ...header })));
      ledger = hear(ledger, { source: 'trains', graceSeconds: 45, ...witness.hear(feed, ledger, 'trains', now) }, now);
      return detector;
    },
    alerts(...entities: object[]) {
      const feed = decodeAlerts(asJson(feedOf(entities, { timestamp: ++now })));
      ledger = hear(ledger, { source: 'alerts', graceSeconds: 0, feed, ...new AlertJudge(town, alerts).judge(feed) }, now);
      return detector;
    },
    confirm() {
      const action = { type: 'confirm-outage', outageId: detector.open()[0].id } as const;
      ledger = obey(ledger, { version: 1, id: `${++now}`, network: 'town', at: now, by: 'Ana', action }, town, now);
      return detector;
    },
    at: (time: string) => ((now = at(time)), detector),
    open: () => openOutages(ledger),
    summary: () => detector.open().map(summaryOf).sort(),
  };
  return detector;
}

const running = town
  .runsDuring(morning)
  .filter(({ pattern }) => pattern.stops.length > 2)
  .map(({ trip }) => ({
    id: trip.id,
    tripUpdate: { trip: { tripId: trip.id }, stopTimeUpdate: [{ stopId: 'A', departure: { delay: 60 } }] },
  }));

describe('trip updates alone', () => {
  it.each<[string, object[], string[]]>([
    ['cancelled trains close the line', lostTrains(town, morning), ['R line']],
    ['trains cut short close the end of it', cutShort, ['R segment E F']],
    ['a station that every train skips is passed through', lostTrains(town, morning, ['C']), ['R stations C']],
    ['one direction may be lost alone', cutShort.filter(({ id }) => id.startsWith('R-0')), ['R segment E F direction 0']],
    ['one cancelled train is no outage', lostTrains(town, morning).slice(4, 5), []],
    ['nor is every other train', lostTrains(town, morning).filter(({ id }) => /[024]0$/.test(id)), []],
    ['nor are late trains', running, []],
    [
      'nor are buses',
      town.runsDuring(morning).map(({ trip }) => ({
        id: trip.id,
        tripUpdate: { trip: { tripId: trip.id, scheduleRelationship: trip.id.startsWith('1') ? 'CANCELED' : 'SCHEDULED' } },
      })),
      [],
    ],
    ['nor are our own cancellations', lostTrains(town, morning).map((entity) => ({ ...entity, id: `stopgap:${entity.id}` })), []],
  ])('%s', (_, entities, expected) => {
    expect(listen().trains(entities).summary()).toEqual(expected);
    expect(listen().trains(entities, {}, asJson).summary()).toEqual(expected);
  });

  it('leave open what added trains serve in place of cancelled ones', () => {
    const added = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].map((i) => ({
      id: `short-${i}`,
      tripUpdate: {
        trip: { tripId: `short-${i}`, routeId: 'R', startDate: DATE, scheduleRelationship: 'NEW' },
        stopTimeUpdate: [...'ABC'].map((stopId, call) => ({ stopId, arrival: { time: at('08:00') + 600 * i + 120 * call } })),
      },
    }));
    expect(
      listen()
        .trains([...lostTrains(town, morning), ...added])
        .summary(),
    ).toEqual(['R segment D E F']);
  });

  it('are gathered from single updates', () => {
    const detector = listen();
    for (const entity of cutShort) detector.trains([entity], { incrementality: 'DIFFERENTIAL' });
    expect(detector.summary()).toEqual(['R segment E F']);
  });

  it('keep one outage while cancellations roll on, ride out a blink, and end it when trains run again', () => {
    const detector = listen().trains(lostTrains(town, during('08:00', '08:45'), ['E', 'F']));
    const [{ id, periods }] = detector.open();
    detector.at('08:30').trains(lostTrains(town, during('08:30', '09:15'), ['E', 'F']));
    expect(detector.trains([]).open()).toMatchObject([{ id, periods: [{ start: periods[0].start, end: at('09:20') }] }]);
    expect(detector.trains(running).open()).toEqual([]);
  });

  it('do not go on for trains that were lost and have left the feed', () =>
    expect(listen().trains(lostTrains(town, morning)).at('08:21').trains([]).trains([]).open()).toEqual([]));

  it('take out no call that the agency has not taken out itself', () => {
    const lost = fc.record({
      from: fc.integer({ min: 0, max: 40 }),
      length: fc.integer({ min: 5, max: 90 }),
      stations: fc.subarray([...'ABCDEF'], { minLength: 1 }),
      spared: fc.nat(40),
    });
    fc.assert(
      fc.property(lost, ({ from, length, stations, spared }) => {
        const window = { from: at('08:00') + 60 * from, until: at('08:00') + 60 * (from + length) };
        const entities = lostTrains(town, window, stations).filter((_, i) => i !== spared);
        for (const { run, parts } of railChanges(town, listen().trains(entities).open(), during('05:00', '23:00'))) {
          const served = parts.flat().map((call) => town.stops[run.pattern.stops[call]].id);
          const left = [...'ABCDEF'].filter((id) => !stations.includes(id));
          expect(entities.map(({ id }) => id)).toContain(run.trip.id);
          if (left.length > 1) expect(served).toEqual(expect.arrayContaining(left));
        }
      }),
      { numRuns: 40 },
    );
  });
});

describe('trip updates beside an alert', () => {
  const proposal = words('No trains between Docks and Ferry');

  it('confirm its proposal, which then lasts as long as the alert', () => {
    const detector = listen().alerts(proposal);
    const [{ id }] = detector.open();
    expect(detector.trains(cutShort).open()).toMatchObject([
      { id, extent: 'segment', witnesses: ['text', 'trip-updates'], periods: [{}] },
    ]);
    expect(detector.at('10:30').trains([]).trains([]).summary()).toEqual(['R segment E F']);
    expect(detector.alerts().summary()).toEqual([]);
  });

  it('contradict it while trains call there, and take back their confirmation', () => {
    const detector = listen().alerts(proposal).trains(cutShort).trains(running).trains(running);
    expect(detector.open()).toMatchObject([{ extent: 'unknown', proposed: { closedStations: ['E', 'F'], contradicted: true } }]);
  });

  it('do not confirm another stretch', () =>
    expect(listen().alerts(words('No trains between Bridge and Docks')).trains(cutShort).summary()).toEqual([
      'R segment E F',
      'R unknown',
    ]));

  it('do not keep a line closed by what we published, though it comes back with no mark', () => {
    const detector = listen()
      .alerts(alert(['R']))
      .trains(lostTrains(town, morning));
    expect(detector.alerts().trains(lostTrains(town, morning)).summary()).toEqual([]);
  });

  it('publish nothing where cancellations are held', () => {
    const detector = listen({ holdCancellations: true }).trains(cutShort);
    expect(detector.open()).toMatchObject([{ extent: 'unknown', proposed: { extent: 'segment' } }]);
    expect(detector.confirm().summary()).toEqual(['R segment E F']);
  });
});

describe('a confirmed proposal', () => {
  it('stays published when the alert proposes more, and asks again', () => {
    const detector = listen().alerts(words('No trains between Docks and Ferry')).confirm();
    expect(detector.alerts(words('Update: no trains between Docks and Ferry')).open()).toMatchObject([
      { extent: 'segment', reason: 'Confirmed by Ana.' },
    ]);
    expect(detector.open()[0].proposed).toBeUndefined();
    detector.alerts(words('No trains between Centre and Ferry'));
    expect(detector.open()).toMatchObject([{ closedStations: ['E', 'F'], proposed: { closedStations: ['D', 'E', 'F'] } }]);
    expect(detector.confirm().summary()).toEqual(['R segment D E F']);
    expect(detector.alerts(words('Service has resumed between Centre and Ferry')).summary()).toEqual([]);
  });
});
