import { describe, expect, it } from 'vitest';
import { alert } from '#testing/alerts';
import { at } from '#testing/timetable';
import { detect } from '../support.js';
import { town } from './town.js';

describe('several entities', () => {
  const during = (id: string, from: string, until: string) => alert(['R'], { id, periods: [[at(from), at(until)]] });

  it('are one outage where they close the same thing at times that touch', () => {
    const { outages } = detect(town, [
      during('b', '09:00', '10:00'),
      during('c', '12:00', '13:00'),
      during('a', '08:00', '09:00'),
    ]);
    expect(outages).toMatchObject([
      { alertIds: ['a', 'b'], periods: [{ start: at('08:00'), end: at('10:00') }] },
      { alertIds: ['c'] },
    ]);
  });

  it('give an id that depends neither on theirs nor on the end', () => {
    const idOf = (entity: object) => detect(town, [entity]).outages[0].id;
    expect(idOf(during('a', '08:00', '09:00'))).toBe(idOf(during('b', '08:00', '11:00')));
    expect(idOf(during('a', '08:00', '09:00'))).not.toBe(idOf(during('a', '08:30', '09:00')));
  });
});
