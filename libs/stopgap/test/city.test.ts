import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { planSchema } from '#events';
import { metresBetween } from '#geo';
import { City, InputError } from '#stopgap';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { scratchDir } from '#testing/processes';
import { at, during, near } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';

const inputs = writeInputs(
  `
    rail R every 5:   A 0, B 4, C 8, D 12
    bus  1 every 10:  X 0, Y 6, Z 11
  `,
  { Z: near('B', 900) },
);
const city = await City.open({ inputs, planning: { threads: 1 } });
const MORNING = { at: '2026-09-15T07:00', until: '2026-09-15T10:00' };

function alertsFile(...alerts) {
  const path = join(scratchDir(), 'alerts.pb');
  writeFileSync(path, asProtobuf(feedOf(alerts)));
  return path;
}
const closedDuring = (...periods) =>
  alertsFile(alert(['R'], { periods: periods.map((times) => times.map((time) => time && at(time))) }));
const setNow = (time) => vi.useFakeTimers({ toFake: ['Date'], now: at(time) * 1000 });
afterEach(() => vi.useRealTimers());

describe('the window of a disruption', () => {
  it.each([
    ['is the period of an alert that is still to come', '05:00', [['07:00', '15:00']], ['07:00', '15:00']],
    ['is the rest of an outage under way', '09:30', [['07:00', '15:00']], ['09:30', '15:00']],
    [
      'is the next of several periods',
      '09:30',
      [
        ['06:00', '08:00'],
        ['20:00', '22:00'],
      ],
      ['20:00', '22:00'],
    ],
    [
      'is the last period of an alert that is over',
      '23:00',
      [
        ['06:00', '08:00'],
        ['20:00', '22:00'],
      ],
      ['20:00', '22:00'],
    ],
    ['is the horizon where the outage has no end', '09:30', [['07:00', undefined]], ['09:30', '13:30']],
    ['is the horizon where the outage lasts for weeks', '09:30', [['07:00', '2026-11-01 00:00']], ['09:30', '13:30']],
    ['leads up to the end of a past outage that has no start', '23:00', [[undefined, '15:00']], ['11:00', '15:00']],
  ])('%s', async (_, now, periods, [from, until]) => {
    setNow(now);
    expect((await city.disruption({ alerts: closedDuring(...periods) })).window).toEqual(during(from, until));
  });

  it.each([
    ['ends with today’s closure', '06:00', '20:00'],
    ['is at least the horizon', '19:50', '23:50'],
  ])('%s, beside an alert that lasts for months', async (_, now, until) => {
    setNow(now);
    const alerts = alertsFile(
      alert(['R/C', 'R/D'], { periods: [[at('2026-09-01 00:00'), at('2026-12-01 00:00')]] }),
      alert(['R'], { id: 'today', periods: [[at('06:00'), at('20:00')]] }),
    );
    expect((await city.disruption({ alerts })).window).toEqual(during(now, until));
  });

  it('starts now for a named closure, which is then known only now', async () => {
    setNow('09:30');
    expect(await city.disruption({ close: ['R'] })).toMatchObject({ window: during('09:30', '13:30'), knownAt: at('09:30') });
  });

  it.each([
    ['now, if it starts within a day', '07:58', '07:58'],
    ['a day ahead, if it starts later', '2026-09-10 12:00', '2026-09-14 08:00'],
    ['a day ahead, if it is over', '23:00', '2026-09-14 08:00'],
  ])('taken from an alert is known %s', async (_, now, knownAt) => {
    setNow(now);
    expect((await city.disruption({ alerts: closedDuring(['08:00', '15:00']) })).knownAt).toBe(at(knownAt));
  });

  it('is read in the agency’s zone unless it has an offset, and is then known ahead', async () => {
    const { window, knownAt } = await city.disruption({ close: ['R'], at: '2026-09-15 07:00', until: '2026-09-15T08:00Z' });
    expect(window).toEqual(during('07:00', '10:00'));
    expect(knownAt).toBeLessThan(at('00:00'));
  });
});

