import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadNetwork } from '#inputs';
import { outageFromClosure, parseClosure } from '#outages';
import { Planner } from '#planning';
import { networkSchema } from '#settings';
import { lacksShared, shared } from '#testing/shared';
import { HOUR, MINUTE, parseTime } from '#time';
import { busesOn, called, ordersOf } from '../scenarios/respond.js';

describe.skipIf(lacksShared())('an incident in Strasbourg', { timeout: 600_000 }, () => {
  const start = parseTime('2026-01-15T07:00', 'Europe/Paris');
  const overrides = { extraBuses: 5 };
  let planner, closedFrom, inForce, accepted;

  /** The buses that a replan calls, for trips that leave within some time of its notice. */
  async function calledBy({ now = start + 20 * MINUTE, within = Infinity, ...request }) {
    const window = { from: now, until: start + 4 * HOUR };
    const { plan } = await planner.plan({
      outages: closedFrom('Schluthfeld'),
      window,
      now,
      overrides,
      previous: inForce,
      accepted,
      ...request,
    });
    return called(inForce, plan, { from: now + 5 * MINUTE, until: now + 5 * MINUTE + within });
  }

  beforeAll(async () => {
    const { inputs, planning } = networkSchema.parse({
      id: 'strasbourg',
      inputs: { gtfs: [shared('street', 'strasbourg', 'gtfs.zip')], riders: shared('street', 'strasbourg', 'riders.csv') },
      planning: {
        area: { centre: { lat: 48.5734, lon: 7.7521 }, radiusKm: 12 },
        bus: { capacity: 80 },
        rail: { capacity: 290 },
        search: { effort: Number(process.env.EFFORT ?? 0.1) },
      },
    });
    const network = await loadNetwork('strasbourg', inputs);
    const { timetable } = network;
    closedFrom = (station) =>
      [`A-1581:${station}..Graffenstaden`, "E-1626:Schluthfeld..Campus d'Illkirch"].map((closure) =>
        outageFromClosure(timetable, parseClosure(timetable, closure), { start }),
      );
    planner = new Planner(network, planning);
    const window = { from: start, until: start + 4 * HOUR };
    inForce = (await planner.plan({ outages: closedFrom('Schluthfeld'), window, now: start, overrides })).plan;
    accepted = [...ordersOf(inForce).keys()];
    expect(accepted.length).toBeGreaterThan(20);
  });
  afterAll(() => planner?.close());

  test('dropping a measure calls its buses, and three others at the most', async () => {
    const { id } = inForce.measures.at(-1);
    const [buses, own] = [await calledBy({ overrides: { ...overrides, droppedMeasures: [id] } }), busesOn(inForce, id)];
    expect(buses.filter((bus) => own.includes(bus))).not.toEqual([]);
    expect(buses.filter((bus) => !own.includes(bus)).length).toBeLessThanOrEqual(3);
  });

  test('one spare fewer calls that bus, and three others at the most', async () => {
    const buses = await calledBy({ overrides: { extraBuses: 4 } });
    expect(buses).toContain('spare-5');
    expect(buses.length).toBeLessThanOrEqual(4);
  });

  test('rolling forward changes no order for the next hour', async () => {
    const now = start + 2 * HOUR;
    expect(await calledBy({ now, within: HOUR, window: { from: now, until: now + 4 * HOUR } })).toEqual([]);
  });

  test('when the closure grows by a station, two thirds of the accepted orders stand', async () => {
    const buses = await calledBy({ outages: closedFrom('Etoile Bourse') });
    expect(buses.filter((bus) => accepted.includes(bus)).length).toBeLessThanOrEqual(accepted.length / 3);
  });
});
