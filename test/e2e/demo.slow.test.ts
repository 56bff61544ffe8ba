import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { decodeFeed } from '#testing/deployment';
import { runCli, scratchDir, startCli } from '#testing/processes';

describe('stopgap demo', () => {
  it('serves a plan at the URLs that it prints, ends with the console, and leaves nothing behind', async () => {
    const folder = scratchDir();
    const demo = startCli(
      ['demo', '--scale', '0.3', '--extra-buses', '4', '--stray-bus', '--feed-port', '0', '--console-port', '0'],
      {
        cwd: folder,
        env: { TMPDIR: folder, HOME: folder, STOPGAP_CACHE_DIR: '' },
      },
    );
    const [, consoleUrl] = await demo.waitFor(/\nConsole +(\S+)\n$/);
    const [, feedUrl] = /Trip updates +(\S+)/.exec(demo.stdout)!;
    const { entities } = decodeFeed(Buffer.from(await (await fetch(feedUrl)).arrayBuffer()));
    expect(entities.map(({ tripUpdate }) => tripUpdate?.trip.scheduleRelationship)).toEqual(
      expect.arrayContaining(['CANCELED', 'NEW']),
    );
    await vi.waitFor(
      async () => expect(await (await fetch(feedUrl.replace(/pb$/, 'json'))).text()).toContain('"vehicle-1'),
      60_000,
    );
    expect(demo.stdout).toMatch(/The bus on block \S+ will ignore its order/);
    expect(demo.stdout).toMatch(/Closed: .*R1[^]*wins back \d+%/);
    expect((await fetch(consoleUrl)).status).toBe(200);

    expect(await demo.stop('SIGINT')).toBe(0);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('says what a flag takes', async () => {
    expect(await runCli(['demo', '--extra-buses', 'many'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('from 0 to 1000'),
    });
  });
});

describe('stopgap serve', () => {
  const serve = (settings: string) => {
    const cwd = scratchDir();
    writeFileSync(join(cwd, 'stopgap.yaml'), settings);
    return runCli(['serve', 'planner', '--config', 'stopgap.yaml'], { cwd });
  };

  it('names the file, the line and the cause of a bad setting, with no stack', async () => {
    const { code, stderr } = await serve('networks:\n  - id: town\n    inputs: {}\n');
    expect([code, stderr]).toEqual([1, 'stopgap.yaml:3: networks[0].inputs.gtfs: it is missing. Give a list\n']);
  });

  it('exits when its only network cannot be loaded, and logs JSON alone', async () => {
    const { code, stdout, stderr } = await serve('networks:\n  - id: town\n    inputs: { gtfs: missing.zip }\n');
    expect([code, stderr]).toEqual([1, expect.stringContaining('missing.zip')]);
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).level),
    ).toContain('fatal');
  });
});
