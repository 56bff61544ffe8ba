import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import bindings from 'gtfs-realtime-bindings';
import { describe, expect, it } from 'vitest';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { runCli, scratchDir } from '#testing/processes';
import { at, near, writeFeeds } from '#testing/timetable';

const { FeedMessage, TripDescriptor } = bindings.transit_realtime;
const feeds = writeFeeds(
  `
    rail R every 5 feed rail:  A 0, B 4, C 8, D 12
    bus  1 every 10 feed bus:  X 0, Y 6, Z 11
    bus  2 every 30 feed bus:  P 0, Q 7
  `,
  { Z: near('B', 900), P: near('C', 100), Q: near('D', 100) },
).flatMap((feed) => ['--gtfs', feed]);
const MORNING = ['--at', '2026-09-15T07:00', '--until', '2026-09-15T10:00'];

async function run(command, ...flags) {
  const out = join(scratchDir(), 'new', 'out');
  return { out, ...(await runCli([command, ...feeds, '--out', out, ...flags])) };
}

function tripsIn(out, file) {
  const { entity } = FeedMessage.decode(readFileSync(join(out, file)));
  return entity.flatMap(({ tripUpdate }) =>
    tripUpdate ? [TripDescriptor.ScheduleRelationship[tripUpdate.trip.scheduleRelationship]] : [],
  );
}

describe('stopgap plan', () => {
  it('answers an alert over its own period, with files for every feed', async () => {
    const alerts = join(scratchDir(), 'alerts.pb');
    writeFileSync(alerts, asProtobuf(feedOf([alert(['R'], { periods: [[at('07:00'), at('10:00')]] })])));
    const { code, out, stdout, stderr } = await run('plan', '--alerts', alerts, '--method', 'paper', '--extra-buses', '2');
    expect(code, stderr).toBe(0);
    expect(readdirSync(out)).toEqual(
      expect.arrayContaining([
        'bus.alerts.pb',
        'rail.alerts.pb',
        'bus.trip-updates.legacy.pb',
        'orders.csv',
        'plan.json',
        'tiles.geojson',
      ]),
    );
    expect(tripsIn(out, 'rail.trip-updates.pb')).toContain('CANCELED');
    expect(tripsIn(out, 'bus.trip-updates.pb')).toContain('NEW');
    expect(stdout).toMatch(/Closed: Line R\nFrom 2026-09-15 07:00 to 2026-09-15 10:00 \(Europe\/Paris\)/);
    expect(stderr).toMatch(/Reading/);
  });

  it('writes the same bytes twice, and the patched GTFS on request', async () => {
    const flags = ['--close', 'R:B..C', ...MORNING, '--extra-buses', '2', '--set', 'planning.search.effort=0.02'];
    const [first, second] = [await run('plan', ...flags), await run('plan', ...flags, '--patch-gtfs')];
    for (const name of readdirSync(first.out))
      expect(readFileSync(join(second.out, name)).equals(readFileSync(join(first.out, name))), name).toBe(true);
    expect([first, second].map(({ out }) => existsSync(join(out, 'rail.patched-gtfs.zip')))).toEqual([false, true]);
  });

  it('takes the patched GTFS of an earlier plan out of the folder, and no other file', async () => {
    const out = scratchDir();
    for (const feed of ['rail', 'bus', 'ferry']) writeFileSync(join(out, `${feed}.patched-gtfs.zip`), 'earlier');
    await run('plan', '--close', 'R', ...MORNING, '--method', 'replacement', '--out', out);
    expect(readdirSync(out).filter((name) => name.endsWith('.zip'))).toEqual(['ferry.patched-gtfs.zip']);
  });

  it.each([
    ['nothing closed', [], /Say what is closed/],
    ['an area with no stop', ['--close', 'R', ...MORNING, '--centre=10,10'], /stops within 15 km of 10/],
    ['a file for a folder', ['--close', 'R', ...MORNING, '--out', join(feeds[1], 'stops.txt')], /a file is in the way/],
  ])('refuses %s in plain words', async (_, flags, message) => {
    const { code, stdout, stderr } = await run('plan', ...flags);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe('stopgap study', () => {
  it.each([
    ['comparison', ['--close', 'R', '--set', 'planning.search.effort=0.02'], /Paper’s method/],
    ['ranking', [], /Line R would be missed most/],
  ])('writes a %s and its numbers', async (kind, flags, headline) => {
    const { code, out, stdout, stderr } = await run('study', ...MORNING, ...flags);
    expect(code, stderr).toBe(0);
    expect(stdout).toMatch(headline);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(headline);
    expect(JSON.parse(readFileSync(join(out, 'study.json'), 'utf8'))).toMatchObject({ version: 1, kind });
  });
});
