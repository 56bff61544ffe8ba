import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import bindings from 'gtfs-realtime-bindings';
import { describe, expect, it } from 'vitest';
import { loadTimetable } from '#schedule';
import { runCli, scratchDir, TestProcess } from '#testing/processes';
import { lacksShared, projectRoot, shared } from '#testing/shared';
import { during } from '#testing/timetable';

const { FeedMessage } = bindings.transit_realtime;
const rennes = (file: string) => shared('cities', 'rennes', file);

const NORTH = ['J.F. Kennedy', 'Villejean-Université', 'Pontchaillou', 'Anatole France', 'Sainte-Anne'];
const CLOSED = ['République', 'Charles de Gaulle', 'Gares'];

interface Update {
  trip: { tripId: string; routeId: string; scheduleRelationship: string };
  stopTimeUpdate?: { stopId: string; scheduleRelationship?: string }[];
}

describe.skipIf(lacksShared())('a closed segment of the Rennes metro', { timeout: 600_000 }, () => {
  it('gives a feed with no fault, in which trains run on both sides and none crosses the gap', async () => {
    const out = scratchDir();
    const planned = await runCli([
      ...[
        'plan',
        '--gtfs',
        rennes('gtfs.zip'),
        '--close',
        '1001:République..Gares',
        '--method',
        'replacement',
        '--extra-buses',
        '5',
      ],
      ...['--at', '2016-12-20T07:30', '--until', '2016-12-20T09:30', '--out', out],
    ]);
    expect(planned).toMatchObject({ code: 0 });

    const file = join(out, 'gtfs.trip-updates.pb');
    const { entity } = FeedMessage.toObject(FeedMessage.decode(readFileSync(file)), { enums: String });
    const updates: Update[] = entity.flatMap(({ tripUpdate }: { tripUpdate?: Update }) => tripUpdate ?? []);
    const timetable = await loadTimetable([rennes('gtfs.zip')]);
    const metro = new Set([timetable.findRoute('gtfs', '1001')!.index]);
    const scheduled = timetable.runsDuring(during('2016-12-20 08:00', '2016-12-20 09:00'), metro).map(({ trip }) => {
      const update = updates.find((each) => each.trip.tripId === trip.id);
      const skipped = update?.stopTimeUpdate
        ?.filter((call) => call.scheduleRelationship === 'SKIPPED')
        .map(({ stopId }) => stopId);
      const calls = trip.pattern.stops.map((stop) => timetable.stops[stop].id).filter((id) => !skipped?.includes(id));
      return update?.trip.scheduleRelationship === 'CANCELED' ? [] : calls;
    });
    const added = updates
      .filter(({ trip }) => trip.routeId === '1001' && trip.scheduleRelationship === 'NEW')
      .map(({ stopTimeUpdate = [] }) => stopTimeUpdate.map(({ stopId }) => stopId));
    const sideOf = (id: string) => {
      const { name } = timetable.findStop('gtfs', id)!;
      return CLOSED.includes(name) ? 'closed' : NORTH.includes(name) ? 'north' : 'south';
    };
    const sidesOf = (trains: string[][]) => new Set(trains.map((calls) => [...new Set(calls.map(sideOf))].join()));
    expect(sidesOf(scheduled)).toEqual(new Set(['north', 'south']));
    // A train that the reopening overtakes may call at the last closed stations, but still keeps to its side.
    expect([...sidesOf(added)].filter((sides) => sides.includes('north') && sides.includes('south'))).toEqual([]);
    expect(added.length).toBeGreaterThanOrEqual(scheduled.length);

    const flags = ['--feed', `${rennes('gtfs.zip')}=${file}`, '--tiles', rennes('tiles.csv'), '--every', '20'];
    const hour = ['--date', '2016-12-20', '--from', '08:00', '--to', '09:00'];
    const referee = new TestProcess(process.execPath, [shared('referee', 'referee.mjs'), ...flags, ...hour], {
      cwd: projectRoot,
    });
    await referee.exited;
    expect(JSON.parse(referee.stdout)).toMatchObject({ faults: [] });
  });
});
