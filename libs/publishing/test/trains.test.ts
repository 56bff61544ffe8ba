import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PROFILES, Publication } from '#publishing';
import { at, during, network } from '#testing/timetable';
import { HOUR, MINUTE } from '#time';
import { between, closed, decode, defaults, editionOf, published, readAs } from './support.js';

const timetable = await network('rail R at 08:00 09:00 one-way: A 0, B 4, C 8, D 12, E 16, F 20');
const morning = between('07:00', '12:00');
const firstTrain = during('07:30', '08:30');

describe('train updates', () => {
  it('cancels every train of a closed line, in every profile', async () => {
    const outages = [closed(timetable, 'R', morning)];
    for (const profile of PROFILES) {
      expect(await published({ timetable, outages }, during('07:00', '12:00'), profile)).toEqual([
        'CANCELED R-0-0800',
        'CANCELED R-0-0900',
      ]);
    }
  });

  it('skips a station that trains pass through', async () => {
    const outages = [closed(timetable, 'R:C', morning, { passThrough: true })];
    expect(await published({ timetable, outages }, firstTrain)).toEqual(['SCHEDULED R-0-0800 skips C']);
  });

  describe('on a line that is cut', () => {
    const outages = [closed(timetable, 'R:C', morning)];

    it('ends the train before the cut and runs the far part as a new trip', async () => {
      expect(await published({ timetable, outages }, firstTrain)).toEqual([
        'SCHEDULED R-0-0800 skips C D E F',
        'NEW R: D 08:12, E 08:16, F 08:20',
      ]);
    });

    it('gives the new trip a date, a headsign and scheduled times, and the short one its new destination', async () => {
      const [near, far] = decode((await editionOf({ timetable, outages }, firstTrain)).feeds[0].tripUpdates.standard);
      expect(near.tripUpdate.tripProperties).toEqual({ tripHeadsign: 'B' });
      expect(far.tripUpdate.trip).toMatchObject({ startDate: '20260915', startTime: '08:12:00', directionId: 0 });
      expect(far.tripUpdate.trip.tripId).toContain('20260915');
      expect(far.tripUpdate.tripProperties).toEqual({ tripHeadsign: 'F' });
      expect(far.tripUpdate.stopTimeUpdate[0].arrival).toEqual({ time: at('08:12'), scheduledTime: at('08:12') });
    });

    it('says ADDED, with no scheduled time, in the legacy profile', async () => {
      const [, far] = decode((await editionOf({ timetable, outages }, firstTrain)).feeds[0].tripUpdates.legacy);
      expect(far.tripUpdate.trip.scheduleRelationship).toBe('ADDED');
      expect(far.tripUpdate.stopTimeUpdate[0].arrival).toEqual({ time: at('08:12') });
    });

    it('shows only the longer side in the conservative profile', async () => {
      expect(await published({ timetable, outages }, firstTrain, 'conservative')).toEqual(['SCHEDULED R-0-0800 skips A B C']);
    });

    it('keeps both parts whole, under the same ids, until the last stop', async () => {
      const feedAt = async (window) => decode((await editionOf({ timetable, outages }, window)).feeds[0].tripUpdates.standard);
      expect(await feedAt(during('08:20', '08:30'))).toEqual(await feedAt(firstTrain));
      expect(await feedAt(during('08:21', '08:30'))).toEqual([]);
    });
  });

  it('makes times rise where the timetable gives two stops the same minute', async () => {
    const tram = await network('tram T at 08:00 one-way: Z 0, A 1, B 2, C 4, D 4, E 4');
    const edition = await editionOf({ timetable: tram, outages: [closed(tram, 'T:B', morning)] }, firstTrain);
    const times = decode(edition.feeds[0].tripUpdates.standard)[1].tripUpdate.stopTimeUpdate.map(({ arrival }) => arrival.time);
    expect(times).toEqual([at('08:04'), at('08:04:01'), at('08:04:02')]);
  });

  it('changes nothing for an outage of unknown extent', async () => {
    const outages = [{ ...closed(timetable, 'R', morning), extent: 'unknown' as const }];
    const [feed] = (await editionOf({ timetable, outages }, firstTrain)).feeds;
    expect([feed.tripUpdates.standard, feed.alerts]).toEqual([[], []]);
  });

  it('keeps the service date of a train that runs past midnight', async () => {
    const night = await network('rail R at 23:50 24:30 one-way: A 0, B 4, C 8, D 12, E 16');
    const outages = [closed(night, 'R:C', between('23:00', '2026-09-16 02:00'))];
    const { feeds } = await editionOf({ timetable: night, outages }, during('2026-09-16 00:01', '2026-09-16 04:00'));
    const trips = decode(feeds[0].tripUpdates.standard).map(({ tripUpdate }) => tripUpdate.trip);
    expect(trips.map(({ startDate }) => startDate)).toEqual(Array(4).fill('20260915'));
    expect(trips.flatMap(({ startTime }) => startTime ?? [])).toEqual(['24:02:00', '24:42:00']);
    expect(readAs(feeds[0].tripUpdates.standard)).toContain('NEW R: D 00:42, E 00:46');
  });

  it.each([
    ['back', '2026-10-24', '2026-10-25'],
    ['forward', '2026-03-28', '2026-03-29'],
  ])('times new trips by the service day on the night that the clocks go %s', async (_, saturday, sunday) => {
    const night = await network('rail R at 05:00 27:30 one-way: A 0, B 4, C 8, D 12, E 16');
    const window = during(`${saturday} 23:00`, `${sunday} 06:00`);
    const outages = [closed(night, 'R:C', { start: window.from, end: window.until })];
    const far = decode((await editionOf({ timetable: night, outages }, window)).feeds[0].tripUpdates.standard)
      .map(({ tripUpdate }) => tripUpdate)
      .filter(({ trip }) => trip.scheduleRelationship === 'NEW')
      .map(({ trip, stopTimeUpdate }) => [trip.startDate, trip.startTime, stopTimeUpdate[0].departure.time]);
    expect(far).toEqual([
      [saturday.replaceAll('-', ''), '27:42:00', at(`${saturday} 00:00`) + 27 * HOUR + 42 * MINUTE],
      [sunday.replaceAll('-', ''), '05:12:00', at(`${sunday} 05:12`)],
    ]);
  });

  it('names each run of a frequency-based trip by its start time, and warns', async () => {
    const metro = await network('metro M every 30 from 08:00 until 09:00 by frequency one-way: A 0, B 4, C 8');
    const edition = await editionOf({ timetable: metro, outages: [closed(metro, 'M', morning)] }, during('07:00', '12:00'));
    expect(readAs(edition.feeds[0].tripUpdates.standard)).toEqual(['CANCELED M-0 at 08:00:00', 'CANCELED M-0 at 08:30:00']);
    expect(edition.warnings).toEqual([expect.stringMatching(/Frequency-based trips are changed on M\..*patched GTFS/)]);
  });
});

