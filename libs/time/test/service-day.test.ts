import { expect, test } from 'vitest';
import { addDays, clockTime, formatLocal, parseTime, serviceDayOrigin } from '#time';

test('a service day starts an hour off midnight when the clocks change', () => {
  const origin = (date) => formatLocal(serviceDayOrigin(date, 'Europe/Paris'), 'Europe/Paris');
  expect(['20260328', '20260329', '20261025'].map(origin)).toEqual(['2026-03-28 00:00', '2026-03-28 23:00', '2026-10-25 01:00']);
});

test('a time with no offset is in the given zone, and a time with no date is refused', () => {
  expect(parseTime('2026-12-15T06:00', 'Europe/Paris')).toBe(parseTime('2026-12-15T05:00Z', 'Asia/Tokyo'));
  expect(parseTime('06:00', 'Europe/Paris')).toBeUndefined();
});

test('dates roll over the year and hours run past 23', () => {
  expect([addDays('20261231', 1), clockTime(90_061)]).toEqual(['20270101', '25:01:01']);
});
