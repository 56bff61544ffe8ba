import { describe, expect, it } from 'vitest';
import { network } from '#testing/timetable';
import { zipOf } from '#testing/timetable-archives';
import { clockTime } from '#time';
import { read } from './support.js';

const timetable = await network(
  `rail M3 every 10: A 0, B 4, C 8
   bus 3 every 30: X 0, Y 6, Z 11`,
  {},
  { names: { A: 'Saint-Rémy', B: 'Central' } },
);
const DAYS = { 127: '', 62: ' weekdays', 64: ' Saturday', 1: ' Sunday' };
const periodText = ({ start, end, days }) => `${clockTime(start).slice(0, 5)}-${clockTime(end).slice(0, 5)}${DAYS[days]}`;
const nameAt = ({ lat, lon }) => timetable.stops.find((stop) => Math.hypot(stop.lat - lat, stop.lon - lon) < 1e-4)?.id;

async function linesOf(text) {
  const { riders: table } = await read(timetable, text);
  if (table.kind === 'counts') {
    return table.counts.map(({ counter, period, riders, per }) => `${counter.name} ${periodText(period)}: ${riders} a ${per}`);
  }
  const { places, periods, from, to, period } = table;
  return [...table.riders].map(
    (riders, row) => `${nameAt(places[from[row]])}>${nameAt(places[to[row]])} ${periodText(periods[period[row]])}: ${riders}`,
  );
}

describe('a table of journeys', () => {
  const [a, c] = ['A', 'C'].map((id) => timetable.findStop('town', id));

  it.each([
    ['by id', 'from_stop_id,to_stop_id,start_time,end_time,riders\nA,C,07:30:00,08:00:00,12.5'],
    [
      'by name, as a spreadsheet saves it',
      '\ufeffSurvey\r\n\r\nOrigin;Destination;From time;To time;Trips\r\nsaint remy;C;7:30;8:00;12,5\r\n',
    ],
    ['by coordinates', `from_lat,from_lon,to_lat,to_lon,period,riders\n${a.lat},${a.lon},${c.lat},${c.lon},07:30-08:00,12.5`],
    ['in riders an hour', 'from,to,start,end,riders_per_hour\nA,C,7:30 AM,8 am,25'],
  ])('is read %s', async (_, text) => {
    expect(await linesOf(text)).toEqual(['A>C 07:30-08:00: 12.5']);
  });

  it('may run past midnight, or give only the starts of its periods', async () => {
    expect(await linesOf('from,to,start,end,riders\nA,B,23:30,00:30,1')).toEqual(['A>B 23:30-24:30: 1']);
    expect(await linesOf('from,to,time,riders\nA,B,07:00,1\nA,B,07:15,2')).toEqual(['A>B 07:00-07:15: 1', 'A>B 07:15-07:30: 2']);
  });

  it('says so where it takes the riders to be those of a day', async () => {
    const { log } = await read(timetable, 'from,to,riders\nA,B,5');
    expect(log.assumptions).toEqual(['riders.csv gives no times, so "riders" was read as riders a day.']);
  });

  it('skips and counts each row that it cannot use', async () => {
    const rows = ['A,B,7,5', 'Q,B,7,5', 'A,B,noon,5', 'A,B,7,-1', 'A,B,7,', 'A,B,,5'];
    const { riders, log } = await read(timetable, `from,to,hour,riders\n${rows.join('\n')}`);
    expect(riders.riders).toHaveLength(1);
    expect(log.skipped.map(({ reason, examples }) => [reason, examples.map(({ line }) => line)])).toEqual([
      ['no stop has this id or name', [3]],
      ['the time is not like 07:30, or the period is empty', [4, 7]],
      ['the riders are no number of 0 or more', [5, 6]],
    ]);
  });
});

describe('counts', () => {
  it.each([
    ['entries by the hour', 'station,hour,entries\nCentral,7,300\nCentral,7,20', ['Central 07:00-08:00: 320 a period']],
    [
      'entries on a weekday',
      'line,station,weekday_entries\nLine 3 - Red,Central,9000',
      ['M3 at Central 00:00-24:00 weekdays: 9000 a period'],
    ],
    ['boardings by line', 'route,day_type,boardings\n3,Saturday,700', ['3 00:00-24:00 Saturday: 700 a period']],
    ['boardings of a year', 'stop_id,annual_boardings\nY,36500', ['Y 00:00-24:00: 100 a period']],
    [
      'dates as they are saved',
      'station,date,entries\nB,19 Sep 2026,5\nB,46285,7',
      ['Central 00:00-24:00 Saturday: 5 a period', 'Central 00:00-24:00 Sunday: 7 a period'],
    ],
    ['no total for a line where a stop is blank', 'line,stop,boardings\n3,Y,5\n3,,7', ['3 at Y 00:00-24:00: 5 a period']],
    ['riders an hour', 'stop_id,riders_per_hour\nB,40', ['Central 00:00-24:00: 40 a hour']],
    [
      'dates as the mean of each kind of day',
      'station,date,entries\nB,14/09/2026,100\nB,15/09/2026,300\nB,20/09/2026,50',
      ['Central 00:00-24:00 weekdays: 200 a period', 'Central 00:00-24:00 Sunday: 50 a period'],
    ],
  ])('give %s', async (_, text, lines) => {
    expect(await linesOf(text)).toEqual(lines);
  });

  it('of GTFS-ride give the mean of a departure, from the table or from its zip', async () => {
    const text = [
      'trip_id,stop_id,stop_sequence,record_use,boardings,service_date',
      ...[
        'M3-0-0700,A,1,0,10,20260914',
        'M3-0-0700,A,1,0,20,20260915',
        'M3-0-0730,A,1,0,60,20260915',
        'M3-0-0740,A,1,1,0,20260915',
      ],
    ].join('\n');
    const expected = ['M3 at Saint-Rémy 07:00-08:00 weekdays: 30 a departure'];
    expect(await linesOf(text)).toEqual(expected);
    expect(await linesOf(await zipOf({ 'agency.txt': 'x', 'board_alight.txt': text }))).toEqual(expected);
  });
});

it.each([
  ['', 'riders.csv is empty.'],
  ['from,to,riders\n', 'riders.csv has no rows.'],
  ['colour,size\nred,4', 'riders.csv is no table of riders. Journeys need from_stop_id and to_stop_id'],
  ['from_stop_id,riders\nA,4', 'riders.csv has no column "to_stop_id"'],
  ['station,colour\nA,red', 'riders.csv has no column "riders"'],
  ['from_lat,from_lon,to_lat,to_lon,riders\n2,47,2,47.1,4', 'far from every stop; are latitude and longitude swapped? (line 2'],
  ['station,date,entries\nA,03/04/2026,4', 'line 2: "03/04/2026" could have the day or the month first'],
])('refuses %j with the cause', async (text, message) => {
  await expect(read(timetable, text)).rejects.toThrow(message);
});