describe('an outage that ends early', () => {
  const endedAt = (text: string, time: string, more = {}) => [
    { ...closed(timetable, text, morning, more), status: 'active' as const, knownSince: at('07:00'), endedAt: at(time) },
  ];
  const after = during('08:06', '12:00');

  it('does not bring back in mid-route a train that never left, and does bring back the next', async () => {
    expect(await published({ timetable, ended: endedAt('R', '08:06') }, after)).toEqual(['CANCELED R-0-0800']);
    expect(await published({ timetable, ended: endedAt('R', '08:06') }, during('08:21', '12:00'))).toEqual([]);
  });

  it('keeps a train in two parts once it has stopped at the cut', async () => {
    expect(await published({ timetable, ended: endedAt('R:C', '08:06') }, after)).toHaveLength(2);
  });

  it('lets a train through that has not reached the cut, or that only passed a station', async () => {
    expect(await published({ timetable, ended: endedAt('R:D', '08:06') }, after)).toEqual([]);
    expect(await published({ timetable, ended: endedAt('R:B..E', '08:06', { passThrough: true }) }, after)).toEqual([]);
  });

  it('brings every train back at once where the settings say so', async () => {
    const { feeds } = await editionOf({ timetable, ended: endedAt('R', '08:06') }, after, {
      ...defaults,
      holdStoppedTrains: false,
    });
    expect(feeds[0].tripUpdates.standard).toEqual([]);
  });
});

it('gives the same feeds after rolling on for any time as when started afresh', async () => {
  const busy = await network('rail R every 20: A 0, B 4, C 8, D 8, E 16, F 16');
  const outages = [closed(busy, 'R:C', { start: at('06:10') })];
  const situation = { timetable: busy, outages, plan: null };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 2 * HOUR }), { maxLength: 6 }), async (steps) => {
      const publication = new Publication(defaults);
      let from = at('05:00');
      for (const step of steps) {
        const window = { from: (from += step), until: from + HOUR };
        expect(readAs((await publication.edition(situation, window)).feeds[0].tripUpdates.standard)).toEqual(
          await published(situation, window),
        );
      }
    }),
    { numRuns: 15 },
  );
});
