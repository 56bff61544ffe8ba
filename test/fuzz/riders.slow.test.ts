import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Loader } from '#accessibility';
import { demandOf, readRiders } from '#demand';
import { encodeEntity, encodeHeader } from '#realtime';
import { servedStops } from '#schedule';
import { readAnswer } from '#scoring';
import { scratchDir } from '#testing/processes';
import { at, DATE, during, network } from '#testing/timetable';
import { damagedBytes, damagedText } from './mutations.js';
import { survives } from './survives.js';

const timetable = await network('rail R at 08:00 08:30: A 0, B 4 \n bus 1 at 08:10: B 0, C 9', {}, { names: { A: 'Old Town' } });
const window = during('07:30', '08:30');
const walking = { metresPerSecond: 1, accessMetres: 1000, transferMetres: 500, changeSeconds: 30 };
const loader = new Loader(servedStops(timetable), walking, { threads: 1 });
const runs = timetable.runsDuring(window);

test('a damaged table of riders gives parties that can be loaded, or is refused', () => {
  const good = [
    'from_stop_id,to_stop_id,start_time,end_time,riders\nA,C,07:30,08:00,12\nOld Town,B,8,9,4.5\n',
    'from_lat;from_lon;to_lat;to_lon;daily_riders\n47,0;2,0;47,01;2,03;300\n',
    'line,station,date,hour,entries\nR,A,2026-09-14,7,120\n1,B,2026-09-15,8,30\n',
    'trip_id,stop_id,stop_sequence,record_use,boardings,service_date\nR-0-0800,A,1,0,25,20260915\n',
  ];
  return survives(fc.oneof(...good.map(damagedText)), async (bytes) => {
    const network = { timetable, places: [], opportunityName: 'stops', riders: await readRiders('riders.csv', bytes, timetable) };
    const { parties } = demandOf({ network, window, loader, capacityOf: () => 100, mostParties: 60 });
    expect(parties.length).toBeLessThanOrEqual(60);
    expect(loader.load(runs, parties, () => 100).seconds).toHaveLength(parties.length);
  });
});

test('a damaged plan to score gives runs whose times rise, or is refused', () => {
  const timing = (stops) => ({ arrivals: stops.map((_, call) => call * 300), departures: stops.map((_, call) => call * 300) });
  const times = { timing, recovery: () => 60 };
  const context = { timetable, outages: [], window, firstDeparture: window.from, busRoute: timetable.routes[1], times };
  const stopTimeUpdate = ['B', 'C'].map((stopId, call) => {
    return { stopId, stopSequence: call + 1, arrival: { time: at('08:15') + call * 600 }, scheduleRelationship: 'SCHEDULED' };
  });
  const updates = [
    ['1-0-0810', 'SCHEDULED'],
    ['new', 'NEW'],
  ].map(([tripId, scheduleRelationship]) =>
    encodeEntity({
      id: tripId,
      tripUpdate: { trip: { tripId, routeId: '1', startDate: DATE, scheduleRelationship }, stopTimeUpdate },
    }),
  );
  const files = fc.oneof(
    fc.tuple(fc.constant('routes'), damagedText('route,stops,headway,buses,minutes\nS,A > B > C,10,,12\nT,Old Town > C,,3,\n')),
    fc.tuple(fc.constant('tripUpdates'), damagedBytes(Buffer.concat([encodeHeader(window.from), ...updates]))),
  );
  const path = join(scratchDir(), 'plan');
  return survives(files, async ([kind, bytes]) => {
    writeFileSync(path, bytes);
    for (const { start, timing } of (await readAnswer({ [kind]: [path] }, context)).runs) {
      const all = timing.arrivals.flatMap((arrival, call) => [start + arrival, start + timing.departures[call]]);
      expect(all.filter((time, index) => !(time >= (all[index - 1] ?? -Infinity)))).toEqual([]);
    }
  });
});
