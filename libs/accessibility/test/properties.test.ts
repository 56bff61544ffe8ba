import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Engine, linesOf } from '#accessibility';
import { plainAccessibility, plainMeasure } from './oracle.js';
import { expectClose, geographies, passingThrough, patternLists } from './random-networks.js';

const networks = patternLists(14);
const picks = fc.array(fc.nat(), { maxLength: 4 });
const pick = <T>(items: readonly T[], indexes: number[]) => (items.length ? indexes.map((i) => items[i % items.length]) : []);
const engineFor = (geography) => new Engine(geography, { threads: 1 });

describe('on random networks', () => {
  it('a full evaluation equals a plain Dijkstra', () => {
    fc.assert(
      fc.property(geographies, networks, (geography, services) => {
        const lines = linesOf(services);
        expectClose(engineFor(geography).scenario(lines).accessibility, plainAccessibility(geography, lines));
      }),
    );
  });

  it('removing or thinning service, or closing a stop, raises no tile (Eq. 2)', () => {
    fc.assert(
      fc.property(geographies, networks, picks, picks, fc.nat(60), (geography, services, close, thin, station) => {
        const engine = engineFor(geography);
        const fewer = services
          .filter((service) => !pick(services, close).includes(service))
          .map((service) => (pick(services, thin).includes(service) ? { ...service, perHour: service.perHour / 3 } : service))
          .map((service) => passingThrough(station, service));
        const before = engine.scenario(linesOf(services)).accessibility;
        const after = engine.scenario(linesOf(fewer)).accessibility;
        expect(after.filter((value, tile) => value > before[tile])).toHaveLength(0);
      }),
    );
  });

  it('measuring a timetable equals riding every run by hand', () => {
    const departureLists = fc.array(fc.constantFrom(0, 60, 187, 1500, 4000, 50_000), { minLength: 1, maxLength: 4 });
    const starts = [-600, 300, 900, 1500, 2400, 4500, 10_500, 14_000, 51_000];
    fc.assert(
      fc.property(geographies, patternLists(8), departureLists, (geography, services, offsets) => {
        const morning = 1_800_000_000;
        const runs = services.flatMap((service, index) =>
          starts.map((start) => ({ ...service, start: morning + start + index * 60 })),
        );
        const departures = offsets.map((offset) => morning + offset);
        expectClose(engineFor(geography).measure(runs, departures), plainMeasure(geography, runs, departures));
      }),
    );
  });
});
