import { describe, expect, it } from 'vitest';
import { namesOf, orderLanguageWarnings } from '#dispatch';
import { BUILT_IN_LANGUAGES } from '#settings';
import { at, FEED } from '#testing/timetable';
import { newTrip, planOf, runRef } from '../../publishing/test/support.js';
import { Dispatcher, onShuttle, planWith, timetable, townIn } from './support.js';

const b0 = onShuttle('b0', '08:25', 6);
const said = (plan, desk = new Dispatcher(), now = '08:00') => desk.follow(plan, at(now)).open[0].sentence;
const after = (plan, now) => said(plan, new Dispatcher().follow(planWith([b0])).acceptAll(), now);

function trip(kind, tripId, calls) {
  const [[fromStopId, start], [toStopId, end]] = calls.split(', ').map((call) => call.split(' '));
  return { kind, feed: FEED, routeId: '1', tripId, fromStopId, toStopId, start: at(start), end: at(end), deadhead: 0 };
}
const blockWith = (duties, changes) => planOf({ ...changes, blocks: [{ ...b0.block, duties }] });

describe('the sentence', () => {
  it('sends a bus to a shuttle and back to its block', () => {
    expect(said(planWith([b0]))).toBe(
      'After reaching Y at 08:15, run empty to A, leave at 08:25 as line 1 to B and go back and forth until 10:20, then rejoin line 1 at Y at 10:30.',
    );
    expect(said(planWith([onShuttle('spare-1', '08:30', 1)]))).toBe(
      'Leave A at 08:30 as line 1 to B, then return to the garage.',
    );
  });

  it('extends a line', () => {
    const calls = { out: 'X 08:30, B 08:50', back: 'B 08:55, X 09:15' };
    const added = Object.entries(calls).map(([id, text]) => newTrip(id, '1', text));
    const cancelled = [
      { ...runRef(timetable, '1-0-0830'), replacedBy: 'out' },
      { ...runRef(timetable, '1-1-0900'), replacedBy: 'back' },
    ];
    const duties = Object.entries(calls).map(([id, text]) => trip('new', id, text));
    expect(said(blockWith(duties, { added, cancelled }))).toBe(
      'Take your 08:30 of line 1 from X on to B and keep turning at B until 09:15.',
    );
  });

  it('moves and skips trips', () => {
    const duties = [trip('retimed', '1-1-0830', 'Y 08:34, X 08:49'), trip('scheduled', '1-0-1000', 'X 10:00, Y 10:15')];
    const changes = { retimed: [{ ...runRef(timetable, '1-1-0830'), delay: 240 }], cancelled: b0.cancelled.slice(1, 3) };
    expect(said(blockWith(duties, changes))).toBe(
      'Leave Y at 08:34 instead of 08:30, then skip your trips from 09:00 to 09:30, then rejoin line 1 at X at 10:00.',
    );
  });

  it('leaves a long order to the printed page', () => {
    const second = onShuttle('b0', '11:25', 2);
    const block = { ...b0.block, duties: [...b0.block.duties, ...second.block.duties] };
    const plan = planWith([{ block, added: [...b0.added, ...second.added], cancelled: [...b0.cancelled, ...second.cancelled] }]);
    expect(said(plan)).toMatch(/until 10:20, then rejoin line 1 at Y at 10:30, then follow your printed order\.$/);
  });

  it('starts where a change does', () => {
    expect(after(planWith([onShuttle('b0', '08:25', 8)]), '09:00')).toBe(
      'Change of orders: carry on as line 1 until 11:00, with the 10:25 from A, then rejoin line 1 at Y at 11:30.',
    );
    expect(after(planWith([onShuttle('b0', '08:25', 2)]), '08:50')).toBe(
      'Stand down: after reaching A at 09:00, rejoin line 1 at Y at 09:30.',
    );
    expect(after(null, '08:05')).toBe('Stand down: keep to your usual trips.');
  });

  it('names the day of an order for tomorrow', () => {
    expect(said(planWith([b0]), new Dispatcher(), '2026-09-14 15:00')).toMatch(/^Tuesday, September 15, after reaching Y/);
  });
});

describe('the language', () => {
  it('is the feed’s, and each says the same stops and times', async () => {
    const sentences = new Set();
    for (const language of BUILT_IN_LANGUAGES) {
      const town = await townIn(language);
      const sentence = said(planWith([b0]), new Dispatcher(namesOf(town)));
      expect(
        sentence
          .match(/\d\d:\d\d|\b[ABY]\b/g)
          .sort()
          .join(' '),
      ).toBe('08:15 08:25 10:20 10:30 A B Y Y');
      expect(orderLanguageWarnings(town)).toEqual([]);
      sentences.add(sentence);
    }
    expect(sentences.size).toBe(BUILT_IN_LANGUAGES.length);
  });

  it.each([
    ['pl', 'Stopgap has no wording for orders in Polish'],
    ['', 'it names no language in agency_lang or feed_lang'],
  ])('is English for "%s", with a warning', async (language, cause) => {
    const town = await townIn(language);
    expect(said(planWith([b0]), new Dispatcher(namesOf(town)))).toMatch(/^After reaching/);
    expect(orderLanguageWarnings(town)).toEqual([`The drivers of ${FEED} get their orders in English, because ${cause}.`]);
  });
});
