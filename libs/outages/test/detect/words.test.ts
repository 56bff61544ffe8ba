import { describe, expect, it } from 'vitest';
import { alert, type AlertFields, type SelectorText } from '#testing/alerts';
import { at } from '#testing/timetable';
import { detect } from '../support.js';
import { read, town } from './town.js';

describe('words', () => {
  it.each<[string, SelectorText[], AlertFields]>([
    ['name a segment of a bare route', ['R'], { headline: 'No trains between Bridge and Docks' }],
    ['name one branch of a bare route', ['R'], { headline: 'No trains from Airport to Orchard' }],
    ['name a segment in the description', ['R'], { headline: 'Disruption', description: 'Buses run between Bridge and Docks.' }],
    ['name a segment in another language', ['R'], { headline: 'Trafic interrompu entre deux gares' }],
    ['name a station outside the segment', ['R/N', 'R/O'], { headline: 'No trains between Centre and Ferry Road' }],
    ['make the listed stations the ends', ['R/C', 'R/D', 'R/E'], { headline: 'No trains between Centre and Eastgate' }],
    ['speak of a stretch where two stations stand apart', ['R/B', 'R/E'], { headline: 'No trains between Bridge and Eastgate' }],
  ])('put the extent in doubt when they %s', (_, selectors, fields) => expect(read(selectors, fields)).toBe('R unknown'));

  it.each<[string, SelectorText[], AlertFields, string]>([
    [
      'are about the time of day',
      ['R'],
      { headline: 'No trains between 10 pm and 5 am', periods: [[at('22:00'), at('2026-09-16 05:00')]] },
      'R line',
    ],
    [
      'are about dates',
      ['R'],
      { headline: 'No trains between 14 and 16 September', periods: [[at('08:00'), at('22:00')]] },
      'R line',
    ],
    ['name every terminus', ['R'], { headline: 'No trains between Airport and Ferry Road or Orchard' }, 'R line'],
    ['advise another line', ['R'], { headline: 'Line R is suspended. Take the tram between Docks and Centre.' }, 'R line'],
    ['name the open ends', ['R/D', 'R/E'], { headline: 'No trains between Centre and Ferry Road' }, 'R segment D E'],
    ['name both directions', ['R/D'], { headline: 'Eastbound and westbound trains skip Docks' }, 'R stations D'],
  ])('raise no doubt when they %s', (_, selectors, fields, expected) => expect(read(selectors, fields)).toBe(expected));

  it('keep the track open when they say that trains pass through', () => {
    expect(read(['R/D', 'R/E'], { headline: 'Trains will not stop at Docks and Eastgate' })).toBe('R stations D E');
  });
});

describe('what publishes by itself', () => {
  const text = (headline: string) => ({ effect: 'UNKNOWN_EFFECT', headline });
  const stretch = text('No trains between Centre and Ferry Road');
  const only = (selectors: SelectorText[], fields: AlertFields, settings = {}) =>
    detect(town, [alert(selectors, fields)], settings).outages[0];

  it('is not text alone, which gives a proposal with its words', () =>
    expect(only(['R'], { ...text('Works'), description: 'Sorry. No trains between Bridge and Docks.' })).toMatchObject({
      extent: 'unknown',
      closedStations: [],
      proposed: { extent: 'segment', routeIds: ['R'], closedStations: ['C'], words: 'No trains between Bridge and Docks' },
    }));

  it('is the plain text of a trusted source, but no guess and no hedge', () => {
    expect(read(['R'], stretch, { trustText: true })).toBe('R segment D E F');
    expect(read(['R'], text('Trains may not run between Centre and Ferry Road'), { trustText: true })).toBe('R unknown');
    expect(read(['R'], text('Works between Centre and Ferry Road'), { trustText: true })).toBe('R unknown');
  });

  it('is nothing where cancellations are held', () =>
    expect(only(['R/D', 'R/E'], {}, { holdCancellations: true })).toMatchObject({
      extent: 'unknown',
      proposed: { closedStations: ['D', 'E'] },
    }));

  it.each<[string, SelectorText[], AlertFields, object]>([
    ['a route inside a trip', [{ trip: { routeId: 'R' } }], {}, { extent: 'line' }],
    ['a name for an id', ['t'], {}, { extent: 'line', routeIds: ['T'] }],
    ['a route id of an older timetable', ['old/B', 'old/C'], {}, { closedStations: ['B', 'C'] }],
    ['a time that cannot be read', ['R'], { activePeriod: [{ start: 'soon' }] }, { extent: 'line' }],
    ['a communication period alone', ['R'], { communicationPeriod: [{ start: at('07:00') }] }, { extent: 'line' }],
    ['a bus beside a station', ['1', '/B'], {}, { closedStations: ['B'] }],
    ['no selector', [], stretch, { routeIds: ['R'], closedStations: ['D', 'E', 'F'] }],
    ['the wrong line', ['T'], stretch, { routeIds: ['R'] }],
    [
      'translations that differ',
      ['R/D'],
      { headerText: { translation: [{ text: 'Docks is closed' }, { text: 'Station Eastgate fermée' }] } },
      { extent: 'stations' },
    ],
  ])('is not an alert with %s, which is proposed', (_, selectors, fields, proposed) =>
    expect(only(selectors, fields)).toMatchObject({ extent: 'unknown', proposed }),
  );

  it('is not both directions where the text gives one', () =>
    expect(only(['R/D'], { headline: 'Trains towards Airport do not call at Docks' })).toMatchObject({
      extent: 'unknown',
      directionId: 1,
    }));

  it('is not an advance notice, which is proposed for the day of its text unless it has an impact period', () => {
    const notice = {
      headline: 'No trains on Sunday 27 September',
      periods: [[at('07:00'), at('2026-10-01 00:00')]] as [number, number][],
    };
    expect(only(['R'], notice)).toMatchObject({
      extent: 'unknown',
      periods: [{ start: at('2026-09-27 00:00'), end: at('2026-09-28 05:00') }],
    });
    expect(only(['R'], { ...notice, impactPeriod: [{ start: at('09:00') }] }).extent).toBe('line');
  });

  it('ends when its text says, but not at an estimate', () => {
    const periods: [number, undefined][] = [[at('07:50'), undefined]];
    expect(only(['R'], { headline: 'No trains until 11:00', periods })).toMatchObject({
      extent: 'line',
      periods: [{ end: at('11:00') }],
    });
    expect(only(['R'], { headline: 'No trains until about 11:00', periods }).periods).toEqual([{ start: at('07:50') }]);
  });
});
