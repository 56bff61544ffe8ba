import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Outage, Period } from '#events';
import { outageFromClosure, parseClosure, railChanges, runsOf } from '#outages';
import type { Timetable } from '#schedule';
import { at, DATE, during, near, network } from '#testing/timetable';
import { trainsLeft } from './support.js';

const LINE = 'A 0, B 4, C 8, D 12, E 16, F 20';
const single = await network(`rail R at 08:00 one-way: ${LINE}`);
const regular = await network(`rail R every 10: ${LINE}`);

function close(timetable: Timetable, text: string, period: Period = {}, passThrough = false): Outage {
  return outageFromClosure(timetable, { ...parseClosure(timetable, text), passThrough }, period);
}

const leftOf = (...outages: Outage[]) => trainsLeft(single, outages)['R-0-0800'];

describe('railChanges', () => {
  it('cancels the trains of a closed line', () => expect(leftOf(close(single, 'R'))).toBe(''));

  it('splits a train at a closed segment', () => expect(leftOf(close(single, 'R:C..D'))).toBe('A B | E F'));

  it('drops a part with one call', () => expect(leftOf(close(single, 'R:B..C'))).toBe('D E F'));

  it('lets a train through closed stations', () => expect(leftOf(close(single, 'R:C..D', {}, true))).toBe('A B E F'));

  it('cuts a line between two stations that both stay open', () => {
    expect(leftOf({ ...close(single, 'R:C'), closedStations: [], cuts: [['D', 'C']] })).toBe('A B C | D E F');
  });

  it('runs a train that is under way up to where the closure catches it', () => {
    expect(leftOf(close(single, 'R', { start: at('08:10') }))).toBe('A B C');
    expect(leftOf(close(single, 'R:C..D', { start: at('08:10') }))).toBe('A B C | E F');
  });

  it('leaves a train whole that is past the segment when it closes, or reaches it as it reopens', () => {
    expect(leftOf(close(single, 'R:B..C', { start: at('08:09') }))).toBeUndefined();
    expect(leftOf(close(single, 'R:C..D', { end: at('08:08') }))).toBeUndefined();
    expect(leftOf(close(single, 'R:C..D', { end: at('08:08') + 1 }))).toBe('A B | D E F');
  });

  it('starts a period with no start when the outage became known', () => {
    expect(leftOf({ ...close(single, 'R'), knownSince: at('08:05') } as Outage)).toBe('A B');
  });

  it('changes nothing for an unknown extent', () => expect(leftOf({ ...close(single, 'R'), extent: 'unknown' })).toBeUndefined());

  it('applies several outages to one train, and names those that touch it', () => {
    const outages = [close(single, 'R:B', {}, true), close(single, 'R:D'), close(single, 'R:A', { start: at('08:01') })];
    expect(leftOf(...outages)).toBe('A C | E F');
    expect(railChanges(single, outages, during('08:00', '09:00'))[0].outageIds).toEqual([outages[0].id, outages[1].id]);
  });

  it('stops an express that calls at neither side of the gap', async () => {
    const town = await network(`
      rail R at 08:00 one-way: ${LINE}
      rail R at 08:05:         A 0, B 3, E 9, F 12
    `);
    expect(trainsLeft(town, [close(town, 'R:C')])).toEqual({
      'R-0-0800': 'A B | D E F',
      'R.2-0-0805': 'A B | E F',
      'R.2-1-0805': 'F E | B A',
    });
    expect(Object.keys(trainsLeft(town, [close(town, 'R:C', {}, true)]))).toEqual(['R-0-0800']);
    expect(trainsLeft(town, [close(town, 'R:D', { end: at('08:11') })])['R.2-0-0805']).toBeUndefined();
  });

  it('stops an express whose way no one stopping train covers', async () => {
    const town = await network(
      `rail R at 08:00: A 0, B 4, C 8
       rail R at 08:00: C 0, D 4, E 8
       rail R at 08:00: A 0, E 10`,
      { D: near('C', 2000, 'east'), E: near('C', 4000, 'east') },
    );
    expect(trainsLeft(town, [close(town, 'R:D')])['R.3-0-0800']).toBe('');
  });

  it('leaves the other branch alone', async () => {
    const town = await network(
      `
      rail R at 08:00 one-way: A 0, B 4, C 8, D 12
      rail R at 08:05 one-way: A 0, B 4, N 8, O 12
    `,
      { N: near('B', 2000), O: near('B', 4000) },
    );
    expect(trainsLeft(town, [close(town, 'R:N..O')])).toEqual({ 'R.2-0-0805': 'A B' });
  });

  it('closes the short way round a ring', async () => {
    const places = Object.fromEntries([...'ABCDEF'].map((stop, i) => [stop, near('hub', 2000, 60 * i)]));
    const town = await network(`rail R at 08:00: ${LINE}, A 24`, { hub: { lat: 47, lon: 2 }, ...places });
    expect(trainsLeft(town, [close(town, 'R:F..A')])).toEqual({ 'R-0-0800': 'B C D E', 'R-1-0800': 'E D C B' });
    expect(trainsLeft(town, [close(town, 'R:C')])['R-0-0800']).toBe('A B | D E F A');
  });

  it('touches only the direction or the trips that an outage names', () => {
    const window = during('08:00', '08:15');
    const ids = (outage: Outage) => Object.keys(trainsLeft(regular, [outage], window));
    expect(ids({ ...close(regular, 'R', { start: at('08:01') }), directionId: 1 })).toEqual(['R-1-0750', 'R-1-0800', 'R-1-0810']);
    const trips = [
      { tripId: 'R-0-0800', startDate: DATE },
      { tripId: 'R-0-0810', startDate: '20260916' },
      { tripId: 'R-1-0810' },
    ];
    expect(ids({ ...close(regular, 'R'), trips })).toEqual(['R-0-0800', 'R-1-0810']);
  });

  it('takes each run of a frequency-based trip by itself', async () => {
    const town = await network(`metro R every 30 by frequency one-way: ${LINE}`);
    const starts = (outage: Outage) => railChanges(town, [outage], during('07:00', '11:00')).map(({ run }) => run.start);
    expect(starts(close(town, 'R', { start: at('08:00'), end: at('09:00') }))).toEqual([at('08:00'), at('08:30')]);
    expect(starts({ ...close(town, 'R'), trips: [{ tripId: 'R-0', startTime: '9:30:00' }] })).toEqual([at('09:30')]);
  });

  it('never has a train call at or cross a closed station while it is closed, and keeps every other ride', () => {
    const station = fc.constantFrom(...'ABCDEF');
    const minutes = fc.integer({ min: 1, max: 40 });
    fc.assert(
      fc.property(station, station, minutes, minutes, (from, to, after, length) => {
        const [start, end] = [at('07:50') + 60 * after, at('07:50') + 60 * (after + length)];
        const outage = close(single, `R:${from}..${to}`, { start, end });
        const isShut = (call: number) =>
          outage.closedStations.includes('ABCDEF'[call]) && start <= at('08:00') + 240 * call && at('08:00') + 240 * call < end;
        const expected = [...'ABCDEF'].map((name, call) => (isShut(call) ? '|' : name)).join('');
        const parts = expected.split('|').filter((part) => part.length > 1);
        expect(leftOf(outage) ?? 'A B C D E F').toBe(parts.map((part) => [...part].join(' ')).join(' | '));
      }),
    );
  });
});

describe('runsOf', () => {
  const window = during('08:00', '09:00');

  it('gives each part its own stops and its scheduled times', () => {
    const [, far] = runsOf(railChanges(single, [close(single, 'R:C')], window)[0]);
    expect(far.pattern.stops.map((stop) => single.stops[stop].name)).toEqual(['D', 'E', 'F']);
    expect(far.timing.arrivals.map((time) => far.start + time)).toEqual([at('08:12'), at('08:16'), at('08:20')]);
  });

  it('keeps a passed station in the pattern, closed to riders', () => {
    const [{ pattern }] = runsOf(railChanges(single, [close(single, 'R:C', {}, true)], window)[0]);
    expect(pattern.stops).toHaveLength(6);
    expect([pattern.canBoard[1], pattern.canBoard[2], pattern.canAlight[2], pattern.canAlight[3]]).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });

  it('shares one pattern between equal remainders', () => {
    const runs = railChanges(regular, [close(regular, 'R:C')], window).flatMap(runsOf);
    expect(runs.length).toBeGreaterThan(20);
    expect(new Set(runs.map(({ pattern }) => pattern)).size).toBe(4);
  });
});
