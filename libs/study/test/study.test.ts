import { describe, expect, it } from 'vitest';
import { City } from '#stopgap';
import { near } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';
import { testClaims } from '../src/claims.js';
import { lossOf } from '../src/loss.js';

const HOSTILE = '<script>alert("x")</script>';
const TOWN = `
  rail R every 5:   A 0, B 4, C 8, D 12
  rail T every 30:  A 0, E 3
  rail N at 23:00:  D 0, F 3
  bus  1 every 10:  X 0, Y 6, Z 11
`;
const PLACES = { Z: near('B', 900), E: near('A', 1500, 'south'), F: near('D', 1500, 'south') };
const MORNING = { at: '2026-09-15T07:00', until: '2026-09-15T10:00' };

const open = (options, settings = {}) =>
  City.open({
    name: HOSTILE,
    inputs: writeInputs(TOWN, PLACES, options),
    planning: { threads: 1, search: { effort: 0.01 }, ...settings },
  });

const city = await open(
  { jobs: { A: 5000, C: 300 }, residents: { B: 700, D: 2000, E: 50 }, names: { B: HOSTILE } },
  { limits: { extraBuses: 3 } },
);
const comparison = await city.compare(await city.disruption({ close: ['R'], ...MORNING }));

describe('the comparison', () => {
  const { html, numbers, summary } = comparison;

  it('tries every method with the paper’s fleets and the user’s', () => {
    expect(numbers.trials.map(({ method, extraBuses }) => `${method} ${extraBuses}`)).toEqual(
      ['replacement', 'pulled', 'paper', 'search'].flatMap((method) =>
        [0, 3, 5, 10, 20, 30].map((buses) => `${method} ${buses}`),
      ),
    );
    for (const trial of numbers.trials) expect(trial.loss.shareOfNormal).toBeCloseTo(trial.outcome.shareOfNormal, 3);
  });

  it('finds that no replacement bus is the same as doing nothing', () => {
    expect(numbers.trials[0].loss).toEqual(numbers.loss);
    expect(numbers.loss.shareOfNormal).toBeLessThan(0.9);
  });

  it('speaks of people where residents are known', () => {
    expect(numbers.loss.residentsHit).toBe(2700);
    expect(summary.join(' ')).toMatch(/reach to jobs.*2,700 people/);
  });

  it('leads with the riders', () => {
    expect(summary[0]).toMatch(/^About [\d,]+ riders are affected, and lose [\d,]+ hours with no plan\.$/);
    expect(summary[1]).toMatch(/the search avoids \d+% of that delay/);
  });

  it('draws its maps and charts with no broken number, and cites no figure or equation of the paper', () => {
    expect(html.match(/(?<=<h2>)[^<]+/g).slice(0, 6)).toEqual([
      'The network on a normal day',
      'What is lost, and what is won back',
      'Gain over the replacement bus, tile by tile',
      'Recovery against extra buses',
      'How accessibility is spread',
      'Distance driven',
    ]);
    expect(html).not.toMatch(/(Figures?|Eq\.|Table) \d/);
    expect(html).not.toMatch(/NaN|Infinity|undefined/);
  });

  it('loads nothing, and keeps names as text', () => {
    expect(html).not.toMatch(/<script|<link|<img|href=|src=|url\(|https?:/);
    expect(html).toContain('<title>&#60;script&#62;');
  });

  it('is refused where no train is missing', async () => {
    const night = await city.disruption({ close: ['N'], ...MORNING });
    await expect(city.compare(night)).rejects.toThrow(/nothing to compare/);
  });
});

describe('the ranking', () => {
  it('puts the costliest line first, and sets aside one that does not run', () => {
    const { numbers, html } = city.rank(MORNING);
    expect(numbers.lines.map(({ name }) => name)).toEqual(['R', 'T']);
    expect(numbers.idleLines).toEqual(['N']);
    expect(html).not.toMatch(/NaN|Infinity|undefined|<script/);
  });

  it('measures every line against the same normal day', () => {
    const { lines, tiles } = city.rank(MORNING).numbers;
    for (const line of lines) {
      expect(line).toMatchObject(lossOf(tiles, line.disrupted));
      expect(line.disrupted.every((accessibility, i) => accessibility <= tiles[i].normal)).toBe(true);
    }
  });

  it('speaks of tiles where residents are not known', async () => {
    expect((await open({})).rank(MORNING).summary.join(' ')).toMatch(/reach to stops.* \d+ tiles/);
  });

  it('is refused at an hour with no train', () => {
    expect(() => city.rank({ at: '2026-09-15T02:00', until: '2026-09-15T03:00' })).toThrow(/No train runs/);
  });
});

describe('the paper’s claims', () => {
  it('are each held to the numbers', () => {
    const tiles = [50, 80, 90, 100].map((disrupted) => ({ normal: 100, disrupted, residents: 0 }));
    const trials = [0, 5, 10, 20, 30].flatMap((extraBuses) => {
      const trial = (method, gains, extraKmPerHour, seconds) => {
        const planned = tiles.map((tile, i) => tile.disrupted + gains[i]);
        const loss = lossOf(tiles, planned);
        return { method, extraBuses, planned, loss, seconds, kmPerHour: 1000 + extraKmPerHour, outcome: { extraKmPerHour } };
      };
      return [
        trial('replacement', [extraBuses, 0, 0, 0], 20 * extraBuses, 1),
        trial('paper', [0, 0, 15, 0], -5, 2),
        trial('search', [31, 2, 1, 0], 50, 60),
      ];
    });
    const claims = testClaims({ tiles, trials });
    expect(Object.fromEntries(claims.map(({ id, paper, search }) => [id, [paper.holds, search.holds]]))).toEqual({
      'more-accessibility': [false, true],
      'none-beats-10': [true, true],
      'none-beats-30': [false, true],
      'most-tiles-gain': [false, true],
      'worst-hit-gain-most': [false, true],
      'fewer-kilometres': [true, false],
      'saves-kilometres': [true, false],
      seconds: [true, false],
    });
    expect(claims[0].paper.evidence).toBe('Fails with 20, 30 extra. With 20 extra: 83.8% against 85.0% of normal');
  });
});