describe('a disruption', () => {
  it('is known at the time given, which then stands for the present', async () => {
    const { window, knownAt, outages } = await city.disruption({ close: ['R'], knownAt: '2026-09-15T07:10' });
    expect({ window, knownAt }).toEqual({ window: during('07:10', '11:10'), knownAt: at('07:10') });
    expect(outages).toMatchObject([{ knownSince: at('07:10') }]);
  });

  it.each([
    ['soon', '--known-at "soon" is not a date and time'],
    ['2026-09-15T10:00', '--known-at (2026-09-15 10:00) must be before the end of the outage'],
  ])('cannot be known at "%s"', async (knownAt, message) => {
    await expect(city.disruption({ close: ['R'], ...MORNING, knownAt })).rejects.toThrow(message);
  });

  it('takes the alerts of its window with the named closures, each once', async () => {
    const alerts = alertsFile(alert(['R'], { periods: [[at('20:00'), at('22:00')]] }));
    const { outages } = await city.disruption({ alerts, close: ['R:C..D', 'R:C..D'], ...MORNING });
    expect(outages).toMatchObject([{ extent: 'segment', closedStations: ['C', 'D'] }]);
  });

  it.each([
    [
      'an end before the start',
      { at: '2026-09-15T10:00', until: '2026-09-15T07:00' },
      /--until \(2026-09-15 07:00\) must be later than --at/,
    ],
    ['a time that is none', { at: '15/09/2026' }, /--at "15\/09\/2026" is not a date and time/],
    ['an invalid Date', { until: new Date(NaN) }, /--until "Invalid Date"/],
    ['a window of weeks', { at: '2026-09-01', until: '2026-09-20' }, /limit of 7 days/],
    ['a date outside the calendar, with the dates covered', { at: '2031-01-01T08:00' }, /2026-01-01 to 2027-12-31/],
    ['an unknown route, with the rail routes', { close: ['Q'], ...MORNING }, /"Q".*R/s],
    ['nothing closed', { close: [] }, /--alerts or --close/],
  ])('refuses %s', async (_, options, message) => {
    const refusal = city.disruption({ close: ['R'], ...options });
    await expect(refusal).rejects.toThrow(message);
    await expect(refusal).rejects.toBeInstanceOf(InputError);
  });

  it('says why alerts close nothing', async () => {
    await expect(city.disruption({ alerts: alertsFile(alert(['1'])) })).rejects.toThrow(/closes no rail line.*1 not-rail/);
  });

  it('says when the outages are, if none is in the window', async () => {
    await expect(city.disruption({ alerts: closedDuring(['20:00', '22:00']), ...MORNING })).rejects.toThrow(
      /has no outage from 2026-09-15 07:00.*Line R from 2026-09-15 20:00 until 22:00/,
    );
  });
});

describe('a city', () => {
  it('names a bad setting or option', async () => {
    await expect(City.open({ inputs, planning: { bus: { capacity: -1 } } })).rejects.toThrow(/planning\.bus\.capacity/);
    const disruption = await city.disruption({ close: ['R'], ...MORNING });
    await expect(city.plan(disruption, { extraBuses: 1.5 })).rejects.toThrow(/extraBuses: give a whole number/);
  });

  it('gives the same plans when asked for them at once as when asked in turn', async () => {
    const disruptions = await Promise.all(
      ['07:00', '17:00'].map((time) => city.disruption({ close: ['R'], at: `2026-09-15 ${time}` })),
    );
    const plan = (disruption) => city.plan(disruption, { method: 'paper', extraBuses: 2 });
    const together = await Promise.all(disruptions.map(plan));
    expect(together).toEqual([await plan(disruptions[0]), await plan(disruptions[1])]);
  });

  it('writes a plan that reads back, and a square for each of its tiles', async () => {
    const disruption = await city.disruption({ close: ['R'], ...MORNING });
    const plan = await city.plan(disruption, { method: 'replacement', extraBuses: 4 });
    const { files } = await city.files(disruption, plan);
    expect(planSchema.parse(JSON.parse(files.get('plan.json'))).outcome).toEqual(plan.outcome);

    const { features } = JSON.parse(files.get('tiles.geojson'));
    expect(features.map(({ properties }) => properties)).toEqual(plan.tiles);
    const ring = features[0].geometry.coordinates[0].map(([lon, lat]) => ({ lat, lon }));
    expect(ring.slice(1).map((corner, i) => Math.round(metresBetween(ring[i], corner)))).toEqual([1000, 1000, 1000, 1000]);
    expect(metresBetween(ring[0], plan.tiles[0])).toBeCloseTo(707, 0);
  });
});
