import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { alert, asJson, asProtobuf, feedOf } from '#testing/alerts';
import { runCli, scratchDir } from '#testing/processes';
import { at, near, writeFeed } from '#testing/timetable';

const gtfs = writeFeed(
  `rail R every 5:  A 0, B 4, C 8, D 12
   bus  1 every 10: X 0, Y 6, Z 11`,
  { Z: near('B', 900) },
);

function folderOf(files: Record<string, Buffer | string>) {
  const folder = scratchDir();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

const closure = alert(['R'], { periods: [[at('08:00'), at('12:00')]], headline: 'No trains\u001b[2J' });

describe('stopgap replay', { timeout: 600_000 }, () => {
  it('plays captures in time order through detector, planner and publisher', async () => {
    const captures = folderOf({
      'announced.pb': asProtobuf(feedOf([closure], { timestamp: at('07:00') })),
      'bad-gateway.html': '<html>502</html>',
      'after.json': asJson(feedOf([], { timestamp: at('09:00') })),
    });
    const out = scratchDir();
    const settings = ['--set', 'planning.method=replacement', '--set', 'planning.limits.extraBuses=3'];
    const { code, stdout } = await runCli(['replay', captures, '--gtfs', gtfs, '--json', '--out', out, ...settings]);
    const events = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const first = (kind: string) => events.find((event) => event.kind === kind);
    expect(code).toBe(0);
    expect(first('outage-planned')).toMatchObject({ at: at('07:00'), file: 'announced.pb' });
    expect(first('message-rejected')).toMatchObject({ file: 'bad-gateway.html' });
    expect(first('plan-published').at).toBeLessThan(at('08:00'));
    expect(first('outage-opened').at).toBe(at('08:00'));
    expect(first('outage-ended').at).toBe(at('09:00') + 45);
    expect(first('plan-withdrawn').at).toBe(at('09:00') + 45);
    expect(events.at(-1).message).toBe('The feed for town is empty.');
    expect(readdirSync(out)).toContain('20260915T050000Z.town.trip-updates.pb');
  });

  it('says so when the folder holds no feed', async () => {
    const { code, stderr } = await runCli(['replay', folderOf({ 'notes.txt': 'hello' }), '--gtfs', gtfs]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('holds no GTFS-Realtime feed')]);
  });
});

describe('stopgap detect', () => {
  const file = join(folderOf({ 'alerts.pb': asProtobuf(feedOf([closure, alert(['1'], { id: 'bus' })])) }), 'alerts.pb');

  it('prints outages and ignored alerts as JSON', async () => {
    const { stdout } = await runCli(['detect', '--gtfs', gtfs, '--alerts', file, '--json']);
    expect(JSON.parse(stdout)).toMatchObject({
      outages: [
        { alertIds: ['alert'], routeIds: ['R'], extent: 'line', closedStations: [...'ABCD'], periods: [{ start: at('08:00') }] },
      ],
      ignored: [{ alertId: 'bus', reason: 'not-rail' }],
    });
  });

  it("prints them for people, with nothing of an alert's that a terminal would obey", async () => {
    const { stdout } = await runCli(['detect', '--gtfs', gtfs, '--alerts', file]);
    expect(stdout).toContain('Line R (line)\n  When    from 2026-09-15 08:00 until 12:00\n  Alert   alert: No trains [2J');
    expect(stdout).toContain('1  not-rail');
  });
});
