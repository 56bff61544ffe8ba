import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Engine, linesOf, type Line } from '#accessibility';
import { plainAccessibility, plainMeasure } from './oracle.js';
import { expectClose, geographies, passingThrough, serviceLists } from './random-networks.js';

const networks = serviceLists(14);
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

  it('closing a station and reopening it each equal a full evaluation, to the last bit', () => {
    fc.assert(
      fc.property(geographies, networks, fc.nat(39), (geography, services, station) => {
        const engine = engineFor(geography);
        const normal = engine.scenario(linesOf(services));
        const closedLines = linesOf(services.map((service) => passingThrough(station, service)));
        const closed = normal.apply({ remove: normal.lines, add: closedLines });
        expect(closed.accessibility).toEqual(engine.scenario(closedLines).accessibility);
        expect(closed.evaluate({ remove: closed.lines, add: normal.lines })).toEqual(normal.accessibility);
      }),
    );
  });

  it('a chain of closures, thinnings and additions equals a full evaluation at every step', () => {
    const steps = fc.array(fc.record({ close: picks, thin: picks, open: picks }), { minLength: 1, maxLength: 6 });
    const thinned = (line: Line) => ({ ...line, waits: line.waits.map((wait) => wait * 1.5) });
    fc.assert(
      fc.property(geographies, networks, networks, steps, (geography, services, spare, plan) => {
        const engine = engineFor(geography);
        let scenario = engine.scenario(linesOf(services));
        const reserve = [...scenario.lines, ...linesOf(spare)];
        for (const { close, thin, open } of plan) {
          const remove = pick(scenario.lines, [...close, ...thin]);
          const add = [...pick(scenario.lines, thin).map(thinned), ...pick(reserve, open)];
          const full = engine.scenario([...scenario.lines.filter((line) => !remove.includes(line)), ...add]);
          const results = scenario.evaluateAll([{ remove, add }, {}, { remove, add }]);
          expect(results).toEqual([full.accessibility, scenario.accessibility, full.accessibility]);
          const next = scenario.apply({ remove, add });
          scenario.release();
          full.release();
          scenario = next;
          expect(scenario.accessibility).toEqual(full.accessibility);
        }
        expectClose(scenario.accessibility, plainAccessibility(geography, scenario.lines));
      }),
    );
  });

  it('screening finds exactly the journeys that ride one added line once, also after a change', () => {
    fc.assert(
      fc.property(geographies, networks, serviceLists(2), picks, (geography, services, candidate, close) => {
        const add = linesOf(candidate);
        const before = engineFor(geography).scenario(linesOf(services));
        const after = before.apply({ remove: pick(before.lines, close), add: add.slice(0, 1).map((line) => ({ ...line })) });
        for (const scenario of [before, after]) {
          expectClose(scenario.screen(add), plainAccessibility(geography, scenario.lines, add), 1e-5);
        }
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
      fc.property(geographies, serviceLists(8), departureLists, (geography, services, offsets) => {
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
